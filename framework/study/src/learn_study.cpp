#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <set>
#include <thread>

#include "from_models.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/core/version.hpp"
#include "opinfer/io/findings.hpp"
#include "opinfer/plugin/suitability.hpp"
#include "opinfer/study/pooling.hpp"
#include "opinfer/study/study.hpp"
#include "problems.hpp"
#include "rule_shares.hpp"

namespace opinfer {
namespace study {
namespace {

// The efforts of the two passes. The first only has to measure a few numbers, and the second starts
// from priors that spare it much of the search.
constexpr double kFirstEffort = 0.15;
constexpr double kSecondEffort = 0.5;

struct GroupFit : GroupProblem {
  std::optional<StoredModel> alone;  // From this group's data only.
  std::optional<StoredModel> last;   // Where the first pass was only a rough one.
  std::exception_ptr failure;

  StoredModel& best() { return last ? *last : alone.value(); }
};

// From the names, so that a group's seed does not depend on which others there are.
std::uint64_t seed_of(const GroupProblem& fit, std::uint64_t seed) {
  Random random(seed);
  for (const unsigned char letter : fit.group + '\0' + fit.condition) random = random.fork(letter);
  return random() >> 33;
}

// Faults of our own code are not caught.
template <typename Work>
std::exception_ptr failure_of(const Work& work) {
  try {
    work();
  } catch (const InputError&) {
    return std::current_exception();
  } catch (const PluginError&) {
    return std::current_exception();
  }
  return nullptr;
}

class StudyLearner {
 public:
  StudyLearner(const StudyData& data, const Configuration& configuration, const Registry& registry,
               const Monitor& monitor)
      : configuration_(configuration),
        registry_(registry),
        monitor_(monitor),
        strategy_(configuration.strategies.empty() ? "" : configuration.strategies[0]),
        unusable_(data.unusable) {
    for (int k = 0; k < data.study.groups.size(); ++k) {
      const std::exception_ptr failure = failure_of([&] {
        for (GroupProblem& one : problems_of(data, k, configuration, registry)) {
          fits_.push_back({std::move(one)});
        }
      });
      if (failure) fits_.push_back({{data.study.groups[k].name}, {}, {}, failure});
    }
    drop_failures();
    if (configuration_.rules.empty()) choose_rules();
  }

  StudyResults learn() {
    compare();
    ByName<int> groups;  // By condition.
    for (const GroupFit& fit : fits_) ++groups[fit.condition];
    const auto is_pooled = [&](const GroupFit& fit) {
      return configuration_.study.pooling.value_or(true) && groups.at(fit.condition) > 1;
    };
    each_fit("each group alone", [&](GroupFit& fit) {
      fit.alone = is_pooled(fit) ? solve_with(fit, kFirstEffort, false) : solve_with(fit, 1, true);
    });
    pool();
    each_fit("with pooled priors", [&](GroupFit& fit) {
      if (!is_pooled(fit)) return;
      if (!monitor_.interrupted()) fit.last = solve_with(fit, kSecondEffort, true);
      if (fit.last && (fit.last->estimate.finished || !monitor_.interrupted())) return;
      fit.last.reset();
      fit.alone->estimate.finished = false;
    });
    return results();
  }

 private:
  // Once for all: a group that happened to give only two of many answers is not of another kind.
  void choose_rules() {
    const LoadedStrategy strategy = load_strategy(configuration_, registry_, strategy_);
    const auto has_numbers = std::ranges::find_if(
        fits_, [](const GroupFit& fit) { return !looks_discrete(fit.problem.data.panel); });
    if (has_numbers == fits_.end() || !strategy.info.rule_option.empty()) return;
    for (const LoadedRule& rule : registry_.candidates_on(has_numbers->problem.data.panel, strategy,
                                                          {}, configuration_.rule_options)) {
      configuration_.rules.push_back(rule.info.name);
    }
  }

  void compare() {
    Study study;
    std::set<std::string> names;
    for (const GroupFit& fit : fits_) {
      study.groups.push_back({fit.group, fit.problem.data.panel});
      for (const Trajectory& one : fit.problem.data.panel.trajectories) names.insert(one.name);
    }
    // Where nothing names the discussions, nothing says that they were on one question.
    const bool named = names.size() > 1 || !configuration_.table.trajectory.empty();
    const std::optional<bool> stated = configuration_.study.same_questions;
    stored_ = compare_conditions(study, {.scaling = configuration_.table.scale,
                                         .same_questions = stated.value_or(named),
                                         .check_first_answers = !stated,
                                         .seed = configuration_.seed});
  }

  const ConditionVerdict& verdict_on(const std::string& condition) const {
    return std::ranges::find(stored_.conditions, condition, &ConditionResult::name)->influence;
  }

  StoredModel solve_with(GroupFit& fit, double effort, bool is_last) const {
    Configuration own = configuration_;
    own.seed = seed_of(fit, configuration_.seed);
    // A group's own verdict is dear, and weak beside the study's.
    own.held_out = is_last && own.held_out.value_or(!verdict_on(fit.condition).p_value);
    if (own.time_budget) {
      const double threads = own.threads > 0 ? own.threads : std::thread::hardware_concurrency();
      *own.time_budget *= effort * std::min(std::max(threads, 1.0) / fits_.size(), 1.0);
    }
    fit.problem.effort = effort;
    return solve(fit.problem, own, registry_, strategy_, {monitor_.interrupted}).stored;
  }

  template <typename Work>
  void each_fit(std::string_view stage, const Work& work) {
    std::atomic<int> done = 0;
    parallel_for(static_cast<int>(fits_.size()), [&](int k) {
      monitor_.progress(stage, 1.0 * done / fits_.size());
      fits_[k].failure = failure_of([&] { work(fits_[k]); });
      ++done;
    });
    if (drop_failures()) compare();
  }

  bool drop_failures() {
    if (fits_.empty()) throw InputError("the study has no group that can be learned from");
    const auto failed = [](const GroupFit& fit) { return fit.failure != nullptr; };
    if (std::ranges::all_of(fits_, failed)) std::rethrow_exception(fits_[0].failure);
    for (const GroupFit& fit : fits_) {
      try {
        if (failed(fit)) std::rethrow_exception(fit.failure);
      } catch (const std::runtime_error& error) {
        const std::string under =
            fit.condition.empty() ? "" : fmt::format("under '{}': ", printable(fit.condition));
        unusable_.push_back({fit.group, under + error.what()});
      }
    }
    return std::erase_if(fits_, failed) > 0;
  }

  // Within each condition, since the treatment may change anything.
  void pool() {
    ByName<std::vector<GroupFit*>> of_condition;
    for (GroupFit& fit : fits_) of_condition[fit.condition].push_back(&fit);
    for (const auto& [condition, fits] : of_condition) {
      std::vector<ByName<PopulationBelief>> beliefs;
      beliefs.reserve(fits.size());
      for (const GroupFit* fit : fits) beliefs.push_back(fit->alone->estimate.population);
      const std::vector<ByName<NormalLaw>> priors = pooled_priors(beliefs);
      for (int k = 0; k < fits.size(); ++k) fits[k]->problem.population = priors[k];
    }
  }

  // From the fits of each group alone: pooled ones are not independent, and would look too alike.
  void measure_models() {
    std::vector<const Estimate*> estimates;
    for (const GroupFit& fit : fits_) {
      estimates.push_back(&fit.alone->estimate);
      for (const std::string& rule : fit.alone->rules) {
        if (std::ranges::count(stored_.rules, rule) == 0) stored_.rules.push_back(rule);
      }
    }
    const StrategyInfo strategy = load_strategy(configuration_, registry_, strategy_).info;
    stored_.strategy = strategy.name;
    if (strategy.rule_option.empty()) {
      set_rule_shares(stored_, estimates, Random(configuration_.seed));
    }
    parallel_for(strategy.learns_network ? static_cast<int>(fits_.size()) : 0, [&](int k) {
      const StoredModel& alone = *fits_[k].alone;
      stored_.groups[k].modelled_weight =
          modelled_weight(alone.estimate, fits_[k].problem.data.panel,
                          registry_.candidates(alone.rules, alone.rule_options));
    });
    set_modelled_weights(stored_);
  }

  StudyResults results() {
    measure_models();
    StudyResults all{stored_};
    StoredStudy& stored = all.stored;
    stored.unusable = unusable_;
    stored.opinfer_version = version();
    for (GroupFit& fit : fits_) {
      stored.pooled |= fit.last && !fit.problem.population.empty();
      stored.finished &= fit.best().estimate.finished;
      for (const std::string& file : fit.problem.data.summary.files) {
        if (std::ranges::count(stored.files, file) == 0) stored.files.push_back(file);
      }
      all.models.push_back({std::move(fit.best()), std::move(fit.problem.data.panel)});
    }
    add_group_findings(all);
    return all;
  }

  Configuration configuration_;
  const Registry& registry_;
  const Monitor& monitor_;
  std::string strategy_;
  std::vector<UnusableGroup> unusable_;
  std::vector<GroupFit> fits_;  // In the order of stored_.groups.
  StoredStudy stored_;
};

void warn_of_unsupported_edges(StudyResults& results) {
  for (const ConditionResult& condition : results.stored.conditions) {
    if (!condition.influence.p_value || condition.influence.found()) continue;
    for (int k = 0; k < results.models.size(); ++k) {
      const GroupResult& group = results.stored.groups[k];
      if (group.condition != condition.name || group.edges == 0) continue;
      std::vector<Warning>& warnings = results.models[k].stored.estimate.warnings;
      warnings.insert(warnings.begin(),
                      {"no_influence_in_study",
                       fmt::format("The study found no influence under '{}' (p = {:.2g}), so this "
                                   "group's edges may be chance.",
                                   printable(condition.name), *condition.influence.p_value)});
    }
  }
}

void warn_of_short_chains(StudyResults& results) {
  const auto is_short = [](const Results& group) {
    const Estimate& estimate = group.stored.estimate;
    return estimate.finished && estimate.diagnostics && !estimate.diagnostics->converged;
  };
  const auto first = std::ranges::find_if(results.models, is_short);
  if (first == results.models.end()) return;
  results.stored.warnings.push_back(
      {"not_converged",
       fmt::format("{} of {} models did not converge. In group '{}', for one: {}",
                   std::ranges::count_if(results.models, is_short), results.models.size(),
                   printable(results.stored.groups[first - results.models.begin()].name),
                   describe_convergence(first->stored))});
}

void warn_of_weak_design(StoredStudy& stored) {
  for (const ConditionResult& condition : stored.conditions) {
    const std::string name = printable(condition.name);
    if (condition.groups == 1) {
      stored.warnings.push_back(
          {"one_group", fmt::format("Only one group met '{}', so nothing shows how groups vary "
                                    "there, and its weights have no intervals.",
                                    name)});
    }
    if (!condition.influence.p_value) {
      stored.warnings.push_back(
          {"untested",
           fmt::format("Influence under '{}' was not tested. That takes groups on the same "
                       "questions (--trajectory or --same-questions), or each group's own verdict, "
                       "which --no-held-out and some strategies leave out.",
                       name)});
    }
  }
}

}  // namespace
}  // namespace study

StudyResults learn_study(const StudyData& data, const Configuration& configuration,
                         const Registry& registry, const Monitor& monitor) {
  StudyResults results = study::StudyLearner(data, configuration, registry, monitor).learn();
  std::vector<Warning>& warnings = results.stored.warnings;
  warnings.insert(warnings.begin(), data.warnings.begin(), data.warnings.end());
  study::warn_of_unsupported_edges(results);
  study::warn_of_short_chains(results);
  study::warn_of_weak_design(results.stored);
  return results;
}

}  // namespace opinfer
