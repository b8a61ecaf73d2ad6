#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/io/columns.hpp"

namespace opinfer::io {

// A file's bytes, and its name for messages.
struct Packed {
  std::string_view bytes;
  const std::string& name;
};

struct WorkbookCell {
  int column = 0;
  std::string_view text;     // Where it holds no number.
  double number = kMissing;  // For a date, the days since 1970-01-01.
  bool is_date = false;
};

struct WorkbookSheet {
  std::string name;
  bool hidden = false;
};

// Gets the cells of a row that hold something, from left to right.
using TakeRow = std::function<void(int line, std::span<const WorkbookCell> cells)>;

// The readers of binary formats. Their libraries take longer to load than a small table takes to
// read, so they live in a module beside this library (see ../../decoders). All throw InputError,
// and `limit` is on the unpacked bytes.
struct Decoders {
  std::string (*gunzip)(Packed file, std::int64_t limit);
  std::vector<std::string> (*zip_members)(Packed file);
  std::string (*unzip)(Packed file, const std::string& member, std::int64_t limit);
  std::vector<WorkbookSheet> (*workbook_sheets)(Packed file);
  void (*read_worksheet)(Packed file, int sheet, const TakeRow& take);
  DataTable (*read_stata)(Packed file, const std::string& encoding);
  DataTable (*read_spss)(Packed file, const std::string& encoding);
};

// Loads the module at the first call.
const Decoders& decoders();

}  // namespace opinfer::io
