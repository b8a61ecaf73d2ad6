#pragma once

#include <vector>

#include "sampler/sampler.hpp"

namespace opinfer::posterior {

// By agent and candidate rule.
std::vector<std::vector<double>> rule_probabilities(const Problem& problem, const Sampled& sampled);

// Each agent's most probable rule, on the edges whose probability is above `threshold`, which at 0
// is chosen from the probabilities. It leaves
// the first chain on that graph.
std::vector<Explanation> point_estimate(const Problem& problem, const SearchSpace& space,
                                        Sampled& sampled, double threshold);

// By agent, the probability that a personal term acts on it. Empty for any other kind.
std::span<const double> switches_of(const PosteriorMeans& means, Disturbance::Kind kind,
                                    int agents);

}  // namespace opinfer::posterior
