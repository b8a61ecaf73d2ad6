#include "simulators.hpp"

#include <set>

#include "layout.hpp"
#include "moments.hpp"
#include "side_columns.hpp"
#include "text/names.hpp"
#include "where.hpp"

namespace opinfer::io {
namespace {

// None where the cell is no list of values.
std::vector<std::string_view> list_items(std::string_view cell) {
  if (!cell.starts_with('[') || !cell.ends_with(']')) return {};
  constexpr std::string_view kBetween = ", \t\r\n";
  std::vector<std::string_view> items;
  cell = cell.substr(1, cell.size() - 2);
  for (std::size_t at = 0; (at = cell.find_first_not_of(kBetween, at)) != std::string_view::npos;) {
    items.push_back(cell.substr(at, cell.find_first_of(kBetween, at) - at));
    at += items.back().size();
  }
  return items;
}

int column_of_lists(const Sheet& sheet, const TableOptions& options) {
  if (!options.agent.empty() || options.transpose) return kNoColumn;
  const std::vector<int> named = sheet.columns(options.opinion, "--opinion");
  const std::vector<int> ignored = sheet.columns(options.ignore, "--ignore");
  std::vector<int> lists;
  for (int c = 0; c < sheet.width(); ++c) {
    // Beside a column of agents, a list is more likely one agent's neighbours.
    if (named.empty() && is_agent_word(sheet.name(c))) return kNoColumn;
    const bool wanted =
        named.empty() ? std::ranges::count(ignored, c) == 0 : named == std::vector{c};
    const std::vector<std::string_view> items = list_items(sheet.cell(sheet.rows()[0], c));
    if (wanted && items.size() > 1 && std::ranges::all_of(items, is_value)) lists.push_back(c);
  }
  if (lists.size() > 1) {
    refuse("{}: {} and {} both hold lists; name that of the opinions with --opinion", sheet.file(),
           sheet.title(lists[0]), sheet.title(lists[1]));
  }
  if (lists.empty()) return kNoColumn;
  const std::string_view reporter = sheet.name(lists[0]);
  if (sheet.name(0) == kNetLogoRun && reporter.find("] of ") != std::string_view::npos &&
      reporter.find("sort") == std::string_view::npos &&
      reporter.find("(list ") == std::string_view::npos) {
    refuse(
        "{}: NetLogo lists the agents of {} in a new random order at each step; run it again with "
        "a reporter such as 'map [t -> [opinion] of t] sort turtles'",
        sheet.file(), sheet.title(lists[0]));
  }
  return lists[0];
}

std::set<int> key_columns_of(const Sheet& sheet, const TableOptions& options) {
  Layout layout;
  std::vector<int> named = find_side_columns(sheet, options, layout);
  std::set<int> keys(named.begin(), named.end());
  for (const int c : sheet.columns(options.trajectory, "--trajectory")) keys.insert(c);
  for (const std::string& text : options.where) {
    keys.insert(sheet.column(parse_condition(text).column, "--where"));
  }
  if (!options.time.empty() && options.time != "none")
    keys.insert(sheet.column(options.time, "--time"));
  for (int c = 0; c < sheet.width(); ++c) {
    const std::string_view name = sheet.name(c);
    if ((options.time.empty() && (is_time_word(name) || name == kNetLogoStep)) ||
        (options.trajectory.empty() && (name == kNetLogoRun || fold(name) == "trajectory"))) {
      keys.insert(c);
    }
  }
  return keys;
}

}  // namespace

void check_simulator_output(const Cells& cells) {
  const Grid& grid = cells.grid;
  if (grid.rows() == 0 || !grid.cell(0, 0).starts_with("BehaviorSpace results")) return;
  for (int row = 0; row < grid.rows(); ++row) {
    if (grid.cell(row, 0) != kNetLogoRun) continue;
    for (int c = 1; c < grid.width(row); ++c) {
      if (grid.cell(row, c) == kNetLogoStep) return;
    }
  }
  refuse("{}: is not BehaviorSpace's table of steps; run the experiment with 'Table output'",
         cells.name);
}

std::vector<int> simulation_parameters(const Sheet& sheet) {
  std::vector<int> columns;
  for (int c = 0; c < sheet.width() && sheet.name(0) == kNetLogoRun; ++c) {
    if (sheet.name(c) == kNetLogoStep) return columns;
    columns.push_back(c);
  }
  return {};
}

std::optional<Cells> with_lists_unfolded(const Sheet& sheet, TableOptions& options) {
  const int column = sheet.has_header() ? column_of_lists(sheet, options) : kNoColumn;
  if (column == kNoColumn) return std::nullopt;
  const std::set<int> keys = key_columns_of(sheet, options);
  options.opinion.clear();
  options.ignore.clear();

  const Cells& old = sheet.cells();
  Cells cells{old.name, {}, old.delimiter, old.encoding, old.encoding_guessed, true, {}, old.label};
  const std::size_t agents = list_items(sheet.cell(sheet.rows()[0], column)).size();
  limits::check(agents, limits::kAgents, sheet.file(), "agents");
  for (const int key : keys) cells.grid.add_cell(sheet.name(key));
  for (int i = 0; i < agents; ++i) cells.grid.add_cell(default_name(i));
  cells.grid.end_row(1, cells.name);
  for (const int row : sheet.rows()) {
    const std::vector<std::string_view> items = list_items(sheet.cell(row, column));
    if (items.size() != agents && !is_value(sheet.cell(row, column))) {
      refuse("{}: {} lists {}, but {} in the first row; keep the runs of one size with --where",
             sheet.place(row), sheet.title(column), counted(items.size(), "opinion"), agents);
    }
    for (const int key : keys) cells.grid.add_cell(sheet.word(row, key));
    for (const std::string_view item : items) cells.grid.add_cell(item);
    cells.grid.end_row(sheet.line(row), cells.name);
  }
  return cells;
}

}  // namespace opinfer::io
