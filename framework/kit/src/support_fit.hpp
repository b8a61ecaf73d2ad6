#pragma once

#include <span>
#include <vector>

#include "descent.hpp"

namespace opinfer::kit {

// A guess at one agent. Its neighbours' weights are sizes, without the sign.
struct Fit {
  std::vector<Neighbour> neighbours;
  std::vector<double> parameters;
  double self_weight = 0;
  double rms = kUnlimited;  // Of the one-step errors.
};

// Least squares for one agent on neighbours and signs that are given.
class SupportFitter {
 public:
  SupportFitter(const Declaration& declaration, const detail::Equation& equation,
                const LearnerRequest& request, int starts);

  // The best of several starts.
  Fit fit(const std::vector<Neighbour>& neighbours);
  // The local minimum next to `start`, in which a neighbour without a weight gets a small one.
  Fit refine(Fit start) const;
  // The error of `start` as it is.
  double error_of(const Fit& start) const;

  AgentModel model(const Fit& fit) const;
  const Declaration& declaration() const { return declaration_; }
  bool weighted() const { return declaration_.weights != Weights::kNone; }
  // The size of the agent's opinions, against which an error is small or not.
  double magnitude() const { return magnitude_; }
  // Whether only rounding errors are left, so that no further search can gain anything.
  bool is_perfect(const Fit& fit) const { return fit.rms <= 1e-13 * magnitude_; }

 private:
  Fit descend_from(Fit start, Effort effort) const;
  Fit fresh_start(const std::vector<Neighbour>& neighbours, int index) const;
  Fit remembered_start(const std::vector<Neighbour>& neighbours) const;
  std::vector<double> pack(const Fit& fit) const;
  Objective objective(const Fit& fit) const;

  const Declaration& declaration_;
  const detail::Equation& equation_;
  std::span<const Transition> transitions_;
  int starts_;
  double magnitude_ = 0;
  double spread_ = 0;  // How far the others are from the agent at first.
  Fit best_so_far_;    // Searches try neighbouring supports, so it is often a good start.
};

}  // namespace opinfer::kit
