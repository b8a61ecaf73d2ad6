#include "table/records.hpp"

#include <cmath>
#include <map>

#include "table/where.hpp"
#include "text/numbers.hpp"

namespace opinfer::io {
namespace {

char find_decimal_mark(const Source& source, const TableOptions& options) {
  if (!options.decimal.empty()) return options.decimal == "comma" ? ',' : '.';
  const Sheet& sheet = source.sheet;
  DecimalVote vote;
  for (const int row : sheet.rows()) {
    for (const int column : source.layout.values)
      vote.add(sheet.cell(row, column), sheet.line(row));
    if (vote.settled()) break;
  }
  return vote.mark(sheet.file(), "give --decimal comma or --decimal point");
}

// A key keeps its parts apart with a character that no text holds; a name shows them with '/'.
std::string trajectory_key(const Source& source, int row) {
  std::string key;
  for (const int column : source.layout.trajectory) {
    key += as_name(source.sheet.cell(row, column));
    key += '\0';
  }
  return key;
}

std::string trajectory_name(std::string key) {
  if (!key.empty()) key.pop_back();
  std::ranges::replace(key, '\0', '/');
  return key;
}

}  // namespace

Records::Records(const TableOptions& options) : options_(options) {
  for (const std::string& item : options.missing) {
    for (const std::string& mark : split(item, ',')) {
      missing_marks_.push_back(mark);
      if (const std::optional<double> number = read_number(mark))
        missing_numbers_.push_back(*number);
    }
  }
}

void Records::add(const Text& text, const std::string& label, std::vector<Warning>& warnings) {
  sources.push_back({.sheet = Sheet(text, options_, warnings)});
  Source& source = sources.back();
  const std::vector<int> filtered = apply_conditions(source.sheet, options_);
  source.layout = find_layout(source.sheet, options_, filtered, warnings);
  source.decimal = find_decimal_mark(source, options_);
  key_columns(source);
  key_rows(source, label);
}

int Records::add_agent(std::string_view name) {
  const std::string& file = sources.back().sheet.file();
  limits::check(std::ssize(name), limits::kNameBytes, file, "bytes in an agent's name");
  const int agent = agents.add(name);
  limits::check(agents.size(), limits::kAgents, file, "agents",
                "check --agent and --transpose, or choose some with --where");
  return agent;
}

int Records::add_time(std::string_view label, int row) {
  const std::string& file = sources.back().sheet.file();
  limits::check(std::ssize(label), limits::kNameBytes, file, "bytes in a time");
  const int time = times.add(label);
  if (time == time_places_.size())
    time_places_.push_back({static_cast<int>(sources.size()) - 1, row});
  limits::check(times.size(), limits::kSteps, file, "steps", "choose some with --where");
  return time;
}

std::string Records::place_of_time(int time) const {
  const Place& place = time_places_[time];
  const Sheet& sheet = sources[place.source].sheet;
  return place.row < 0 ? sheet.file() + ", header" : sheet.place(place.row);
}

void Records::key_columns(Source& source) {
  const Sheet& sheet = source.sheet;
  const Layout& layout = source.layout;
  if (layout.kind == Layout::Kind::kLong) return;
  Names seen;
  for (const int column : layout.values) {
    const int index = seen.size();
    std::string name = as_name(sheet.name(column));
    if (name.empty())
      name = layout.columns_are_times() ? std::to_string(index) : default_name(index);
    if (const int twin = seen.add(name); twin != index) {
      refuse(
          "{}: columns {} and {} are both called '{}'; rename one, or leave it out with --ignore "
          "{}",
          sheet.file(), layout.values[twin] + 1, column + 1, printable(name), column + 1);
    }
    source.column_keys.push_back(layout.columns_are_times() ? add_time(name, -1) : add_agent(name));
  }
}

void Records::key_rows(Source& source, const std::string& label) {
  const Sheet& sheet = source.sheet;
  const Layout& layout = source.layout;
  const bool rows_are_times = layout.kind == Layout::Kind::kWide && layout.time == kNoColumn;
  Names keys;
  std::map<std::pair<int, int>, int> rows_so_far;  // By trajectory and agent.
  const auto required = [&](int row, int column) {
    const std::string_view cell = sheet.cell(row, column);
    if (cell.empty()) {
      refuse(
          "{}: has an opinion, but {} is empty; fill it in, or leave such rows out with --where "
          "COL!=",
          sheet.place(row), sheet.title(column));
    }
    return cell;
  };

  source.records.reserve(sheet.rows().size());
  for (const int row : sheet.rows()) {
    const bool unplaced =
        (layout.time != kNoColumn && is_missing_mark(sheet.cell(row, layout.time))) ||
        (layout.agent != kNoColumn && sheet.cell(row, layout.agent).empty());
    if (sheet.is_bare(row) ? !rows_are_times || !layout.trajectory.empty()
                           : unplaced && !has_opinion(source, row))
      continue;

    Record record{.row = row, .trajectory = keys.add(trajectory_key(source, row))};
    limits::check(keys.size(), limits::kSteps, sheet.file(), "trajectories", "check --trajectory");
    const auto next_number = [&] { return rows_so_far[{record.trajectory, record.agent}]++; };
    if (layout.agent != kNoColumn) {
      record.agent = add_agent(as_name(required(row, layout.agent)));
    } else if (layout.columns_are_times()) {
      record.agent = add_agent(default_name(next_number()));
    }
    if (layout.time != kNoColumn) {
      record.time = add_time(required(row, layout.time), row);
    } else if (!layout.columns_are_times()) {
      record.time = add_time(std::to_string(next_number()), row);
    }
    source.records.push_back(record);
  }

  // Sorted, so that the order of the rows changes nothing.
  std::vector<int> numbers(keys.size());
  for (const int key : keys.sorted()) {
    numbers[key] = static_cast<int>(trajectories.size());
    const std::string& name = names_in_file_.emplace_back(trajectory_name(keys[key]));
    trajectories.push_back(
        fmt::format("{}{}{}", label, label.empty() || name.empty() ? "" : "/", name));
  }
  for (Record& record : source.records) record.trajectory = numbers[record.trajectory];
}

void Records::join_files_of_one_time() {
  const auto has_one_time = [](const Source& source) {
    return source.layout.time != kNoColumn &&
           std::ranges::all_of(source.records, [&](const Record& record) {
             return record.time == source.records[0].time;
           });
  };
  if (sources.size() < 2 || !std::ranges::all_of(sources, has_one_time)) return;
  Names joined;
  for (Source& source : sources) {
    for (Record& record : source.records)
      record.trajectory = joined.add(names_in_file_[record.trajectory]);
  }
  trajectories = joined.all();
}

bool Records::is_missing_cell(const Source& source, std::string_view cell) const {
  if (const std::optional<double> number = read_number(cell, source.decimal)) {
    return std::ranges::count(missing_numbers_, *number) > 0;
  }
  return is_missing_mark(cell) || std::ranges::count(missing_marks_, cell) > 0;
}

bool Records::has_opinion(const Source& source, int row) const {
  return std::ranges::any_of(source.layout.values, [&](int column) {
    return !is_missing_cell(source, source.sheet.cell(row, column));
  });
}

double Records::opinion(const Source& source, int row, int column) const {
  const std::string_view cell = source.sheet.cell(row, column);
  const std::optional<double> number = read_number(cell, source.decimal);
  if ((!number || !missing_numbers_.empty()) && is_missing_cell(source, cell)) return kMissing;
  if (number && std::abs(*number) <= limits::kMagnitude) return *number;

  const std::string place =
      fmt::format("{}, {}", source.sheet.place(row), source.sheet.title(column));
  const std::string shown = printable(cell);
  if (number || is_infinity(cell)) {
    refuse(
        "{}: '{}' is infinite or beyond the limit of {:g}, and no opinion; mend it, or take it for "
        "missing with --missing='{}'",
        place, shown, limits::kMagnitude, shown);
  }
  if (read_number(cell)) {
    refuse(
        "{}: '{}' has another decimal mark than the rest of the table; use one throughout, and "
        "name it with --decimal",
        place, shown);
  }
  refuse(
      "{}: '{}' is not a number; mend it, take it for missing with --missing='{}', or, if the "
      "line is part of the header, put a # before it",
      place, shown, shown);
}

}  // namespace opinfer::io
