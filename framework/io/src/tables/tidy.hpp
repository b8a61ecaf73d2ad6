#pragma once

#include "opinfer/io/table.hpp"

// What is done to a panel after its assembly.
namespace opinfer::io {

// Someone with rows of their own belongs to the group even without an answer, but an empty column
// may be anything.
void settle_silent_agents(PanelData& data);

// A discussion starts with its first opinion and ends with its last.
void drop_empty_ends(Panel& panel);

void carry_forward(Panel& panel);

// A trait that was recorded with one value holds in all trajectories.
void share_traits(Panel& panel);

// Throws InputError where nothing can be learned.
void check_learnable(const PanelData& data);

void warn_of_gaps(PanelData& data);
void warn_of_alike_names(PanelData& data);
void warn_of_unexposed_steps(PanelData& data);

}  // namespace opinfer::io
