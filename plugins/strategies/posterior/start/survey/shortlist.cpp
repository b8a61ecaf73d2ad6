#include "start/survey/shortlist.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "opinfer/core/gaps.hpp"
#include "opinfer/core/parallel.hpp"
#include "start/survey/site.hpp"
#include "start/survey/survey.hpp"

namespace opinfer::posterior {
namespace search {
namespace {

// The most of the agent's squared moves that a pull from `source` explains, under any of a few
// bounds on their distance.
double confidence_promise(const AgentRows& rows, const GatedMean& capability, int source,
                          double spread) {
  constexpr int kBounds = 8;
  constexpr double kWidestBound = 2;  // In spreads.
  std::array<double, kBounds> products{};
  std::array<double, kBounds> squares{};
  const double per_ring = kBounds / (kWidestBound * spread);
  for (int row = 0; row < rows.size(); ++row) {
    const Situation& now = rows.transitions[row].before;
    if (!now.present(source)) continue;
    const double distance = capability.distance(now, source) * per_ring;
    const int ring = distance > 0 ? std::min<double>(distance, kBounds - 1) : 0;
    const double gap = now.gap(source) / spread;
    products[ring] += gap * rows.change[row];
    squares[ring] += gap * gap;
  }
  std::partial_sum(products.begin(), products.end(), products.begin());
  std::partial_sum(squares.begin(), squares.end(), squares.begin());
  double best = 0;
  for (int ring = 0; ring < kBounds; ++ring) {
    if (products[ring] > 0) best = std::max(best, products[ring] * products[ring] / squares[ring]);
  }
  return best;
}

class Selection {
 public:
  Selection(const Problem& problem, Deductions& deductions, Survey survey, int most)
      : problem_(problem),
        deductions_(deductions),
        survey_(std::move(survey)),
        ends_(deductions.pairs.directed() ? 1 : 2),
        quota_(most / ends_),  // The other ends add as many again.
        kept_(problem.size()),
        runners_up_(problem.size()) {
    double rows = 1;
    for (const AgentRows& agent : problem.agents) rows += agent.size();
    // A listed source costs about 60 bytes in each row, so the default allows about a gigabyte.
    constexpr double kCellsPerCandidate = 8e4;
    room_ = std::max(kCellsPerCandidate * most / rows, most / 10.0) * problem.size() / ends_;
    // The survey may be sure and wrong, so the best of the rest are listed too.
    constexpr double kCheapPairs = 5000;
    fill_ = std::max(kCheapPairs, most / 20.0 * problem.size() / ends_);
    fill_ = std::max(fill_, survey_.vagueness * room_ / 2);
  }

  Shortlist close_the_rest() && {
    PairTable& pairs = deductions_.pairs;
    std::ranges::stable_sort(survey_.leads, std::greater{}, &Lead::log_odds);
    const bool hurried = problem_.should_stop();
    if (hurried) room_ = fill_ = 0;
    take_leads();
    if (!hurried) take_unexplained_pairs();
    for (int i = 0; i < problem_.size(); ++i) {
      if (!deductions_.explained[i]) continue;
      for (const Neighbour& source : *deductions_.explained[i]) take_once(source.agent, i);
    }
    for (const Survey::Agent& agent : survey_.agents) list_.edges_left_out += agent.missing;

    double closed = 0;
    for (int i = 0; i < problem_.size(); ++i) closed += pairs.open_count(i);
    for (int i = 0; i < problem_.size(); ++i) {
      std::ranges::sort(kept_[i]);
      pairs.close(i, kept_[i]);
    }
    for (int i = 0; i < problem_.size(); ++i) closed -= pairs.open_count(i);
    // One edge may always have been overlooked, and no pair is likelier for being left out.
    list_.edges_left_out =
        std::min(list_.edges_left_out + ends_, closed * probability_at(survey_.prior_log_odds));
    list_.level = survey_.level;
    list_.doubt = std::min(doubtful_ / (edges_ + problem_.size() / 2.0), 1.0);
    return std::move(list_);
  }

 private:
  bool is_explained(int agent) const { return survey_.agents[agent].explained; }

  void take(int source, int target, double probability, int sign) {
    const bool trusted =
        is_explained(target) && (deductions_.pairs.directed() || is_explained(source));
    list_.entries.push_back({source, target, probability, sign, trusted});
    kept_[target].push_back(source);
    if (!deductions_.pairs.directed()) kept_[source].push_back(target);
  }

  void take_once(int source, int target) {
    if (std::ranges::count(kept_[target], source) == 0) take(source, target, 0, 1);
  }

  void take_leads() {
    constexpr double kDoubtPerVariance = 6;  // The survey is surer than it has a right to be.
    constexpr double kLikely = -2;           // These two are log odds.
    const double plausible = std::min(-6.0, survey_.prior_log_odds - 2);
    for (const auto [source, target, log_odds, sign] : survey_.leads) {
      const double probability = probability_at(log_odds);
      const bool has_room = kept_[target].size() < quota_ ||
                            (!deductions_.pairs.directed() && kept_[source].size() < quota_);
      const double limit = log_odds > kLikely ? kUnlimited : log_odds > plausible ? room_ : fill_;
      if (log_odds < kUnlimited && (!has_room || list_.entries.size() >= limit)) {
        list_.edges_left_out += ends_ * probability;
        if (!is_explained(target)) runners_up_[target].push_back(source);
        if (!deductions_.pairs.directed() && !is_explained(source))
          runners_up_[source].push_back(target);
        continue;
      }
      take(source, target, probability, sign);
      edges_ += probability;
      doubtful_ += kDoubtPerVariance * probability * (1 - probability);
    }
  }

  // Where the linear model fails, its odds count for little. An agent whom it does explain has no
  // further edge, so unless directed the others need only be paired among themselves.
  std::vector<int> partners_of_unexplained(int agent, int count) const {
    std::vector<int> sources = deductions_.pairs.possible_sources(agent);
    const auto is_served = [&](int other) {
      return !deductions_.pairs.directed() && is_explained(other);
    };
    std::erase_if(sources, is_served);
    if (sources.size() <= count) return sources;
    std::vector<std::pair<double, int>> ranked;
    for (const int rule : problem_.agents[agent].rules) {
      const GatedMean* capability = problem_.capabilities.rules[rule].bounded_confidence;
      if (capability == nullptr || problem_.should_stop()) continue;
      for (const int source : sources) {
        ranked.emplace_back(-confidence_promise(problem_.agents[agent], *capability, source,
                                                problem_.data_scale.spread),
                            source);
      }
    }
    std::ranges::sort(ranked);
    sources.clear();
    for (const auto& [promise, source] : ranked) sources.push_back(source);
    // With no confidence bound to go by, the survey's order is all there is.
    std::ranges::remove_copy_if(runners_up_[agent], std::back_inserter(sources), is_served);
    sources.resize(std::min<std::size_t>(sources.size(), count));
    sources.shrink_to_fit();
    return sources;
  }

  void take_unexplained_pairs() {
    const double unexplained = std::ranges::count(survey_.agents, false, &Survey::Agent::explained);
    const int count =
        std::clamp<double>((room_ - list_.entries.size()) / (unexplained + 1), 2, quota_);
    std::vector<std::vector<int>> partners(problem_.size());
    parallel_for(problem_.size(), [&](int i) {
      if (!is_explained(i)) partners[i] = partners_of_unexplained(i, count);
    });
    for (int target = 0; target < problem_.size(); ++target) {
      for (const int source : partners[target]) take_once(source, target);
    }
    constexpr int kDoubtsPerAgent = 4;
    doubtful_ += kDoubtsPerAgent * unexplained;
  }

  const Problem& problem_;
  Deductions& deductions_;
  Survey survey_;
  int ends_;     // That a pair moves.
  int quota_;    // Of pairs that one agent may bring.
  double room_;  // The most pairs to list,
  double fill_;  // and the fewest.
  std::vector<std::vector<int>> kept_;
  std::vector<std::vector<int>> runners_up_;  // The leads that an unexplained agent did not get.
  Shortlist list_;
  double edges_ = 0;
  double doubtful_ = 0;
};

bool has_gaps_as_a_rule(const Problem& problem) {
  if (!problem.has_missing()) return false;
  std::vector<AnswerPair> pairs;
  for (const Trajectory& trajectory : problem.request.data.trajectories)
    std::ranges::copy(answer_pairs(trajectory.states), std::back_inserter(pairs));
  return gaps_are_usual(pairs);
}

// Each pair once, with the odds of its likelier direction. The chains then find which edges it has.
Survey as_mutual(Survey survey) {
  for (Lead& lead : survey.leads) {
    if (lead.source > lead.target) std::swap(lead.source, lead.target);
  }
  std::ranges::sort(survey.leads, {}, [](const Lead& lead) {
    return std::tuple(lead.target, lead.source, -lead.log_odds);
  });
  const auto twins = std::ranges::unique(
      survey.leads, {}, [](const Lead& lead) { return std::pair(lead.target, lead.source); });
  survey.leads.erase(twins.begin(), twins.end());
  return survey;
}

}  // namespace
}  // namespace search

Shortlist draw_up_shortlist(const Problem& problem, int most, double effort,
                            Deductions& deductions) {
  constexpr int kFewPairs = 60;  // For each agent. The chains search so many well by themselves.
  if (deductions.pairs.most_open() <=
      (deductions.is_mostly_exact() ? most : std::min(most, kFewPairs)))
    return {};
  // Enough leads to fill the list, and in a small group all pairs.
  const int few = std::max(most / 10, 6000 / problem.size());
  const SurveyOptions options{
      .effort = effort, .few_leads = few, .many_leads = std::max(few, most / 2)};
  // The survey needs moves between successive answers. Where most are lacking, it takes guesses.
  std::optional<Panel> guessed;
  if (search::has_gaps_as_a_rule(problem))
    guessed = with_gaps_bridged(problem.request.data, problem.bridge());
  const LearnRequest guessed_request =
      problem.request.with_data(guessed ? *guessed : problem.request.data);
  std::optional<Problem> on_guesses;
  const Problem& surveyed = guessed ? on_guesses.emplace(guessed_request) : problem;

  Survey survey = survey_pairs(surveyed, deductions.pairs, options);
  if (problem.learns_direction() && !deductions.pairs.directed() && !survey.is_mostly_mutual &&
      !problem.should_stop())
    survey = search::as_mutual(survey_pairs(surveyed, deductions.pairs.as_directed(), options));
  return search::Selection(surveyed, deductions, std::move(survey), most).close_the_rest();
}

}  // namespace opinfer::posterior
