#pragma once

#include <string>

#include "opinfer/core/estimate.hpp"

namespace opinfer::posterior {

// A number that the agents share, learned on a scale on which its own prior is normal. The groups
// of a study share it in turn, by its name.
struct Learned {
  Learned(std::string number_name, double prior_mean, double prior_deviation, Range limits = {})
      : name(std::move(number_name)),
        value(prior_mean),
        mean(prior_mean),
        deviation(prior_deviation),
        allowed(limits) {}

  double log_prior(double at) const {
    const double z = (at - mean) / deviation;
    return allowed.contains(at) ? -z * z / 2 : -kUnlimited;
  }

  // Takes the study's prior in the place of its own, if there is one.
  void adopt(const ByName<NormalLaw>& pooled) {
    const auto found = pooled.find(name);
    if (found == pooled.end()) return;
    mean = found->second.mean;
    deviation = found->second.deviation;
    is_pooled = true;
    if (allowed.contains(mean)) value = mean;
  }

  std::string name;
  double value;
  double mean;
  double deviation;
  Range allowed;
  bool is_pooled = false;
};

}  // namespace opinfer::posterior
