#include "summary/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "opinfer/core/warnings.hpp"
#include "summary/point_estimate.hpp"

namespace opinfer::posterior {
namespace {

class Warner {
 public:
  Warner(const Outcome& outcome, Estimate& estimate)
      : estimate_(estimate),
        outcome_(outcome),
        problem_(outcome.problem),
        pooled_(outcome.sampled.pooled) {
    // Differences below this, in the data's units, are lost in the noise.
    const double level = outcome.is_exact() ? std::max(problem_.data_scale.resolution, 1e-12)
                                            : pooled_.typical_level;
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
    const auto& rows = problem_.agents;
    warn("no_transitions", agents_where([&](int i) { return rows[i].size() == 0; }),
         "never observed at two successive steps, so the rule and its parameters are guesses.");
    warn("never_moves",
         agents_where([&](int i) { return rows[i].size() > 0 && !rows[i].ever_moves(); }),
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
    Chain& chain = *outcome_.sampled.chains.front();
    const int chosen = chain.variants()[outcome_.point[agent].variant].rule;
    for (int rule = 0; rule < probabilities.size(); ++rule) {
      if (rule != chosen && probabilities[rule] >= 0.25) return rule;
    }
    if (!outcome_.is_exact() || !outcome_.deductions.explained[agent]) return {};
    const std::vector<double> scores = chain.agent(agent).variant_scores();
    const auto error_of = [&](const Explanation& fit) {
      const Rule& rule = *problem_.request.rules[chain.variants()[fit.variant].rule].rule;
      return one_step_rmse(rule, fit.model, problem_.agents[agent].transitions);
    };
    const double exact =
        std::max(4 * problem_.data_scale.resolution, 1e-7) * problem_.data_scale.spread;
    const auto own = chain.agent(agent).explain(outcome_.point[agent].variant, nullptr);
    for (int variant = 0; variant < scores.size(); ++variant) {
      const int rule = chain.variants()[variant].rule;
      if (rule == chosen || !std::isfinite(scores[variant])) continue;
      const auto other = chain.agent(agent).explain(variant, nullptr);
      if (!other) continue;
      // The priors pull both fits a little off the moves.
      const bool is_as_simple = own && other->coefficients.size() == own->coefficients.size();
      if (error_of(*other) <= std::max(exact, is_as_simple ? 10 * error_of(*own) : 0)) return rule;
    }
    return {};
  }

  void on_rules() {
    const auto probabilities = rule_probabilities(problem_, outcome_.sampled);
    std::map<std::pair<std::string, std::string>, std::set<int>> ties;
    for (int i = 0; i < problem_.size(); ++i) {
      if (!problem_.agents[i].ever_moves()) continue;
      if (const std::optional<int> rival = rival_rule(i, probabilities[i])) {
        ties[std::minmax(outcome_.point[i].model.rule, problem_.request.rules[*rival].info.name)]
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
      const double level = 10 * pooled_.typical_level;
      const auto is_large = [&](double error) { return std::abs(error) > level; };
      return problem_.agents[i].size() > 2 && problem_.agents[i].ever_moves() &&
             pooled_.levels[i] > level && std::ranges::any_of(outcome_.point[i].errors, is_large);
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
         "some influence between them runs one way only; try --directed.");
  }

  void on_edges() {
    std::set<int> unseen;
    for (const auto& [source, target] : outcome_.deductions.traceless)
      unseen.insert({source, target});
    warn("traceless_pairs", unseen,
         "some of them never came within each other's bound, so an edge between those would have "
         "left no trace.");

    const double expected = pooled_.expected_links();
    const double sure = pooled_.sure_links();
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
    for (const int index : outcome_.space.open_pairs) {
      const auto probability = [&](const PosteriorMeans& means) {
        return means.pairs[index].present();
      };
      const auto [least, most] =
          std::ranges::minmax_element(outcome_.sampled.chain_means, {}, probability);
      if (probability(*most) - probability(*least) > kDisagreement) {
        agents.insert({outcome_.space.pairs[index].source, outcome_.space.pairs[index].target});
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
      if (std::isinf(end) || outcome_.is_exact()) continue;
      estimate_.warnings.push_back(
          {"bounded_answers",
           fmt::format("Answers pile up at {:g}, which was taken for an end of the "
                       "scale: an opinion there may lie beyond it.",
                       end)});
    }
  }

  Estimate& estimate_;
  const Outcome& outcome_;
  const Problem& problem_;
  const PosteriorMeans& pooled_;
  double blur_;
};

}  // namespace

void add_warnings(const Outcome& outcome, Estimate& estimate) {
  Warner(outcome, estimate).add_all();
}

}  // namespace opinfer::posterior
