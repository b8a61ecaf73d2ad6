#pragma once

#include <gmock/gmock.h>

#include "opinfer/core/error.hpp"
#include "opinfer/experiment/generator.hpp"
#include "support/mixed_group.hpp"

namespace opinfer::test {

inline const Registry& literature() {
  static const Registry registry = registry_with(
      {"voter", "glauber", "threshold", "deffuant", "memory", "taylor", "belief_system", "degroot",
       "friedkin_johnsen", "posterior", "epsilon_greedy"});
  return registry;
}

inline Dynamics dynamics_of(const Model& model) { return {model, literature().rules_of(model)}; }

inline Instance group_under(const std::string& rule, const GeneratorOptions& options,
                            std::uint64_t seed = 1) {
  return generate_instance(options, literature().candidates({rule}), seed);
}

template <typename Call>
auto refusal_of(const Call& call) {
  try {
    call();
  } catch (const InputError& error) {
    return std::string(error.what());
  }
  return std::string("no refusal");
}

}  // namespace opinfer::test
