// Under the null an agent's next state depends on its own leanings, on its inertia and on whatever
// reaches everybody in that step, but on nobody else:
//
//   P(x_i(t + 1) = s)  ~  leaning_is  shock_ts  inertia_i^[s = x_i(t)].
//
// With r_i(t) the indicator of the next state less these probabilities, and c_j(t) the indicator of
// j's state less its mean and the group's, the score of the pair is
//
//   z_ij = sum_t r_i(t) . c_j(t) / sqrt(sum_t Var(r_i(t) . c_j(t))),
//
// and the statistic is the sum of z^4, which a few strong pairs raise. Its law under the null comes
// from panels that are simulated from the fitted null, and fitted anew (a parametric bootstrap). A
// pull towards the whole group cannot be told from shocks, and is not counted.

#include "verdict/state_verdict.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "opinfer/core/parallel.hpp"
#include "opinfer/plugin/suitability.hpp"
#include "problem/mathematics.hpp"

namespace opinfer::posterior {
namespace {

// All trajectories end to end, a row for each time: the index of each agent's state, or -1. A row
// of -1 follows each trajectory.
using StateTable = Eigen::Array<int, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

StateTable state_table(const Panel& panel, const std::vector<double>& states) {
  Eigen::Index rows = 0;
  for (const Trajectory& trajectory : panel.trajectories) rows += trajectory.states.size() + 1;
  StateTable table = StateTable::Constant(rows, panel.size(), -1);
  int row = 0;
  for (const Trajectory& trajectory : panel.trajectories) {
    for (const State& state : trajectory.states) {
      for (int i = 0; i < state.size(); ++i) {
        const auto found = std::ranges::find(states, state[i]);
        if (found != states.end()) table(row, i) = found - states.begin();
      }
      ++row;
    }
    ++row;
  }
  return table;
}

template <typename Visit>
void for_each_move(const StateTable& table, const Visit& visit) {
  for (int t = 0; t + 1 < table.rows(); ++t) {
    for (int i = 0; i < table.cols(); ++i) {
      if (table(t, i) >= 0 && table(t + 1, i) >= 0) visit(t, i);
    }
  }
}

class Independence {
 public:
  // Iterative scaling: each factor in turn is multiplied by the observed count over the expected.
  Independence(const StateTable& table, int states, bool shocks)
      : leaning_(Eigen::ArrayXXd::Ones(states, table.cols())),
        shock_(Eigen::ArrayXXd::Ones(states, table.rows())),
        inertia_(Eigen::ArrayXXd::Ones(2, table.cols())) {
    constexpr int kRounds = 6;
    for (int round = 0; round < kRounds; ++round) {
      rescale(table, inertia_,
              [&](int t, int i, int s) { return std::pair(s == table(t, i) ? 1 : 0, i); });
      if (shocks) rescale(table, shock_, [](int t, int /*i*/, int s) { return std::pair(s, t); });
      rescale(table, leaning_, [](int /*t*/, int i, int s) { return std::pair(s, i); });
    }
  }

  int states() const { return static_cast<int>(leaning_.rows()); }

  void probabilities(int t, int i, int present_state, std::span<double> chances) const {
    double total = 0;
    for (int s = 0; s < chances.size(); ++s) {
      total += chances[s] = leaning_(s, i) * shock_(s, t) * inertia_(s == present_state ? 1 : 0, i);
    }
    for (double& chance : chances) chance /= total;
  }

  // With the first states and the gaps of `table`.
  StateTable simulate(StateTable table, Random random) const {
    std::vector<double> chances(states());
    for_each_move(table, [&](int t, int i) {
      probabilities(t, i, table(t, i), chances);
      int state = 0;
      for (double left = random.uniform(); state + 1 < states() && (left -= chances[state]) >= 0;)
        ++state;
      table(t + 1, i) = state;
    });
    return table;
  }

 private:
  template <typename Place>
  void rescale(const StateTable& table, Eigen::ArrayXXd& factors, const Place& place) {
    constexpr double kPriorCount = 0.25;  // Keeps a factor finite where something never happened.
    Eigen::ArrayXXd observed =
        Eigen::ArrayXXd::Constant(factors.rows(), factors.cols(), kPriorCount);
    Eigen::ArrayXXd expected = kPriorCount * (factors.rowwise() / factors.colwise().mean());
    std::vector<double> chances(states());
    for_each_move(table, [&](int t, int i) {
      probabilities(t, i, table(t, i), chances);
      for (int s = 0; s < states(); ++s) {
        const auto [row, column] = place(t, i, s);
        expected(row, column) += chances[s];
        observed(row, column) += s == table(t + 1, i) ? 1 : 0;
      }
    });
    factors *= observed / expected;
  }

  Eigen::ArrayXXd leaning_;  // By state and agent.
  Eigen::ArrayXXd shock_;    // By state and time.
  Eigen::ArrayXXd inertia_;  // For leaving and staying, by agent.
};

// c_j(t), with a row for each time and state, and 0 where j is missing.
Eigen::MatrixXd centred_indicators(const StateTable& table, int states, bool by_time) {
  Eigen::MatrixXd centred(table.rows() * states, table.cols());
  const Eigen::ArrayXXd present = (table >= 0).cast<double>();
  for (int s = 0; s < states; ++s) {
    Eigen::ArrayXXd in_state = (table == s).cast<double>();
    const Eigen::ArrayXd of_agent = in_state.colwise().sum() / present.colwise().sum().max(1);
    in_state -= present.rowwise() * of_agent.transpose();
    if (by_time) {
      const Eigen::ArrayXd of_time = in_state.rowwise().sum() / present.rowwise().sum().max(1);
      in_state -= present.colwise() * of_time;
    }
    for (int t = 0; t < table.rows(); ++t) centred.row(t * states + s) = in_state.row(t);
  }
  return centred;
}

using PairList = std::vector<std::vector<int>>;  // By target, the sources.

double pair_statistic(const StateTable& table, const Independence& null, const PairList& pairs,
                      bool shocks, bool directed) {
  const int states = null.states();
  const Eigen::MatrixXd centred = centred_indicators(table, states, shocks);
  std::vector<std::vector<double>> scores(pairs.size());
  std::vector<std::vector<double>> variances(pairs.size());
  for (int i = 0; i < pairs.size(); ++i) {
    scores[i].resize(pairs[i].size());
    variances[i].resize(pairs[i].size(), 0.1);  // Tames the pairs with hardly any data.
  }
  std::vector<double> chances(states);
  for_each_move(table, [&](int t, int i) {
    null.probabilities(t, i, table(t, i), chances);
    for (int k = 0; k < pairs[i].size(); ++k) {
      const double* const other = &centred(t * states, pairs[i][k]);
      double mean = 0;
      double second_moment = 0;
      for (int s = 0; s < states; ++s) {
        mean += chances[s] * other[s];
        second_moment += chances[s] * square(other[s]);
      }
      scores[i][k] += other[table(t + 1, i)] - mean;
      variances[i][k] += second_moment - square(mean);
    }
  });
  double sum = 0;
  for (int i = 0; i < pairs.size(); ++i) {
    for (int k = 0; k < pairs[i].size(); ++k) {
      double score = scores[i][k];
      double variance = variances[i][k];
      // An undirected link is one pair, with the evidence of both its ends.
      const int j = pairs[i][k];
      const auto back = std::ranges::lower_bound(pairs[j], i);
      if (!directed && back != pairs[j].end() && *back == i) {
        score += scores[j][back - pairs[j].begin()];
        variance += variances[j][back - pairs[j].begin()];
      }
      sum += square(square(score) / variance);
    }
  }
  return sum;
}

// All pairs that the user left possible; in a large group, those into an even sample of agents.
PairList tested_pairs(const Problem& problem, double moves_of_an_agent) {
  constexpr double kMostTerms = 2e6;
  PairList pairs(problem.size());
  std::vector<int> targets(problem.size());
  std::iota(targets.begin(), targets.end(), 0);
  Random(problem.request.seed).shuffle(targets);
  double terms = 0;
  for (int k = 0; k < targets.size() && terms < kMostTerms; ++k) {
    for (int source = 0; source < problem.size(); ++source) {
      if (problem.known.at(source, targets[k]) != EdgeStatus::kAbsent)
        pairs[targets[k]].push_back(source);
    }
    terms += pairs[targets[k]].size() * moves_of_an_agent;
  }
  return pairs;
}

}  // namespace

std::optional<InfluenceVerdict> verdict_on_states(const Problem& problem) {
  constexpr int kResamples = 199;
  constexpr std::uint64_t kVerdictLabel = 0x76657264696374;
  const std::vector<double> states = dimensions_of(problem.request.data).states;
  const StateTable observed = state_table(problem.request.data, states);
  const bool shocks = problem.allows_state_shocks();
  const PairList pairs = tested_pairs(problem, observed.rows());
  const Independence null(observed, states.size(), shocks);
  const double statistic = pair_statistic(observed, null, pairs, shocks, problem.directed());

  const Random root = Random(problem.request.seed).fork(kVerdictLabel);
  std::vector<int> as_extreme(kResamples);
  parallel_for(kResamples, [&](int k) {
    if (problem.should_stop()) return;
    const StateTable table = null.simulate(observed, root.fork(k));
    const Independence refitted(table, states.size(), shocks);
    as_extreme[k] = static_cast<int>(
        pair_statistic(table, refitted, pairs, shocks, problem.directed()) >= statistic);
  });
  if (problem.should_stop()) return {};
  const double p_value = (1.0 + std::ranges::count(as_extreme, 1)) / (1 + kResamples);
  return InfluenceVerdict{
      .p_value = p_value,
      .finding =
          p_value <= 0.05 ? InfluenceVerdict::Finding::kNetwork : InfluenceVerdict::Finding::kNone,
      .method = shocks ? "simulation from the fitted null, with leanings, inertia and common shocks"
                       : "simulation from the fitted null, with leanings and inertia",
      .resamples = kResamples};
}

}  // namespace opinfer::posterior
