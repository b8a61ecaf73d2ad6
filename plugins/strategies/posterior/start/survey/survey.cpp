#include "start/survey/survey.hpp"

#include <algorithm>

#include "opinfer/core/parallel.hpp"
#include "problem/mathematics.hpp"
#include "start/survey/nomination.hpp"

namespace opinfer::posterior {
namespace search {
namespace {

constexpr double kLeastListed = 0.002;  // The probability below which a pair leaves the list.

constexpr int kOpeningRounds = 5;  // In these only the own terms and the noise are learned.

// The survey is done when the probabilities stand still, when the doubt has long ceased to fall, or
// when its rounds are used up.
class Convergence {
 public:
  Convergence(int rounds, double least_change) : rounds_(rounds), least_change_(least_change) {}

  void add(double change, double doubt) {
    constexpr double kFewestRounds = 8;
    ++round_;
    if (doubt < 0.97 * least_doubt_) std::tie(least_doubt_, best_round_) = std::pair(doubt, round_);
    // The changes fall about geometrically, from 1.
    const double by_change = std::log(change + 1e-300) / std::log(least_change_);
    done_ = std::max({done_, 1.0 * round_ / rounds_, std::min(by_change, round_ / kFewestRounds)});
    if (round_ - best_round_ > rounds_ / 5) done_ = 1;
  }
  double done() const { return std::min(done_, 1.0); }

 private:
  int rounds_;
  double least_change_;
  int round_ = 0;
  int best_round_ = 0;
  double least_doubt_ = kUnlimited;
  double done_ = 0;
};

struct Candidate {
  std::array<int, 2> ends;  // The target, then the source.
  EdgeStatus status = EdgeStatus::kUnknown;
  bool listed = false;  // Otherwise it is on trial.
  double log_odds = kImpossible;
  std::array<double, 2> probabilities{};  // By sign.
  std::array<Site, 2> sites{};            // By end.

  double probability() const { return probabilities[0] + probabilities[1]; }
};

class Surveyor {
 public:
  Surveyor(const Problem& problem, const PairTable& pairs, const SurveyOptions& options)
      : problem_(problem),
        pairs_(pairs),
        options_(options),
        crowd_(problem),
        laws_(problem),
        end_count_(pairs.directed() ? 1 : 2) {
    members_.reserve(problem.size());
    for (int i = 0; i < problem.size(); ++i) {
      members_.push_back({Regression(problem, crowd_, i),
                          pairs.open_count(i) > 0 && problem.agents[i].ever_moves(),
                          problem.may_have_negative_edges(i)});
      laws_.introduce(members_.back());
      for (const auto [source, status] : pairs.entries(i)) {
        if (is_present(status) && (pairs.directed() || source < i))
          candidates_.push_back({{i, source}, status, true});
      }
    }
  }

  Survey run() {
    // A small group has few rows for each pair, and can afford a longer and wider search.
    const double room = std::clamp(std::sqrt(1000.0 / problem_.size()), 1.0, 2.0);
    const int trials = 12 * room;
    Convergence convergence(std::max(25.0, 40 * std::pow(room, 2.5) * std::sqrt(options_.effort)),
                            options_.greedy ? 0.03 : 0.002);
    for (int round = 1; convergence.done() < 1 && !problem_.should_stop(); ++round) {
      const bool has_pairs = round > kOpeningRounds;
      renew_common_move();
      prune(24 * room);
      if (has_pairs)
        put_on_trial([&](int i) { return members_[i].missing < 0.01 ? trials / 6 : trials; });
      if (!fit_members()) break;
      const double change = update_candidates();
      laws_.update_members(members_);
      if (!has_pairs) continue;
      laws_.update_edges(members_);
      convergence.add(change, doubt());
      problem_.request.progress("surveying all pairs", convergence.done());
    }
    // In edges in doubt, for each agent. Noise alone leaves some, even where all are found.
    constexpr Range kVague{0.15, 0.3};
    const double vagueness =
        std::clamp((doubt() / problem_.size() - kVague.low) / (kVague.high - kVague.low), 0.0, 1.0);
    if (options_.many_leads > 0 && !problem_.should_stop()) {
      prune(24 * room);
      put_on_trial([&](int i) -> int {
        return std::lerp(options_.few_leads, options_.many_leads, is_explained(i) ? vagueness : 1);
      });
      if (fit_members()) update_candidates();
    }
    return result(vagueness);
  }

 private:
  // About the number of edges that are still to be placed.
  double doubt() const {
    double sum = 0;
    for (const Member& member : members_) sum += member.takes_part ? member.missing : 0;
    for (const Candidate& pair : candidates_)
      sum += end_count_ * pair.probability() * (1 - pair.probability());
    return sum;
  }

  // A source or a shock shows in the mean of what the agents' other own terms leave of their moves.
  // In the mean move itself it would be mixed with those, and edges would make up the difference.
  void renew_common_move() {
    std::vector<Eigen::VectorXd> moves(members_.size());
    parallel_for(members_.size(), [&](int i) {
      moves[i] = members_[i].regression.moves_less_own_terms(members_[i].own);
    });
    Eigen::VectorXd totals = Eigen::VectorXd::Zero(crowd_.moments());
    for (int i = 0; i < members_.size(); ++i) totals(members_[i].regression.moments()) += moves[i];
    parallel_for(members_.size(),
                 [&](int i) { members_[i].regression.set_common_move(totals, moves[i]); });
  }

  bool is_explained(int agent) const {
    const Member& member = members_[agent];
    if (!member.takes_part) return true;
    const auto is_linear = [&](int rule) {
      return problem_.capabilities.rules[rule].linear != nullptr;
    };
    return member.missing < 0.25 && member.errors.noise < 2 * laws_.noise() &&
           member.regression.outlier_variance() < laws_.noise() &&
           std::ranges::any_of(problem_.agents[agent].rules, is_linear);
  }

  // `count_for(agent)` is the number of sources that it asks for.
  void put_on_trial(const std::function<int(int)>& count_for) {
    std::vector<int> wanted(problem_.size());
    for (int i = 0; i < problem_.size(); ++i) wanted[i] = count_for(i);
    const auto nominees = nominate(problem_, pairs_, crowd_, laws_, members_, wanted);
    std::vector<std::vector<int>> sources(problem_.size());
    std::size_t count = candidates_.size();
    for (int i = 0; i < problem_.size(); ++i) {
      count += nominees[i].size();
      for (const int other : nominees[i]) {
        const bool swapped = !pairs_.directed() && other > i;
        sources[swapped ? other : i].push_back(swapped ? i : other);
      }
    }
    std::vector<Candidate> merged;
    merged.reserve(count);
    auto old = candidates_.begin();
    for (int target = 0; target < problem_.size(); ++target) {
      std::ranges::sort(sources[target]);
      for (const int source : sources[target]) {
        const std::array ends{target, source};
        while (old != candidates_.end() && old->ends <= ends) merged.push_back(*old++);
        if (merged.empty() || merged.back().ends != ends) merged.push_back({ends});
      }
    }
    merged.insert(merged.end(), old, candidates_.end());
    candidates_ = std::move(merged);
  }

  // Returns false where it was stopped.
  bool fit_members() {
    std::vector<std::vector<Regression::Source>> listed(problem_.size());
    std::vector<std::vector<Regression::Source>> trials(problem_.size());
    for (Candidate& pair : candidates_) {
      for (int end = 0; end < end_count_; ++end) {
        constexpr int kMostListed = 200;  // A fit costs their cube, and a hub may have thousands.
        const bool is_listed = pair.listed && listed[pair.ends[end]].size() < kMostListed;
        (is_listed ? listed : trials)[pair.ends[end]].push_back(
            {pair.ends[1 - end], &pair.sites[end]});
      }
    }
    parallel_for(problem_.size(), [&](int i) {
      Member& member = members_[i];
      if (!member.takes_part || problem_.should_stop()) return;
      // Under an error law that its errors belie, every source would seem to be a neighbour.
      constexpr int kMostFits = 4;
      for (int fits = 1;; ++fits) {
        member.fit = member.regression.fit(member.errors, member.own, listed[i], trials[i]);
        const double excess = member.fit.unlisted.ratio();
        if (excess < 2 || fits == kMostFits) break;
        member.errors.set_unlisted(member.errors.unlisted * excess * excess);
      }
    });
    return !problem_.should_stop();
  }

  using Slabs = std::vector<std::array<Normal, 2>>;  // By agent and sign.

  // The two ends of a pair share whether there is an edge and its sign, but not its strength.
  void weigh(Candidate& pair, const Slabs& slabs, std::array<double, 2> logs) const {
    for (int sign = 0; sign < 2; ++sign) {
      if (sign_of_status(pair.status) == -kSigns[sign]) logs[sign] = kImpossible;
      for (int end = 0; end < end_count_; ++end) {
        logs[sign] += pair.sites[end].cavity.log_bayes_factor(slabs[pair.ends[end]][sign]);
        const bool barred =
            !members_[pair.ends[end]].may_be_negative && pair.status != EdgeStatus::kNegative;
        if (sign == 1 && barred) logs[sign] = kImpossible;
      }
    }
    pair.log_odds = is_present(pair.status) ? kUnlimited : log_sum_exp(logs);
    const double probability = probability_at(pair.log_odds);
    const double negative = probability_at(logs[1] - logs[0]);
    pair.probabilities = {probability * (1 - negative), probability * negative};
  }

  // Returns the squared change of the probabilities, per agent.
  double update_candidates() {
    Slabs slabs;
    slabs.reserve(members_.size());
    for (const Member& member : members_)
      slabs.push_back({laws_.slab(member, 0), laws_.slab(member, 1)});
    const std::array prior{laws_.prior_log_odds(0), laws_.prior_log_odds(1)};
    std::vector<double> degrees(problem_.size());
    double change = 0;
    for (Candidate& pair : candidates_) {
      const double before = pair.probability();
      weigh(pair, slabs, prior);
      change += square(pair.probability() - before);
      for (int end = 0; end < end_count_ && pair.probability() > kLeastListed; ++end) {
        const int agent = pair.ends[end];
        Site& site = pair.sites[end];
        Mixture coefficient{probability_at(-pair.log_odds), {}};
        for (int sign = 0; sign < 2; ++sign) {
          const Normal given = site.cavity.posterior(slabs[agent][sign]);
          coefficient.add(given, pair.probabilities[sign]);
          laws_.count_edge(members_[agent], sign, given, pair.probabilities[sign]);
        }
        site.match(coefficient.law, 3 * slabs[agent][0].second_moment(), options_.greedy ? 5 : 1e9);
        degrees[agent] += pair.probability();
      }
    }
    for (int i = 0; i < problem_.size(); ++i) {
      Member& member = members_[i];
      member.degree = std::lerp(member.degree, std::max(1.0, degrees[i] + member.missing), 0.3);
    }
    return change / std::max<double>(std::ranges::count_if(members_, &Member::takes_part), 1);
  }

  // Lists the pairs that are likely, or among the `most` likeliest of either end.
  void prune(int most) {
    constexpr double kLikely = 0.2;
    std::vector<std::vector<double>> probabilities(problem_.size());
    for (const Candidate& pair : candidates_) {
      for (int end = 0; end < end_count_ && pair.probability() > kLeastListed; ++end)
        probabilities[pair.ends[end]].push_back(pair.probability());
    }
    std::vector<double> bars(problem_.size(), kLeastListed);
    for (int i = 0; i < problem_.size(); ++i) {
      std::vector<double>& own = probabilities[i];
      if (own.size() <= most) continue;
      std::nth_element(own.begin(), own.begin() + most, own.end(), std::greater{});
      bars[i] = std::min(own[most], kLikely);
    }
    std::erase_if(candidates_, [&](const Candidate& pair) {
      return !is_present(pair.status) &&
             !(pair.probability() > std::min(bars[pair.ends[0]], bars[pair.ends[end_count_ - 1]]));
    });
    for (Candidate& pair : candidates_) pair.listed = true;
  }

  // Let b and b' be the Bayes factors of a likely link at its two ends. If a share m of the links
  // is mutual, its likelihood is in proportion to m + (1 - m) (1 / b + 1 / b') / 2. This asks
  // whether nine in ten fit the links better than a half does.
  bool is_mostly_mutual() const {
    double log_ratio = 0;
    for (const Candidate& pair : candidates_) {
      if (pair.probability() < 0.5 || is_present(pair.status)) continue;
      const int sign = pair.probabilities[1] > pair.probabilities[0] ? 1 : 0;
      double one_way = 0;
      for (const int end : {0, 1}) {
        const double log_factor =
            pair.sites[end].cavity.log_bayes_factor(laws_.slab(members_[pair.ends[end]], sign));
        one_way += std::exp(std::min(-log_factor, 100.0)) / 2;
      }
      log_ratio += std::log((0.9 + 0.1 * one_way) / (0.5 + 0.5 * one_way));
    }
    return !(log_ratio < 0);
  }

  Survey result(double vagueness) const {
    Survey survey{.level = std::sqrt(laws_.noise()),
                  .prior_log_odds = laws_.prior_log_odds(0),
                  .vagueness = vagueness,
                  .is_mostly_mutual = !pairs_.directed() && is_mostly_mutual()};
    for (const Candidate& pair : candidates_) {
      survey.leads.push_back({pair.ends[1], pair.ends[0], pair.log_odds,
                              pair.probabilities[1] > pair.probabilities[0] ? -1 : 1});
    }
    for (int i = 0; i < problem_.size(); ++i)
      survey.agents.push_back({members_[i].takes_part ? members_[i].missing : 0, is_explained(i)});
    return survey;
  }

  const Problem& problem_;
  const PairTable& pairs_;
  const SurveyOptions& options_;
  Crowd crowd_;
  SharedLaws laws_;
  int end_count_;  // The ends of a pair that it moves.
  std::vector<Member> members_;
  std::vector<Candidate> candidates_;  // By their ends.
};

}  // namespace
}  // namespace search

Survey survey_pairs(const Problem& problem, const PairTable& pairs, const SurveyOptions& options) {
  return search::Surveyor(problem, pairs, options).run();
}

}  // namespace opinfer::posterior
