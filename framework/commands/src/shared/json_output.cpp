#include "opinfer/commands/json_output.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "opinfer/core/version.hpp"
#include "opinfer/io/csv.hpp"

namespace opinfer::cli {
namespace {

using Json = nlohmann::ordered_json;

bool is_null_cell(const std::string& cell) {
  return cell.empty() || cell == "inf" || cell == "-inf";  // JSON has no infinity.
}

Json rows_of(const std::string& csv, const std::string& name) {
  const std::vector<std::vector<std::string>> cells = parse_csv(csv, name);
  Json rows = Json::array();
  for (std::size_t c = 0; !cells.empty() && c < cells[0].size(); ++c) {
    const std::string& heading = cells[0][c];
    const bool holds_numbers =
        std::ranges::count(name_columns(), heading) == 0 &&
        std::all_of(cells.begin() + 1, cells.end(), [&](const auto& row) {
          return is_null_cell(row.at(c)) || (parse_number(row[c]) && Json::accept(row[c]));
        });
    for (std::size_t r = 1; r < cells.size(); ++r) {
      const std::string& cell = cells[r].at(c);
      Json& value = rows[r - 1][heading];
      if (holds_numbers ? is_null_cell(cell) : cell.empty()) continue;
      value = holds_numbers ? Json::parse(cell) : Json(cell);
    }
  }
  return rows;
}

}  // namespace

void JsonConsole::write(Line kind, std::string_view text) {
  keep(kind, text);
  if (kind != Line::kResult) Console::write(kind, text);
}

void JsonConsole::print(const std::string& command, int status) const {
  const std::vector<std::string> errors = kept(Line::kError);
  Json document = {
      {"command", command},
      {"opinfer_version", std::string(version())},
      {"status", status},
      {"error", errors.empty() ? Json() : Json(fmt::to_string(fmt::join(errors, "; ")))},
      {"warnings", kept(Line::kWarning)},
      {"text", fmt::to_string(fmt::join(kept(Line::kResult), "\n"))}};
  for (const auto& [name, content] : given()) {
    const std::filesystem::path file = name;
    document[file.stem()] =
        file.extension() == ".csv" ? rows_of(content, name) : Json::parse(content);
  }
  std::puts(document.dump(-1, ' ', true, Json::error_handler_t::replace).c_str());
  std::fflush(stdout);
}

std::string table_options_json(const TableOptions& options) {
  Json object = Json::object();
  for (const TableKey& key : table_keys()) {
    const std::vector<std::string> values = table_option(options, key.name);
    if (values.empty()) continue;
    object[key.name] = key.kind == TableKey::Kind::kFlag   ? Json(values[0] == "true")
                       : key.kind == TableKey::Kind::kList ? Json(values)
                                                           : Json(values[0]);
  }
  return object.dump(-1, ' ', false, Json::error_handler_t::replace);
}

const std::vector<std::string>& name_columns() {
  static const std::vector<std::string> names = {
      "agent", "case",   "column", "condition", "default",  "first",  "folder", "group",
      "name",  "second", "source", "state",     "strategy", "target", "topic",  "trajectory"};
  return names;
}

}  // namespace opinfer::cli
