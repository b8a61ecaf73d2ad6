#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "formats/unpack.hpp"
#include "opinfer/io/columns.hpp"
#include "text/grid.hpp"

namespace opinfer::io {

// All that a file holds, as text in rows and columns. Every format of tables comes down to this.
struct Cells {
  std::string name;
  Grid grid;
  char delimiter = 0;    // 0 where the file is not text.
  std::string encoding;  // Or the name of the format, where it is not text.
  bool encoding_guessed = false;
  bool named = false;                                   // Row 0 is surely the header.
  std::map<int, std::map<double, std::string>> labels;  // By column, the words for its codes.
  std::string label;  // What tells it from other tables, where that is not the stem of its name.
};

// All throw InputError.
Cells cells_of(const Text& text, const TableOptions& options);
Cells cells_of(const DataTable& table, const TableOptions& options);
std::vector<Cells> cells_of(std::vector<Text> texts, const TableOptions& options);
std::vector<Cells> cells_of(const std::vector<DataTable>& tables, const TableOptions& options);
std::vector<Cells> read_cells(const std::vector<std::filesystem::path>& files,
                              const TableOptions& options, bool offers_sheet = true);
std::vector<Cells> cells_in(UnpackedFile file, const TableOptions& options);

// A number or a date of a typed table, spelled so that it is read back under `options`.
std::string cell_text(double number, bool is_date, const TableOptions& options);

}  // namespace opinfer::io
