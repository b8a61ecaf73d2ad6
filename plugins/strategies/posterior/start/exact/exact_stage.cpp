#include "start/exact/exact_stage.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "opinfer/core/parallel.hpp"
#include "start/exact/exact_fit.hpp"
#include "start/survey/survey.hpp"

namespace opinfer::posterior {
namespace {

// On coarser data an exact fit proves too little.
constexpr double kCoarsestResolution = 3e-5;
constexpr int kWidestBeam = 4096;

// Among so many candidates, a survey of all agents at once is quicker than a search for each.
constexpr int kManyCandidates = 1200;

enum SearchKind { kLinearSearch, kConfidenceSearch, kGeneralSearch, kConfirmation };

class ExactStage {
 public:
  // Agents for whom `is_skipped` is set are not tried.
  ExactStage(const Problem& problem, double effort, PairTable pairs, std::vector<bool> is_skipped)
      : problem_(problem),
        effort_(effort),
        result_(problem),
        is_skipped_(std::move(is_skipped)),
        traceless_(problem.size()),
        tried_(problem.size()) {
    result_.pairs = std::move(pairs);
  }

  Deductions run() && {
    if (result_.pairs.most_open() > kManyCandidates) {
      pass(kLinearSearch, 1, true);
      if (any_explained_) confirm_survey();
    }
    search();
    if (!put_off_.empty()) {
      takes_far_fetched_ = true;
      for (const int agent : put_off_) tried_[agent][kLinearSearch] = {};
      search();
    }
    set_traceless_aside();
    return std::move(result_);
  }

 private:
  struct Tried {
    int open = -1;
    int width = 0;
  };

  void confirm_survey() {
    guesses_.resize(problem_.size());
    for (const Lead& lead :
         survey_pairs(problem_, result_.pairs, {.effort = effort_, .greedy = true}).leads) {
      if (lead.log_odds < -3) continue;
      guesses_[lead.target].push_back(lead.source);
      if (!result_.pairs.directed()) guesses_[lead.source].push_back(lead.target);
    }
    for (std::vector<int>& guess : guesses_) std::ranges::sort(guess);
    pass(kConfirmation, 1);
  }

  // Cheap searches first; after any success they are worth another try.
  void search() {
    for (int width = 1; width <= kWidestBeam && !problem_.should_stop();) {
      const bool progress = pass(kLinearSearch, width) || pass(kConfidenceSearch, width) ||
                            pass(kGeneralSearch, width);
      width = progress ? 1 : 4 * width;
    }
  }

  bool applies(SearchKind kind, int agent) const {
    return std::ranges::any_of(problem_.agents[agent].rules, [&](int rule) {
      const Capability& capability = problem_.capabilities.rules[rule];
      if (kind == kConfirmation) return capability.linear != nullptr;
      return kind == (capability.linear != nullptr               ? kLinearSearch
                      : capability.bounded_confidence != nullptr ? kConfidenceSearch
                                                                 : kGeneralSearch);
    });
  }

  // Costs are in rough nanoseconds. Far less is spent while nothing shows that the data are exact.
  bool affordable(SearchKind kind, int agent, int open, int width) const {
    const double rows = problem_.agents[agent].size();
    const double budget = (any_explained_ ? 2e7 : 2e6) * effort_;
    if (kind == kGeneralSearch) return width * open <= (any_explained_ ? 120 : 40) && width <= 16;
    if (kind == kConfidenceSearch)
      return open * width * rows * 400 <= std::max(budget, any_explained_ && width == 1 ? 2e7 : 0);
    return width == 1 ||
           width * std::min(rows, 16.0) * (open * (std::min(rows, 96.0) / 2 + 20) + 300) <= budget;
  }

  // Tries every unexplained agent for whom something has changed. Returns whether any succeeded.
  bool pass(SearchKind kind, int width, bool until_first = false) {
    std::vector<std::pair<int, int>> waiting;  // (open pairs, agent), so that easy ones go first.
    for (int i = 0; i < problem_.size(); ++i) {
      if (result_.explained[i] || is_skipped_[i] || !problem_.agents[i].ever_moves() ||
          !applies(kind, i))
        continue;
      const int open = result_.pairs.open_count(i);
      const Tried tried = tried_[i][kind];
      const bool is_new = open != tried.open || (width > tried.width && open > 1);
      if (is_new && affordable(kind, i, open, width)) waiting.emplace_back(open, i);
    }
    std::ranges::sort(waiting);

    // Batches are of a fixed size, so that the threads do not change what each attempt knows.
    const int batch =
        kind == kGeneralSearch ? 4 : std::clamp(problem_.size() / 32, 4, until_first ? 8 : 64);
    const int patience = kind == kGeneralSearch ? 4 : 64;
    int successes = 0;
    for (int first = 0; first < waiting.size() && !problem_.should_stop(); first += batch) {
      if (first >= patience && !any_explained_) break;
      if (until_first && any_explained_) break;
      std::vector<std::optional<ExactFit>> exact_fits(std::min<int>(batch, waiting.size() - first));
      parallel_for(exact_fits.size(), [&](int k) {
        if (problem_.should_stop()) return;
        const int agent = waiting[first + k].second;
        const std::vector<int> candidates = result_.pairs.possible_sources(agent);
        const Attempt attempt{problem_, result_.pairs, agent, width, candidates};
        tried_[agent][kind] = {result_.pairs.open_count(agent), width};
        exact_fits[k] = kind == kLinearSearch       ? explain_linear(attempt)
                        : kind == kConfirmation     ? confirm_linear(attempt, guesses_[agent])
                        : kind == kConfidenceSearch ? explain_bounded_confidence(attempt)
                                                    : explain_general(attempt);
        if (exact_fits[k]) exact_fits[k]->list_undecided(attempt);
      });
      for (int k = 0; k < exact_fits.size(); ++k) {
        if (!exact_fits[k]) continue;
        any_explained_ = true;
        if (exact_fits[k]->is_far_fetched && !takes_far_fetched_) {
          put_off_.insert(waiting[first + k].second);
          continue;
        }
        record(waiting[first + k].second, std::move(*exact_fits[k]));
        ++successes;
      }
      problem_.request.progress("exact search", 1.0 * result_.explained_count / problem_.size());
    }
    return successes > 0;
  }

  void record(int agent, ExactFit exact_fit) {
    for (const auto [source, status] : result_.pairs.entries(agent)) {
      if (is_present(status) && exact_fit.rules_out(source))
        result_.contradicted.insert(result_.contradicted.end(), {agent, source});
    }
    for (auto [source, status] : exact_fit.claims) {
      const bool may_be_negative =
          problem_.may_have_negative_edges(agent) &&
          (result_.pairs.directed() || problem_.may_have_negative_edges(source));
      if (status == EdgeStatus::kNegative && !may_be_negative) status = EdgeStatus::kPresent;
      const EdgeStatus before = result_.pairs.at(source, agent);
      if (before == EdgeStatus::kAbsent) {
        result_.contradicted.insert(result_.contradicted.end(), {agent, source});
      }
      if (!is_present(before)) result_.pairs.set(source, agent, status);
    }
    result_.pairs.close(agent, exact_fit.undecided);
    result_.explained[agent] = std::move(exact_fit.neighbours);
    ++result_.explained_count;
    traceless_[agent] = std::move(exact_fit.traceless);
  }

  void set_traceless_aside() {
    for (int target = 0; target < problem_.size(); ++target) {
      for (const int source : traceless_[target]) {
        if (result_.pairs.at(source, target) == EdgeStatus::kUnknown &&
            (result_.pairs.directed() || std::ranges::binary_search(traceless_[source], target))) {
          result_.pairs.set(source, target, EdgeStatus::kAbsent);
          result_.traceless.emplace_back(source, target);
          if (!result_.pairs.directed()) result_.traceless.emplace_back(target, source);
        }
      }
    }
  }

  const Problem& problem_;
  double effort_;
  Deductions result_;
  std::vector<bool> is_skipped_;
  std::vector<std::vector<int>> traceless_;
  std::vector<std::array<Tried, 4>> tried_;
  std::vector<std::vector<int>> guesses_;  // By agent.
  bool any_explained_ = false;
  std::set<int> put_off_;
  bool takes_far_fetched_ = false;
};

// Taking all links for mutual lets each explained agent help with the others. Where that ends in a
// contradiction, or leaves an agent who can be explained without it, direction is searched too.
Deductions search_either_way(const Problem& problem, double effort) {
  const std::vector<bool> nobody(problem.size());
  Deductions mutual = ExactStage(problem, effort, problem.known, nobody).run();
  if (!problem.learns_direction() || mutual.explained_count == 0) return mutual;
  if (mutual.contradicted.empty()) {
    if (mutual.explained_count == mutual.movers) return mutual;
    std::vector<bool> is_explained(problem.size());
    for (int i = 0; i < problem.size(); ++i) is_explained[i] = mutual.explained[i].has_value();
    if (ExactStage(problem, effort, problem.known.as_directed(), is_explained)
            .run()
            .explained_count == 0)
      return mutual;
  }
  Deductions directed = ExactStage(problem, effort, problem.known.as_directed(), nobody).run();
  return directed.explained_count >= mutual.explained_count ? directed : mutual;
}

}  // namespace

Deductions::Deductions(const Problem& problem)
    : pairs(problem.known),
      explained(problem.size()),
      movers(std::ranges::count_if(problem.agents, &AgentRows::ever_moves)) {}

Deductions deduce(const Problem& problem, double effort) {
  if (problem.data_scale.resolution <= kCoarsestResolution) {
    Deductions found = search_either_way(problem, effort);
    // Among round numbers a few exact fits are mere luck.
    if (!problem.data_scale.has_ties || found.is_mostly_exact()) return found;
  }
  return Deductions(problem);
}

}  // namespace opinfer::posterior
