#pragma once

#include <vector>

#include "sampler/sampler.hpp"

// Sharpens the coefficients of the agents under linear rules, once rules and edges are chosen.
// See docs/model.md, "From draws to results".
namespace opinfer::posterior {

// The sampler assumes a little noise even where there is none. This fits to the last digit
// wherever that can be done.
void refit_exact_agents(const Problem& problem, const std::vector<Variant>& variants,
                        std::vector<Explanation>& agents);

// An agent who responds in a share p of its rows has the mean move p X w, so its coefficients are
// multiplied by p. See docs/model.md, "The record".
void discount_by_response(const Problem& problem, const std::vector<Variant>& variants,
                          const std::vector<double>& response_rates,
                          std::vector<Explanation>& agents);

// Noise in the record sits in the regressors too, and biases one-step fits. This fits the whole
// simulated trajectory instead, with x(0) unknown as well, and keeps the result if it comes as
// close as `level`, in spreads, allows.
void refit_whole_trajectories(const Problem& problem, const std::vector<Variant>& variants,
                              double level, std::vector<Explanation>& agents);

// Gives an agent under a linear rule these coefficients.
void set_coefficients(const Problem& problem, const Capability& capability,
                      std::vector<double> coefficients, Explanation& agent);

}  // namespace opinfer::posterior
