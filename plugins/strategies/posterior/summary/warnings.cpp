#include "summary/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "evidence/agent_evidence.hpp"
#include "opinfer/core/warnings.hpp"
#include "summary/description.hpp"

namespace opinfer::posterior {
namespace {

class Warner {
 public:
  Warner(const Outcome& outcome, Estimate& estimate)
      : estimate_(estimate),
        outcome_(outcome),
        problem_(outcome.problem()),
        pooled_(outcome.pooled),
        typical_level_(std::hypot(pooled_.typical_level(), outcome.setting.least_noise)) {
    // Differences below this, in the data's units, are lost in the noise.
    const double level =
        outcome.setting.is_exact ? std::max(problem_.data_scale.resolution, 1e-12) : typical_level_;
    blur_ = std::min(4 * level, 0.2) * problem_.data_scale.spread;
  }

  void add_all() {
    on_missing_evidence();
    constexpr int kMostNamed = 3;  // More trajectories that stand still would say nothing new.
    const int before = estimate_.warnings.size();
    for (const Trajectory& trajectory : problem_.request.data.trajectories) {
      if (estimate_.warnings.size() < before + kMostNamed) on_consensus(trajectory);
    }
    on_twins();
    on_rules();
    on_misfits();
    on_edges();
    on_chains();
    on_ends();
    on_record();
  }

 private:
  // The message starts with the agents' names.
  void warn(std::string_view code, const std::set<int>& agents, const std::string& what) {
    warn_about(estimate_, {agents.begin(), agents.end()}, problem_.request.data.agents, code,
               "{}: " + what);
  }

  template <typename Predicate>
  std::set<int> agents_where(const Predicate& holds) const {
    std::set<int> agents;
    for (int i = 0; i < problem_.size(); ++i) {
      if (holds(i)) agents.insert(i);
    }
    return agents;
  }

  void on_missing_evidence() {
    std::vector<bool> is_followed(problem_.size());
    for (const Trajectory& trajectory : problem_.request.data.trajectories) {
      State last(problem_.size(), kMissing);
      for (const State& state : trajectory.states) {
        for (int i = 0; i < state.size(); ++i) {
          if (is_missing(state[i])) continue;
          is_followed[i] = is_followed[i] || !is_missing(last[i]);
          moves_[i] = moves_[i] || std::abs(state[i] - std::exchange(last[i], state[i])) > 0;
        }
      }
    }
    warn("no_transitions", agents_where([&](int i) { return !is_followed[i]; }),
         "never answered twice in one discussion, so the rule and its parameters are guesses.");
    warn("never_moves", agents_where([&](int i) { return is_followed[i] && !moves_[i]; }),
         "never moved, so the data do not show whom they would listen to.");
  }

  bool in_agreement(const State& state) const {
    Range range{kUnlimited, -kUnlimited};
    for (const double opinion : state) {
      if (!is_missing(opinion))
        range = {std::min(range.low, opinion), std::max(range.high, opinion)};
    }
    return range.high - range.low <= 2 * blur_;
  }

  bool alike(const State& a, const State& b) const {
    return std::ranges::equal(a, b, [&](double x, double y) { return !(std::abs(x - y) > blur_); });
  }

  void on_consensus(const Trajectory& trajectory) {
    const std::vector<State>& states = trajectory.states;
    const int count = states.size();
    int agreed = count;
    while (agreed > 0 && in_agreement(states[agreed - 1])) --agreed;
    int settled = count;
    while (settled > 0 && alike(states[settled - 1], states.back())) --settled;
    const bool consensus = count - agreed > 3;
    const int from = consensus ? agreed : settled;
    const auto is_observed = [](const State& state) { return !all_missing(state); };
    const auto idle = std::count_if(states.begin() + from, states.end(), is_observed);
    if (idle <= 3) return;
    estimate_.warnings.push_back(
        {consensus ? "consensus" : "settled",
         fmt::format("{} by time {}{}, so the {} later steps add next to nothing; a new trajectory "
                     "from other opinions would add more.",
                     consensus ? "Consensus is reached" : "Opinions have settled",
                     trajectory.times.empty() ? std::to_string(from) : trajectory.times[from],
                     trajectory.name.empty() ? "" : " in trajectory '" + trajectory.name + "'",
                     idle - 1)});
  }

  // Their opening opinions may differ: one step tells too little to set them apart.
  bool move_as_one(int a, int b) const {
    int compared = 0;
    for (const Trajectory& trajectory : problem_.request.data.trajectories) {
      for (std::size_t t = 1; t < trajectory.states.size(); ++t) {
        const double distance = std::abs(trajectory.states[t][a] - trajectory.states[t][b]);
        if (distance > blur_) return false;
        compared += static_cast<int>(!is_missing(distance));
      }
    }
    return compared >= 3;
  }

  void on_twins() {
    constexpr int kMostGroups = 3;  // To have a warning of their own.
    int groups = 0;
    std::set<int> others;
    std::vector<bool> placed(problem_.size());
    for (int a = 0; a < problem_.size(); ++a) {
      if (placed[a]) continue;
      std::set<int> group{a};
      for (int b = a + 1; b < problem_.size(); ++b) {
        if (placed[b] || !move_as_one(a, b)) continue;
        group.insert(b);
        placed[b] = true;
      }
      if (group.size() < 2) continue;
      if (++groups > kMostGroups) {
        others.merge(group);
        continue;
      }
      warn("move_as_one", group, "move as one, so an edge to one of them may belong to another.");
    }
    warn("move_as_one", others, "each of these, too, moves as one with another of them.");
  }

  // Another rule that is nearly as probable, or that gives every move just as exactly.
  std::optional<int> rival_rule(int agent, const std::vector<double>& probabilities) const {
    ChainState& state = outcome_.state();
    Agent& own = state.agents[agent];
    const int chosen = state.variant_of(own).rule;
    for (int rule = 0; rule < probabilities.size(); ++rule) {
      if (rule != chosen && probabilities[rule] >= 0.25) return rule;
    }
    if (!outcome_.setting.is_exact || !outcome_.deductions.explained[agent]) return {};

    // The error of a variant's posterior mean, and its number of coefficients.
    AgentEvidence& evidence = state.evidence(agent);
    const auto fit = [&](int variant) {
      own.variant = variant;
      evidence.rule(variant).draw_summed_values(true, outcome_.point.chain.random);
      draw_coefficients(state, own, nullptr);
      std::vector<double> errors = outcome_.errors_of(agent, agent_model_in(state, own));
      return std::pair(as_vector(errors).norm() / std::sqrt(errors.size()),
                       own.coefficients.size());
    };
    const std::vector<double> logs = evidence.log_evidences();
    const auto [own_error, own_size] = fit(own.variant);
    const double exact = std::max(4 * problem_.data_scale.resolution, 1e-7);
    for (int variant = 0; variant < logs.size(); ++variant) {
      const int rule = outcome_.setting.variants[variant].rule;
      if (rule == chosen || logs[variant] == kImpossible) continue;
      // The priors pull both fits a little off the moves.
      const auto [error, size] = fit(variant);
      if (error <= std::max(exact, size == own_size ? 10 * own_error : 0)) return rule;
    }
    return {};
  }

  void on_rules() {
    std::map<std::pair<std::string, std::string>, std::set<int>> ties;
    for (int i = 0; i < problem_.size(); ++i) {
      if (!moves_[i]) continue;
      if (const std::optional<int> rival = rival_rule(i, pooled_.rules[i])) {
        ties[std::minmax(estimate_.model.agents[i].rule, problem_.request.rules[*rival].info.name)]
            .insert(i);
      }
    }
    for (const auto& [rules, agents] : ties) {
      warn("rules_tie", agents,
           fmt::format("{} and {} explain the moves about equally well.", rules.first,
                       rules.second));
    }
  }

  void on_misfits() {
    const auto is_misfit = [&](int i) {
      const double level = 10 * typical_level_;
      const auto is_large = [&](double error) { return std::abs(error) > level; };
      return problem_.agents[i].size() > 2 && problem_.agents[i].ever_moves() &&
             pooled_.agents[i].noise > level &&
             std::ranges::any_of(outcome_.errors_of(i, estimate_.model.agents[i]), is_large);
    };
    const Knowledge& known = problem_.request.knowledge;
    warn("no_rule_fits", agents_where(is_misfit),
         fmt::format(
             "explained far worse than the others; their rule may not be among the candidates{}.",
             known.edges.empty() && known.rules.empty()
                 ? ""
                 : ", or what was given as known may be wrong"));
    const std::vector<int>& contradicted = outcome_.deductions.contradicted;
    warn("one_way_edges", {contradicted.begin(), contradicted.end()},
         problem_.learns_direction()
             ? "their exact explanations disagree on an edge between them; try --directed."
             : "some influence between them runs one way only; leave out --undirected.");
  }

  void on_edges() {
    std::set<int> unseen;
    for (const auto& [source, target] : outcome_.deductions.traceless)
      unseen.insert({source, target});
    warn("traceless_pairs", unseen,
         "some of them never came within each other's bound, so an edge between those would have "
         "left no trace.");

    const double expected = pooled_.expected_links;
    const double sure = pooled_.sure_links;
    if (expected < 1 || sure >= expected / 2) return;
    estimate_.warnings.push_back(
        {"uncertain_network",
         fmt::format("The data leave most of the network open: of about {:.0f} links, {:.0f} "
                     "have a probability of 0.9 or more. Go by the edge probabilities.",
                     expected, sure)});
  }

  void on_chains() {
    constexpr double kDisagreement = 0.9;
    std::set<int> agents;
    for (const int index : outcome_.setting.space.open_pairs) {
      const auto probability = [&](const ChainDraws& draws) {
        return std::max(draws.odds[index][0].present(), draws.odds[index][1].present());
      };
      const auto [least, most] =
          std::ranges::minmax_element(outcome_.sampled.draws, {}, probability);
      if (probability(*most) - probability(*least) > kDisagreement) {
        agents.insert({outcome_.setting.space.pairs[index].source,
                       outcome_.setting.space.pairs[index].target});
      }
    }
    warn("chains_disagree", agents,
         "the chains disagree on their edges, so those probabilities are rough; raise the option "
         "effort.");
  }

  void on_ends() {
    const Range ends = problem_.record.ends();
    if (!problem_.record.model().answers.levels.empty()) return;
    for (const double end : {ends.low, ends.high}) {
      if (std::isinf(end) || outcome_.setting.is_exact) continue;
      estimate_.warnings.push_back(
          {"bounded_answers",
           fmt::format("Answers pile up at {:g}, which was taken for an end of the "
                       "scale: an opinion there may lie beyond it.",
                       end)});
    }
  }

  void on_record() {
    warn("wild_values", agents_where([&](int i) {
           return pooled_.agents[i].wild_answers > 0.5 ||
                  std::ranges::binary_search(outcome_.left_out_answers, i);
         }),
         "an answer fits neither the one before nor what follows, and was taken for a slip that "
         "nobody heard. Check it in your file.");
    if (problem_.schedule != Schedule::kTogether) {
      const bool is_alone = problem_.schedule == Schedule::kOneAgent;
      estimate_.warnings.push_back(
          {"takes_turns",
           fmt::format("Never more than {} in a step, so each step was taken for the turn of {}.",
                       is_alone ? "one agent moves" : "two agents move",
                       is_alone ? "one agent" : "one pair")});
    }
    constexpr double kMarkedShock = 0.4;  // In log odds.
    if (outcome_.state().shock_size > kMarkedShock) {
      estimate_.warnings.push_back(
          {"common_shocks",
           "In some steps something seems to turn the whole group at once. "
           "The edges allow for that, but forecasts do not."});
    }
  }

  Estimate& estimate_;
  const Outcome& outcome_;
  const Problem& problem_;
  const Pooled& pooled_;
  double typical_level_;  // With the rounding.
  double blur_;
  std::vector<bool> moves_ = std::vector<bool>(problem_.size());  // Whether its answers differ.
};

}  // namespace

void add_warnings(const Outcome& outcome, Estimate& estimate) {
  Warner(outcome, estimate).add_all();
}

}  // namespace opinfer::posterior
