#include "verdict/sign_flips.hpp"

#include <Eigen/Cholesky>

#include "opinfer/core/parallel.hpp"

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

}  // namespace

SignFlipTest::SignFlipTest(const Problem& problem, int resamples, Random random)
    : problem_(problem), pairs_(Eigen::VectorXd::Zero(resamples + 1)), mean_(pairs_) {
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

void SignFlipTest::add(const Chain& chain) {
  const int size = problem_.size();
  std::vector<Eigen::MatrixXf> scores(size);  // By agent: resample by source.
  std::vector<Eigen::MatrixXd> mean_scores(size);
  std::vector<Eigen::Matrix4d> mean_grams(size);
  parallel_for(size, [&](int i) {
    const NoiseModel& noise = chain.noise();
    const std::vector<double>& errors = chain.explanations()[i].errors;
    RowMatrix white;
    RowMatrix surprises;
    noise.whitening(i).filter(regressors(i), white);
    noise.whitening(i).filter(Eigen::Map<const RowMatrix>(errors.data(), errors.size(), 1),
                              surprises);
    white /= noise.level(i);
    surprises = (surprises / noise.level(i)).cwiseMax(-kFarthest).cwiseMin(kFarthest);
    mean_grams[i] = white.rightCols(kRegressors).transpose() * white.rightCols(kRegressors);

    Eigen::MatrixXd products = surprises.col(0).asDiagonal() * white;
    for (auto pair : products.leftCols(size).colwise()) pair.normalize();
    scores[i] = signs_[i] * products.cast<float>();
    mean_scores[i] = scores[i].rightCols(kRegressors).cast<double>();
  });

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
