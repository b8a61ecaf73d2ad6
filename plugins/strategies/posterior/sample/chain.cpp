#include "sample/chain.hpp"

namespace opinfer::posterior {

Chain::Chain(const Setting& setting, const Start& start, Random stream)
    : random(stream), state(setting) {
  start.apply(state, random);
  blocks = make_blocks(state);
  const ByName<NormalLaw>& pooled = setting.problem.request.population;
  for (const auto& block : blocks) {
    for (Parameter* parameter : block->parameters()) {
      parameters.push_back(parameter);
      // A study gives each group priors from the other groups.
      const auto found = pooled.find(parameter->name);
      if (found == pooled.end()) continue;
      parameter->prior = found->second;
      if (parameter->limits.contains(found->second.mean)) parameter->value = found->second.mean;
    }
  }
  refresh();
}

void Chain::iterate() {
  for (const auto& block : blocks) block->update(random);
  state.given_slips(random);
}

void Chain::restart_from(const Chain& other) {
  state.copy_unknowns(other.state);
  for (int k = 0; k < parameters.size(); ++k) *parameters[k] = *other.parameters[k];
  refresh();
}

void Chain::refresh() {
  for (const auto& block : blocks) block->refresh();
  state.outdate_evidence();
}

double Chain::log_density() {
  double sum = 0;
  for (const auto& block : blocks) sum += block->log_density();
  return sum;
}

}  // namespace opinfer::posterior
