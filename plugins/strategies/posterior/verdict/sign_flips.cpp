#include "verdict/sign_flips.hpp"

#include <Eigen/Cholesky>

#include "evidence/rule_evidence.hpp"
#include "opinfer/core/parallel.hpp"
#include "summary/description.hpp"
#include "verdict/network_gain.hpp"

namespace opinfer::posterior {
namespace {

// The regressors that follow the one for each agent.
enum Regressor { kToMean, kToAnchor, kLastMove, kOne, kRegressors };

// No single move or opinion may decide the test.
constexpr double kFarthest = 3;

// Influence mostly attracts, so a negative z needs to be larger to count.
auto pair_evidence(const Eigen::ArrayXf& z) {
  return (z - 1).max(0).square() + (-z - 2).max(0).square();
}

// A repeated answer says nothing on whom the agent hears.
Eigen::MatrixXd whitened(const Agent& agent, Eigen::MatrixXd columns) {
  for (auto column : columns.colwise()) agent.filter.apply(column.data(), column.size());
  return agent.responds.head(columns.rows()).asDiagonal() * columns;
}

}  // namespace

SignFlipTest::SignFlipTest(const Problem& problem, int resamples, Random random)
    : problem_(problem),
      pairs_(Eigen::VectorXd::Zero(resamples + 1)),
      mean_(pairs_),
      network_(pairs_) {
  for (const AgentRows& rows : problem.agents) {
    Eigen::MatrixXf& signs = signs_.emplace_back(resamples + 1, rows.size());
    for (float& sign : signs.reshaped()) sign = random.chance(0.5) ? 1 : -1;
    signs.row(0).setOnes();
  }
}

// The agent's own opinion stays out of the pairs' regressors, so that a flaw in the model of its
// own course cannot pass for influence.
RowMatrix SignFlipTest::regressors(int agent) const {
  const int size = problem_.size();
  const AgentRows& rows = problem_.agents[agent];
  RowMatrix columns = RowMatrix::Zero(rows.size(), size + kRegressors);
  const auto bounded = [&](double distance) {
    return std::clamp(distance / problem_.data_scale.spread, -kFarthest, kFarthest);
  };
  for (int row = 0; row < rows.size(); ++row) {
    const Situation& now = rows.transitions[row].before;
    double sum = 0;
    int others = 0;
    for (int other = 0; other < size; ++other) {
      if (other == agent || is_missing(now.opinions[other])) continue;
      sum += now.opinions[other];
      ++others;
    }
    if (others == 0) continue;
    const double mean = sum / others;
    for (int other = 0; other < size; ++other) {
      if (other == agent || !now.present(other)) continue;
      columns(row, other) = bounded(now.opinions[other] - mean);
    }
    columns.row(row).tail(kRegressors) << bounded(mean - now.own()),
        bounded(now.anchor - now.own()), bounded(now.own() - now.earlier(agent, 1)), 1;
  }
  return columns;
}

// A recursive wild bootstrap (Gonçalves and Kilian, 2004). Flipped errors r* make the agent's
// opinion deviate from the recorded one by
//
//   δ(t + 1) = (1 - pull) δ(t) + momentum (δ(t) - δ(t - 1)) + r*(t) - r(t),
//
// and its own terms must follow. With those held fixed, any smooth series would seem a neighbour.
Eigen::VectorXd SignFlipTest::network_gains(const ChainState& state, int agent,
                                            const OwnDynamics& own, const RowMatrix& raw) const {
  using enum Disturbance::Kind;
  constexpr int kMostRows = 120;  // With more, the pairs' test has power enough.
  const AgentRows& rows = problem_.agents[agent];
  const int count = std::min(rows.size(), kMostRows);
  const int resamples = network_.size();
  if (count == 0) return Eigen::VectorXd::Zero(resamples);
  const auto leading = [&](const std::vector<double>& values) {
    return Eigen::Map<const Eigen::VectorXd>(values.data(), count);
  };

  const Agent& fitted = state.agents[agent];
  RowMatrix filter = whitened(fitted, Eigen::MatrixXd::Identity(count, count));
  const Eigen::VectorXd weights = filter.diagonal();
  const Eigen::VectorXd surprises = filter * fitted.errors().head(count);
  for (double& entry : filter.diagonal()) entry = entry == 0 ? 1 : entry;  // An ignored row.
  RowMatrix move_shifts =
      surprises.asDiagonal() *
      (signs_[agent].leftCols(count).transpose().cast<double>().array() - 1).matrix();
  filter.triangularView<Eigen::Lower>().solveInPlace(move_shifts);
  RowMatrix shifts = RowMatrix::Zero(count, resamples);  // δ(t)
  RowMatrix last_shifts = shifts;                        // δ(t) - δ(t - 1)
  for (int row = 1; row < count; ++row) {
    const Transition& before = rows.transitions[row - 1];
    if (rows.transitions[row].trajectory != before.trajectory ||
        rows.transitions[row].step != before.step + 1)
      continue;
    last_shifts.row(row) = move_shifts.row(row - 1);
    shifts.row(row) = shifts.row(row - 1) + last_shifts.row(row);
    move_shifts.row(row) += own.momentum * last_shifts.row(row) - own.pull * shifts.row(row);
  }

  const auto term = [&](Regressor which) { return raw.col(problem_.size() + which).head(count); };
  const auto outside = [&](Disturbance::Kind kind) -> Eigen::VectorXd {
    return moves_by(state, fitted, kind).head(count);
  };
  const auto resampled = [&](const Eigen::VectorXd& recorded,
                             const RowMatrix& shift) -> Eigen::MatrixXd {
    return weights.asDiagonal() * (shift.colwise() + recorded);
  };
  Eigen::MatrixXd fixed(count, 5);
  fixed << term(kOne), term(kToMean) - term(kToAnchor),
      outside(kSource) - own.source_pull * term(kToAnchor), outside(kShock), outside(kInput);
  const NetworkGain gain(weights.asDiagonal() * raw.topLeftCorner(count, problem_.size()),
                         weights.asDiagonal() * fixed);
  return gain.of(resampled(leading(rows.change), move_shifts),
                 {resampled(term(kToAnchor), -shifts), resampled(term(kLastMove), last_shifts)});
}

std::vector<SignFlipTest::OwnDynamics> SignFlipTest::own_dynamics(const ChainState& state) const {
  std::vector<OwnDynamics> agents(problem_.size());
  for (const Agent& agent : state.agents) {
    OwnDynamics& own = agents[agent.index];
    for (int k = 0; k < state.terms.size(); ++k) {
      const Disturbance::Kind kind = state.setting.terms->shared[k].kind;
      if (kind == Disturbance::Kind::kMomentum) own.momentum += agent.loadings[k];
      if (kind == Disturbance::Kind::kSource) own.source_pull += agent.loadings[k];
    }
    if (agent.size() == 0) continue;
    // The derivative of its last move by its own opinion.
    constexpr double kNudge = 1e-4;
    Transition row = agent.rows.back();
    const auto move = [&] {
      return state.rule_of(agent).move(row.before) + state.term_move(agent, row);
    };
    const double before = move();
    State nudged(row.before.opinions.begin(), row.before.opinions.end());
    nudged[agent.index] += kNudge * problem_.data_scale.spread;
    row.before.opinions = nudged;
    own.pull = own.momentum - (move() - before) / kNudge;
  }
  return agents;
}

void SignFlipTest::add(const ChainState& state) {
  const int size = problem_.size();
  std::vector<Eigen::MatrixXf> scores(size);  // By agent: resample by source.
  std::vector<Eigen::MatrixXd> mean_scores(size);
  std::vector<Eigen::Matrix4d> mean_grams(size);
  const std::vector<OwnDynamics> own = own_dynamics(state);
  Eigen::MatrixXd gains(network_.size(), size);
  parallel_for(size, [&](int i) {
    const Agent& agent = state.agents[i];
    const RowMatrix raw = regressors(i);
    const Eigen::MatrixXd white = whitened(agent, raw);
    const Eigen::MatrixXd surprises =
        whitened(agent, agent.errors()).cwiseMax(-kFarthest).cwiseMin(kFarthest);
    mean_grams[i] = white.rightCols(kRegressors).transpose() * white.rightCols(kRegressors);
    gains.col(i) = network_gains(state, i, own[i], raw);

    Eigen::MatrixXd products = surprises.col(0).asDiagonal() * white;
    for (auto pair : products.leftCols(size).colwise()) pair.normalize();
    scores[i] = signs_[i] * products.cast<float>();
    mean_scores[i] = scores[i].rightCols(kRegressors).cast<double>();
  });

  network_ += gains.rowwise().sum();

  Eigen::ArrayXf z;
  for (int target = 0; target < size; ++target) {
    for (int source = 0; source < (problem_.directed() ? size : target); ++source) {
      z = scores[target].col(source);
      if (!problem_.directed()) z = (z + scores[source].col(target).array()) / std::sqrt(2.0F);
      pairs_ += pair_evidence(z).matrix().cast<double>();
    }
  }

  // Only that part of the distance to the mean counts which the agents' own courses do not hold.
  Eigen::Matrix4d gram = 1e-9 * Eigen::Matrix4d::Identity();
  for (const Eigen::Matrix4d& of_agent : mean_grams) gram += of_agent;
  Eigen::Vector4d contrast = gram.llt().solve(Eigen::Vector4d::Unit(kToMean));
  contrast /= std::sqrt(contrast[kToMean]);
  for (const Eigen::MatrixXd& of_agent : mean_scores) mean_ += of_agent * contrast;
}

double SignFlipTest::p_value(const Eigen::VectorXd& statistics) {
  return static_cast<double>((!(statistics.array() < statistics[0])).count()) / statistics.size();
}

}  // namespace opinfer::posterior
