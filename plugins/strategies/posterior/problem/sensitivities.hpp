#pragma once

#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "problem/design_matrix.hpp"

namespace opinfer::posterior {

// The derivatives of an agent's next opinion by what it sees, in each of several situations. Finite
// differences serve any rule. All situations go into one call, since a rule may be dear to enter.
class Sensitivities {
 public:
  // situations[k].opinions must be a view of *opinions[k], which is nudged and put back.
  void measure(const Rule& rule, const AgentModel& model, std::span<Situation> situations,
               std::span<State* const> opinions, double spread) {
    const int count = situations.size();
    const double nudge = 1e-6 * spread;
    next_.resize(count);
    kept_.resize(count);
    const auto predict = [&](Eigen::Ref<Eigen::VectorXd> means) {
      for (Distribution& next : next_) next.clear();
      rule.distributions(model, situations, next_);
      for (int k = 0; k < count; ++k) means[k] = next_[k].mean();
    };
    const auto differentiate = [&](const auto& input, Eigen::Ref<Eigen::VectorXd> slopes) {
      for (int k = 0; k < count; ++k) kept_[k] = std::exchange(input(k), input(k) + nudge);
      predict(slopes);
      for (int k = 0; k < count; ++k) {
        input(k) = kept_[k];
        const double slope = (slopes[k] - predicted[k]) / nudge;
        slopes[k] = std::abs(slope) < 3 ? slope : 0;  // Beyond that, the nudge crossed a jump.
      }
    };
    predicted.resize(count);
    own.resize(count);
    anchor.resize(count);
    neighbours.resize(count, model.neighbours.size());
    predict(predicted);
    differentiate([&](int k) -> double& { return (*opinions[k])[situations[k].agent]; }, own);
    differentiate([&](int k) -> double& { return situations[k].anchor; }, anchor);
    for (int j = 0; j < neighbours.cols(); ++j) {
      differentiate([&](int k) -> double& { return (*opinions[k])[model.neighbours[j].agent]; },
                    neighbours.col(j));
    }
  }

  // A row for each situation.
  Eigen::VectorXd predicted;
  Eigen::VectorXd own;
  Eigen::VectorXd anchor;
  Eigen::MatrixXd neighbours;

 private:
  std::vector<Distribution> next_;
  std::vector<double> kept_;
};

}  // namespace opinfer::posterior
