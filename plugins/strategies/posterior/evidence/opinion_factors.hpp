#pragma once

#include <vector>

#include "evidence/rule_evidence.hpp"

namespace opinfer::posterior {

// The density of an opinion with which an agent enters a discussion. It has heavy tails.
double log_opening_density(const Setting& setting, int trajectory, double opinion);

// The factors of the joint density that hold a run of one agent's opinions: its own moves from and
// to them, and those of whoever listens to it. Everything else in the model must be drawn.
class OpinionFactors {
 public:
  using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kLongestGap, 1>;
  using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, kLongestGap, kLongestGap>;

  // The normal law that the run would have if the moves were linear in it, as they are at the point
  // of the fit. That is exact for linear rules, and a proposal for all others. A run's values are
  // in spreads from the opening mean.
  struct Fit {
    double log_density;  // Of the factors, at that point.
    Vector mean;
    Matrix factor;  // L, with the precision L Lᵀ.

    bool is_usable() const { return mean.allFinite(); }
    Vector draw(Random& random) const;
    double log_proposal(const Vector& values) const;
  };

  explicit OpinionFactors(ChainState& state);

  // Lists the factors of these opinions, as everybody is now present or absent.
  void select(int agent, int trajectory, int first, int count);

  double& opinion(int k) {
    return state_.opinions.trajectories[trajectory_].states[first_ + k][agent_];
  }
  double in_spreads(double opinion) const { return (opinion - origin_) * per_spread_; }
  Vector values();
  void set_values(const Vector& values);

  double log_density();
  Fit fit();
  // The fit at the present values. Where the moves prove linear, the last fit still holds.
  Fit refit(const Fit& last);

  void mark_changed() { changed_[agent_] = true; }  // The selected run.
  // Brings all that follows from the changed opinions up to date.
  void finish();

 private:
  struct Factor {
    const Agent* agent;
    int trajectory;
    int step;
    const double* anchor;  // Null for an opening, whose time is `step`.
    RuleEvidence* rule = nullptr;
    bool is_normal = true;
    MoveKind kind = MoveKind::kOrdinary;
    double slips = 0;
    double per_deviation = 1;
  };

  void add_moves(const Agent& agent, int trajectory, int first, int end);
  RuleEvidence::Chance evaluate(const Factor& factor) const;

  ChainState& state_;
  double per_spread_;
  int depth_ = 0;  // How far back any rule looks.
  bool spans_topics_ = false;
  std::vector<std::vector<int>> listeners_;  // By agent.
  std::vector<NoiseVariances> variances_;
  std::vector<bool> changed_;

  int agent_ = 0;
  int trajectory_ = 0;
  int first_ = 0;
  int count_ = 0;
  double origin_ = 0;
  bool holds_anchor_ = false;
  std::vector<Factor> factors_;
  LogProduct normaliser_;

  std::vector<double> surprises_;         // By factor, at the last evaluation,
  std::vector<double> fitted_surprises_;  // and at the last fit, as are the next two.
  std::vector<double> slopes_;
  Vector fitted_values_;
};

}  // namespace opinfer::posterior
