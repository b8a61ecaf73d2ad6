#include "records.hpp"

#include <map>
#include <tuple>

#include "text/numbers.hpp"

namespace opinfer::io {
namespace {

// A key keeps its parts apart with a character that no text holds; a name shows them with '/'.
std::string trajectory_key(const Source& source, int row) {
  std::string key;
  for (const int column : source.layout.trajectory) {
    key += as_name(source.sheet.word(row, column));
    key += '\0';
  }
  return key;
}

std::string trajectory_name(std::string key) {
  if (!key.empty()) key.pop_back();
  std::ranges::replace(key, '\0', '/');
  return key;
}

std::string required_name(const Sheet& sheet, int row, int column) {
  std::string name = as_name(sheet.word(row, column));
  if (name.empty()) {
    refuse(
        "{}: has an opinion, but {} is empty; fill it in, or leave such rows out with --where "
        "COL!=",
        sheet.place(row), sheet.title(column));
  }
  return name;
}

bool holds_one_time(const KeyedSource& source) {
  if (source.layout.columns_are_times()) return source.column_keys.size() == 1;
  return std::ranges::all_of(
      source.records, [&](const Record& record) { return record.time == source.records[0].time; });
}

}  // namespace

Records::Records(std::vector<Source> files, const Codebook& meanings) : codebook(meanings) {
  sources.reserve(files.size());
  for (Source& file : files) {
    sources.push_back({std::move(file)});
    key_columns(sources.back());
    key_rows(sources.back());
    if (sources.back().records.empty())
      refuse("{}: holds no opinions", sources.back().sheet.file());
  }
  join_files_of_one_time();
  find_conditions();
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

void Records::key_columns(KeyedSource& source) {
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

void Records::key_rows(KeyedSource& source) {
  const Sheet& sheet = source.sheet;
  const Layout& layout = source.layout;
  const bool rows_are_times = layout.kind == Layout::Kind::kWide && layout.time == kNoColumn &&
                              layout.trajectory.empty() && layout.topic == kNoColumn;
  const auto is_empty = [&](int row, int column) {
    return column != kNoColumn && sheet.cell(row, column).empty();
  };
  Names keys;
  std::map<std::tuple<int, int, int>, int> rows_so_far;  // By discussion, topic and agent.

  source.records.reserve(sheet.rows().size());
  for (const int row : sheet.rows()) {
    const bool unplaced =
        (layout.time != kNoColumn && is_missing_mark(sheet.cell(row, layout.time))) ||
        is_empty(row, layout.agent) || is_empty(row, layout.topic);
    if (sheet.is_bare(row) ? !rows_are_times : unplaced && !has_opinion(source, row)) continue;

    Record record{.row = row, .discussion = keys.add(trajectory_key(source, row))};
    limits::check(keys.size(), limits::kSteps, sheet.file(), "trajectories", "check --trajectory");
    if (layout.topic != kNoColumn) {
      record.topic = codebook.topics.find(required_name(sheet, row, layout.topic));
    }
    const auto next_number = [&] {
      return rows_so_far[{record.discussion, record.topic, record.agent}]++;
    };
    if (layout.agent != kNoColumn) {
      record.agent = add_agent(required_name(sheet, row, layout.agent));
    } else if (layout.columns_are_times()) {
      record.agent = add_agent(default_name(next_number()));
    }
    if (layout.time != kNoColumn) {
      if (is_empty(row, layout.time)) required_name(sheet, row, layout.time);
      record.time = add_time(sheet.cell(row, layout.time), row);
    } else if (!layout.columns_are_times()) {
      record.time = add_time(std::to_string(next_number()), row);
    }
    source.records.push_back(record);
  }

  // Sorted, so that the order of the rows changes nothing.
  std::vector<int> numbers(keys.size());
  for (const int key : keys.sorted()) {
    numbers[key] = static_cast<int>(discussions.size());
    const std::string name = trajectory_name(keys[key]);
    const char* const joint = source.label.empty() || name.empty() ? "" : "/";
    discussions.push_back({fmt::format("{}{}{}", source.label, joint, name), name});
  }
  for (Record& record : source.records) record.discussion = numbers[record.discussion];
}

// Where every file holds a single time, together they are one series.
void Records::join_files_of_one_time() {
  if (sources.size() < 2 || !std::ranges::all_of(sources, holds_one_time)) return;
  const auto has_time = [](const Source& source) { return source.layout.time != kNoColumn; };
  if (times.size() < sources.size() && std::ranges::none_of(sources, has_time)) {
    name_times_after_files();
  }
  Names joined;
  for (KeyedSource& source : sources) {
    for (Record& record : source.records) {
      record.discussion = joined.add(discussions[record.discussion].name_in_file);
    }
  }
  discussions.clear();
  for (const std::string& name : joined.all()) discussions.push_back({name, name});
}

void Records::name_times_after_files() {
  times = {};
  time_places_.clear();
  for (KeyedSource& source : sources) {
    const int time = times.add(source.label);
    time_places_.push_back({time, -1});
    if (source.layout.columns_are_times()) {
      source.column_keys = {time};
    } else {
      for (Record& record : source.records) record.time = time;
    }
  }
}

void Records::find_conditions() {
  for (const KeyedSource& source : sources) {
    const int column = source.layout.condition;
    if (column == kNoColumn) continue;
    for (const Record& record : source.records) {
      const std::string here = as_name(source.sheet.word(record.row, column));
      std::string& condition = discussions[record.discussion].condition;
      if (condition.empty()) condition = here;
      if (here.empty() || here == condition) continue;
      refuse(
          "{}: the condition is '{}', but '{}' in other rows of the same trajectory; if that "
          "column tells discussions apart, name it with --trajectory too, and if it is a "
          "treatment of single agents, name it with --input instead",
          source.place(record.row, column), printable(here), printable(condition));
    }
  }
  const Source& first = sources[0];
  for (const Discussion& discussion : discussions) {
    if (first.layout.condition == kNoColumn || !discussion.condition.empty()) continue;
    refuse(
        "{}: {} is empty throughout the trajectory '{}'; fill it in, or leave those rows out with "
        "--where COL!=",
        first.sheet.file(), first.sheet.title(first.layout.condition), printable(discussion.name));
  }
}

bool Records::has_opinion(const Source& source, int row) const {
  return std::ranges::any_of(source.layout.values, [&](int column) {
    return !codebook.answers.is_blank(source, row, column);
  });
}

}  // namespace opinfer::io
