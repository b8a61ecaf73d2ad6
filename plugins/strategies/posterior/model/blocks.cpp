#include "model/blocks.hpp"

namespace opinfer::posterior {

Blocks make_blocks(ChainState& state) {
  const Setting& setting = state.setting;
  const bool has_numbers = !setting.problem.is_discrete();
  Blocks blocks;
  add_graph(state, blocks);
  add_rule_shares(state, blocks);
  add_weight_laws(state, blocks);
  add_sampled_parameters(state, blocks);
  if (setting.parts.disturbances) {
    add_shared_terms(state, blocks);
    add_personal_terms(state, blocks);
  }
  if (has_numbers) {
    add_coefficients(state, blocks);
    add_noise(state, blocks);
    if (setting.parts.slips) add_slips(state, blocks);
    add_move_kinds(state, blocks);
  }
  if (setting.parts.disturbances) add_unseen_series(state, blocks);
  if (setting.problem.allows_state_shocks()) add_state_shocks(state, blocks);
  add_opinions(state, blocks);
  if (setting.parts.latent_opinions) add_record(state, blocks);
  return blocks;
}

}  // namespace opinfer::posterior
