#pragma once

#include <span>
#include <string>
#include <vector>

#include "opinfer/core/model.hpp"
#include "opinfer/core/range.hpp"
#include "opinfer/core/transition.hpp"

namespace opinfer {

// The capability of a rule that can be written
//
//   x_i(t + 1) - x_i(t) = sum_j a_j edge_feature(j, sign_j) + sum_k b_k own_feature(k),
//
// with a strength a_j > 0 for each neighbour who is present, and each b_k within its range.
class LinearForm {
 public:
  virtual ~LinearForm() = default;

  // Called only for a neighbour who is present.
  virtual double edge_feature(const Situation& now, int neighbour, int sign) const = 0;

  // The range of each b_k.
  virtual std::vector<Range> own_coefficients() const { return {}; }
  virtual double own_feature(const Situation& /*now*/, int /*k*/) const { return 0; }

  // A further term of the change, with no coefficient. Only Rule::linear_form_at may have one.
  virtual double fixed_move(const Situation& /*now*/) const { return 0; }

  // Whether the a_j and b_k sum to at most 1, as they do in a weighted average.
  virtual bool is_average() const { return false; }

  // The model with these coefficients. strengths[j] belongs to neighbours[j], which has its sign.
  virtual AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                           std::span<const double> own) const = 0;
};

// The capability of a rule under which an agent moves to the plain mean of itself and of those
// neighbours whose distance is at most a bound. It has no weights and no other parameter.
class GatedMean {
 public:
  virtual ~GatedMean() = default;

  virtual std::string bound_parameter() const = 0;

  // Called only for a neighbour who is present.
  virtual double distance(const Situation& now, int neighbour) const = 0;
};

}  // namespace opinfer
