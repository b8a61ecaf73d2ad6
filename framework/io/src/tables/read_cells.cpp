// From files of any format to their cells.
#include "cells.hpp"
#include "formats/decoders.hpp"
#include "opinfer/io/memory_file.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

Cells worksheet_cells(const UnpackedFile& file, int index, const std::string& sheet,
                      const TableOptions& options) {
  const std::string shown = printable(sheet);
  Cells cells{.name = fmt::format("{}[{}]", file.name, shown), .encoding = "Excel", .label = shown};
  std::int64_t bytes = 0;
  const auto take = [&](int line, std::span<const WorkbookCell> row) {
    int column = 0;
    for (const WorkbookCell& cell : row) {
      for (; column < cell.column; ++column) cells.grid.add_cell("");
      limits::check(bytes += std::ssize(cell.text), limits::kFileBytes, cells.name, "bytes");
      cells.grid.add_cell(is_missing(cell.number) ? std::string(cell.text)
                                                  : cell_text(cell.number, cell.is_date, options));
      ++column;
    }
    cells.grid.end_row(line, cells.name);
  };
  decoders().read_worksheet({file.bytes, file.name}, index, take);
  return cells;
}

void add_worksheets(const UnpackedFile& file, const TableOptions& options,
                    std::vector<Cells>& all) {
  const std::vector<WorkbookSheet> sheets = decoders().workbook_sheets({file.bytes, file.name});
  std::vector<std::string> names;
  std::vector<int> shown;
  for (int k = 0; k < sheets.size(); ++k) {
    names.push_back(sheets[k].name);
    if (!sheets[k].hidden) shown.push_back(k);
  }
  // A new workbook comes with empty sheets, which are no reason to ask.
  const bool unnamed = is_one_of(file.sheet.wanted, {"", "*"});
  std::vector<int> filled;
  std::int64_t count = 0;
  for (const int k : unnamed ? shown : file.sheet.among(names, shown, file.name, "sheet")) {
    Cells cells = worksheet_cells(file, k, names[k], options);
    if (cells.grid.rows() == 0 && unnamed) continue;
    filled.push_back(k);
    if (file.sheet.wanted.empty() && filled.size() > 1) {
      filled.insert(filled.end(), std::ranges::upper_bound(shown, k), shown.end());
      break;
    }
    count += cells.grid.rows() == 0 ? 0 : std::int64_t{cells.grid.rows()} * cells.grid.width(0);
    limits::check(count, limits::kTableCells, file.name, "cells");
    all.push_back(std::move(cells));
  }
  if (unnamed) file.sheet.among(names, filled, file.name, "sheet");
}

}  // namespace

std::vector<Cells> cells_in(UnpackedFile file, const TableOptions& options) {
  std::vector<Cells> all;
  if (file.kind == FileKind::kZip) {
    add_worksheets(file, options, all);
    return all;
  }
  if (!is_one_of(file.sheet.wanted, {"", "*"})) {
    refuse("{}: is neither a workbook nor a zip archive; leave out --sheet", file.name);
  }
  if (file.kind == FileKind::kText) {
    all.push_back(cells_of(std::move(file).decoded({.encoding = options.encoding}), options));
    return all;
  }
  const bool stata = file.kind == FileKind::kStata;
  const auto read = stata ? decoders().read_stata : decoders().read_spss;
  all.push_back(cells_of(read({file.bytes, file.name}, options.encoding), options));
  all.back().encoding = stata ? "Stata" : "SPSS";
  return all;
}

std::vector<Cells> read_cells(const std::vector<std::filesystem::path>& files,
                              const TableOptions& options, bool offers_sheet) {
  std::vector<Cells> all;
  std::int64_t room = limits::kFileBytes;
  for (const std::filesystem::path& path : files) {
    const auto held = MemoryFile::find(path);
    if (const auto* table = std::get_if<DataTable>(held.get())) {
      all.push_back(cells_of(*table, options));
      continue;
    }
    RawFile raw = read_raw(path, limits::kFileBytes);
    limits::check(limits::kFileBytes - room + std::ssize(raw.bytes), limits::kFileBytes, raw.name,
                  "bytes with the files before it");
    for (UnpackedFile& file : unpack(std::move(raw), {options.sheet, offers_sheet}, room)) {
      for (Cells& cells : cells_in(std::move(file), options)) {
        if (files.size() > 1) cells.label.clear();
        all.push_back(std::move(cells));
      }
    }
  }
  return all;
}

}  // namespace opinfer::io
