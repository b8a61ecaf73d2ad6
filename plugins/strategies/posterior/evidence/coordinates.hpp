#pragma once

#include <span>
#include <vector>

#include "problem/problem.hpp"

namespace opinfer::posterior {

// The numbers of a rule that cannot be integrated out, each on a scale z that is the whole line:
//
//   low + (high - low) logistic(z)   for a parameter with two limits,
//   low + unit exp(z)                with one,
//   unit z                           with none.
//
// A confidence bound has a single coordinate, its log. The unit is the spread of the opinions, or 1
// for states. A rule that is learned by its likelihood has further coordinates for its weights and,
// on numbers, for its noise. See docs/model.md, "Rules without a closed form".
class Coordinates {
 public:
  Coordinates(const Problem& problem, int index);  // Into Capabilities::rules.

  int size() const { return static_cast<int>(shared_.size()); }
  bool is_shared(int k) const { return shared_[k]; }
  const std::vector<double>& states() const { return dimensions_.states; }
  const std::vector<double>& start() const { return start_; }

  // A model without neighbours. Parameters that have no coordinate are left out.
  AgentModel model(std::span<const double> z) const;

  // Gives the k neighbours of `model` weights from their standard normal deviates e_j:
  //
  //   |w_ij| = exp(z_s) / 3 · (3 / k)^logistic(2 z_d) · exp(logistic(z_u) e_j),
  //
  // with the coordinates of strength, dilution and unevenness. They stand beside a self weight of 1
  // where the rule has one, and are scaled to the sum that the rule needs.
  void weigh(AgentModel& model, std::span<const double> z, std::span<const double> deviates) const;

  // In spreads, the standard deviation around each possibility, 0.05 exp(2 z); and the chance of a
  // move that is none of them, 0.2 logistic(2 z - 2).
  double noise(std::span<const double> z) const;
  double outlier_rate(std::span<const double> z) const;

 private:
  int add(bool shared, double start = 0);
  bool has_coordinates(const ParameterSpec& spec) const;
  double value_at(double z, Range range) const;

  RuleInfo rule_;
  Dimensions dimensions_;
  double unit_ = 1;
  std::vector<bool> shared_;
  std::vector<double> start_;
  // Places among the coordinates, or -1.
  int strength_ = -1;
  int unevenness_ = -1;
  int dilution_ = -1;
  int noise_ = -1;
  int outliers_ = -1;
};

}  // namespace opinfer::posterior
