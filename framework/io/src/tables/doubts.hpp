#pragma once

#include <vector>

#include "layout.hpp"

// Signs that a table is not what it is about to be taken for. Each function throws InputError with
// the flags that settle the matter: a LayoutDoubt where one reading is the likely one. `spare` are
// the columns that have no part in `layout` yet, and would become agents.
namespace opinfer::io {

// Two columns together tell every row apart, as times and agents do.
void doubt_long(const Sheet& sheet, const Layout& layout, const std::vector<int>& spare);

// Columns look like identifiers, traits, summaries or rounds.
void doubt_agents(const Sheet& sheet, const Layout& layout, const std::vector<int>& spare);

// Only some of the columns that are to be times are numbered alike.
void doubt_times(const Sheet& sheet, const Layout& layout);

// Without names to go by, opinions run on smoothly along the rows and not down the columns.
void doubt_orientation(const Sheet& sheet, const Layout& layout);

}  // namespace opinfer::io
