#pragma once

#include <string>
#include <utility>
#include <vector>

#include "opinfer/core/estimate.hpp"
#include "opinfer/mcmc/moves.hpp"

namespace opinfer::mcmc {

// A named number of a model, on a scale on which its prior is normal, perhaps within limits.
struct Parameter {
  Parameter(std::string parameter_name, NormalLaw law, Range range = {})
      : name(std::move(parameter_name)),
        prior(law),
        limits(range),
        value(std::clamp(law.mean, range.low, range.high)),
        slice(4 * law.deviation) {}

  // Without the constant that the limits add.
  double log_prior(double at) const {
    return limits.contains(at) ? log_normal(at, prior.mean, prior.deviation) : kImpossible;
  }

  void draw_from_prior(Random& random) {
    const Range standard{(limits.low - prior.mean) / prior.deviation,
                         (limits.high - prior.mean) / prior.deviation};
    value = prior.mean + prior.deviation * draw_truncated_normal(standard, random);
  }

  // One step of the slice sampler. `log_likelihood` takes no argument, and reads `value`.
  template <typename LogLikelihood>
  void update(bool adapting, Random& random, const LogLikelihood& log_likelihood) {
    value = slice.step(value, adapting, random, [&](double at) {
      if (!limits.contains(at)) return kImpossible;
      value = at;
      return log_likelihood() - square((at - prior.mean) / prior.deviation) / 2;
    });
  }

  std::string name;
  NormalLaw prior;
  Range limits;
  double value;
  Slice slice;
};

using Statistics = std::vector<std::pair<std::string, double>>;

// A part of a model, which owns some of its unknowns. A model is a list of blocks, in which the
// prior of each depends only on those before it. So the joint density is the product of theirs,
// drawing from each in turn simulates the model, and updating each in turn is a Markov chain.
class Block {
 public:
  virtual ~Block() = default;

  virtual std::string name() const = 0;

  // Of its unknowns, given the earlier blocks', up to a constant.
  virtual double log_density() = 0;
  virtual void draw_from_prior(Random& random) = 0;

  // A move that leaves the posterior of the whole model invariant.
  virtual void update(Random& random) = 0;

  // Its numbers that are monitored for convergence. After setting one, call `refresh`.
  virtual std::vector<Parameter*> parameters() { return {}; }
  virtual void refresh() {}

  // Adds named summaries of its other unknowns, always the same ones.
  virtual void report(Statistics& /*statistics*/) {}

 protected:
  double log_prior_of_parameters() {
    double sum = 0;
    for (const Parameter* parameter : parameters()) sum += parameter->log_prior(parameter->value);
    return sum;
  }

  void draw_parameters(Random& random) {
    for (Parameter* parameter : parameters()) parameter->draw_from_prior(random);
    refresh();
  }
};

}  // namespace opinfer::mcmc
