#pragma once

#include "sheet.hpp"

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

// Whether two rows agree in all these columns.
bool has_repeats(const Sheet& sheet, const std::vector<int>& columns);

// Whether it differs between some rows that agree in all of `within`. A single row passes.
bool tells_rows_apart(const Sheet& sheet, int column, const std::vector<int>& within);

// Its name is of the kind `pid`, `member_no` or `ResponseId`, and it holds no fraction.
bool names_an_identifier(const Sheet& sheet, int column);

// Those among `columns` whose words are answers: they are among --levels, or no column holds
// numbers and these share their words.
std::vector<int> columns_of_words(const Sheet& sheet, const std::vector<int>& columns,
                                  const TableOptions& options);

// A row's cells in these columns, as one text.
std::string row_key(const Sheet& sheet, int row, const std::vector<int>& columns);

}  // namespace opinfer::io
