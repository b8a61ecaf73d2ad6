#pragma once

#include <memory>
#include <vector>

#include "model/state.hpp"

// The model, as a list of blocks. Each has a file of its name, and a section in docs/model.md.
namespace opinfer::posterior {

using Blocks = std::vector<std::unique_ptr<Block>>;

// In the order in which they make the data. The last ones are the opinions and their record.
Blocks make_blocks(ChainState& state);

void add_graph(ChainState& state, Blocks& blocks);  // Its prior, and then the pairs.
void add_rule_shares(ChainState& state, Blocks& blocks);
void add_weight_laws(ChainState& state, Blocks& blocks);
void add_sampled_parameters(ChainState& state, Blocks& blocks);
void add_shared_terms(ChainState& state, Blocks& blocks);
void add_personal_terms(ChainState& state, Blocks& blocks);
void add_coefficients(ChainState& state, Blocks& blocks);
void add_noise(ChainState& state, Blocks& blocks);
void add_slips(ChainState& state, Blocks& blocks);
void add_move_kinds(ChainState& state, Blocks& blocks);
void add_unseen_series(ChainState& state, Blocks& blocks);
void add_state_shocks(ChainState& state, Blocks& blocks);
void add_opinions(ChainState& state, Blocks& blocks);
void add_record(ChainState& state, Blocks& blocks);

// Its size, disparity and mean, from their prior.
void draw_loading_law(const SharedTerm& term, TermValues& values, Random& random);

// The draws of what other blocks integrate out. Without `random`, the first sets the means.
void draw_coefficients(ChainState& state, Agent& agent, Random* random);
void draw_slips(ChainState& state, Agent& agent, Random& random);

}  // namespace opinfer::posterior
