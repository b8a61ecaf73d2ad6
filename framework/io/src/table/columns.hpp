#pragma once

#include "table/sheet.hpp"

// What the cells of a column suggest that it is.
namespace opinfer::io {

// It holds words or dates, and no number.
bool holds_text(const Sheet& sheet, int column);

// Whole numbers that rise or fall by one; `gaps` allows a few longer jumps.
bool counts_rows(const Sheet& sheet, int column, bool gaps = false);

// Its name is one that pandas, R or a spreadsheet gives to row numbers.
bool is_index(const Sheet& sheet, int column);

bool holds_fractions(const Sheet& sheet, int column);
bool holds_plain_times(const Sheet& sheet, int column);  // Dates, or labels such as "wave 3".
bool has_repeats(const Sheet& sheet, int column);
// Each has several values, and every pair of those comes in just one row.
bool form_a_grid(const Sheet& sheet, int first, int second);

}  // namespace opinfer::io
