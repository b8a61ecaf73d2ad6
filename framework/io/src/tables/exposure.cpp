#include "exposure.hpp"

#include <set>

#include "columns.hpp"

namespace opinfer::io {
namespace {

Sheet sheet_of_log(const TableOptions& options, std::vector<Warning>& warnings) {
  const TableOptions dialect{.encoding = options.encoding};
  std::vector<Cells> files = read_cells({options.exposure}, dialect, false);
  return {std::move(files[0]), dialect, warnings};
}

void sort_sources(std::vector<std::vector<Exposure>>& exposures) {
  for (std::vector<Exposure>& by_step : exposures) {
    for (Exposure& exposure : by_step) {
      for (std::vector<int>& sources : exposure) {
        std::ranges::sort(sources);
        sources.erase(std::unique(sources.begin(), sources.end()), sources.end());
      }
    }
  }
}

bool runs_one_way_only(const std::vector<std::vector<Exposure>>& exposures) {
  for (const std::vector<Exposure>& by_step : exposures) {
    for (const Exposure& exposure : by_step) {
      for (int target = 0; target < exposure.size(); ++target) {
        for (const int source : exposure[target]) {
          if (std::ranges::binary_search(exposure[source], target)) return false;
        }
      }
    }
  }
  return true;
}

}  // namespace

ExposureLog::ExposureLog(const Source& data, const TableOptions& options,
                         std::vector<Warning>& warnings)
    : options_(options), sheet_(sheet_of_log(options, warnings)) {
  limits::check(std::ssize(sheet_.rows()), limits::kEdges, sheet_.file(), "rows");
  find_columns(data);
  for (const int row : sheet_.rows()) {
    if (sheet_.is_bare(row)) continue;
    for (const int column : {time_, source_, target_}) {
      if (column == kNoColumn || !sheet_.cell(row, column).empty()) continue;
      refuse("{}: {} is empty; fill it in, or take the row out", sheet_.place(row),
             sheet_.title(column));
    }
    rows_[group_ == kNoColumn ? "" : as_name(sheet_.word(row, group_))].push_back(row);
  }
}

void ExposureLog::find_columns(const Source& data) {
  if (!sheet_.has_header() && sheet_.width() == 3) {
    time_ = 0;
    source_ = 1;
    target_ = 2;
    return;
  }
  std::vector<bool> used(sheet_.width());
  const auto take = [&](std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) {
      for (int c = 0; c < sheet_.width() && !name.empty(); ++c) {
        if (used[c] || fold(sheet_.name(c)) != fold(name)) continue;
        used[c] = true;
        return c;
      }
    }
    return kNoColumn;
  };
  const auto in_data = [&](int c) { return c == kNoColumn ? "" : data.sheet.name(c); };
  source_ = take({"source", "from", "sender"});
  target_ = take({"target", "to", "receiver"});
  if (source_ == kNoColumn || target_ == kNoColumn) {
    refuse(
        "{}: an exposure log needs the header time,source,target, where the target saw the source",
        sheet_.file());
  }
  if (!options_.group.empty()) group_ = take({in_data(data.layout.group), "group", options_.group});
  for (const int column : data.layout.trajectory) trajectory_.push_back(take({in_data(column)}));
  if (trajectory_.empty() || std::ranges::count(trajectory_, kNoColumn) > 0) {
    for (const int column : trajectory_) {
      if (column != kNoColumn) used[column] = false;
    }
    trajectory_ = {take({"trajectory"})};
    std::erase(trajectory_, kNoColumn);
  }
  time_ = take({in_data(data.layout.time), "time"});
  for (int c = 0; c < sheet_.width() && time_ == kNoColumn; ++c) {
    if (!used[c] && is_time_word(sheet_.name(c))) time_ = take({sheet_.name(c)});
  }
  // Rows that such a column keeps apart would otherwise hold for all times or all groups.
  for (int c = 0; c < sheet_.width(); ++c) {
    const bool in_the_data = !sheet_.name(c).empty() && data.sheet.has_column(sheet_.name(c));
    if (used[c] || is_index(sheet_, c) || (time_ != kNoColumn && !in_the_data)) continue;
    std::vector<int> key = trajectory_;
    if (group_ != kNoColumn) key.push_back(group_);
    if (sheet_.rows().size() == 1 || !tells_rows_apart(sheet_, c, key)) continue;
    refuse(
        "{}: {} has no part in an exposure log; call it 'time' or 'trajectory' if it is that, and "
        "otherwise take it out",
        sheet_.file(), sheet_.title(c));
  }
}

std::vector<std::vector<Exposure>> ExposureLog::of(const std::string& group, const Records& records,
                                                   const std::vector<std::string>& agents,
                                                   const Timeline& timeline,
                                                   const std::vector<Course>& courses,
                                                   std::vector<Warning>& warnings) const {
  static const std::vector<int> no_rows;
  const auto own = rows_.find(group_ == kNoColumn ? "" : group);
  const std::vector<int>& rows = own == rows_.end() ? no_rows : own->second;

  Names times;
  std::vector<int> first_rows;
  for (const int row : rows) {
    if (time_ != kNoColumn && times.add(sheet_.cell(row, time_)) == first_rows.size()) {
      first_rows.push_back(row);
    }
  }
  const std::vector<double> positions = timeline.positions_of(
      times.all(), [&](int k) { return sheet_.place(first_rows[k]); }, options_.date_order);
  if (const auto odd = std::ranges::find_if(positions, is_missing); odd != positions.end()) {
    const int k = static_cast<int>(odd - positions.begin());
    refuse("{}: the time '{}' is not of the kind of the data's times, {}; write it as they are",
           sheet_.place(first_rows[k]), printable(times[k]), list_names(records.times.all()));
  }

  Names known;
  for (const std::string& agent : agents) known.add(agent);
  std::map<std::string, std::vector<int>> discussions;  // By what the log calls them.
  std::vector<std::vector<Exposure>> exposures;
  for (int k = 0; k < courses.size(); ++k) {
    const Discussion& discussion = records.discussions[k];
    discussions[trajectory_.empty() ? "" : discussion.name].push_back(k);
    if (!trajectory_.empty() && discussion.name_in_file != discussion.name) {
      discussions[discussion.name_in_file].push_back(k);
    }
    exposures.emplace_back(time_ == kNoColumn ? 1 : courses[k].steps.back() + 1,
                           Exposure(agents.size()));
  }

  Names strangers;
  std::int64_t used = 0;
  for (const int row : rows) {
    const std::string source_name = as_name(sheet_.word(row, source_));
    const std::string target_name = as_name(sheet_.word(row, target_));
    const int source = known.find(source_name);
    const int target = known.find(target_name);
    if ((source < 0) != (target < 0)) strangers.add(source < 0 ? source_name : target_name);
    if (source < 0 || target < 0 || source == target) continue;
    std::vector<std::string> parts;
    parts.reserve(trajectory_.size());
    for (const int column : trajectory_) parts.push_back(as_name(sheet_.word(row, column)));
    for (const int k : discussions[fmt::format("{}", fmt::join(parts, "/"))]) {
      const int step = time_ == kNoColumn
                           ? 0
                           : timeline.step_at(positions[times.find(sheet_.cell(row, time_))],
                                              courses[k].times, courses[k].steps);
      if (step < 0) continue;
      exposures[k][step][target].push_back(source);
      if (options_.mutual) exposures[k][step][source].push_back(target);
      limits::check(++used, limits::kOpinions, sheet_.file(), "exposures over all trajectories");
    }
  }
  sort_sources(exposures);

  if (used == 0 && options_.group.empty()) {
    refuse(
        "{}: no row fits the data, whose agents are {} and whose times are {}; write names, times "
        "and trajectories as they are there",
        sheet_.file(), list_names(agents), list_names(records.times.all()));
  }
  if (strangers.size() > 0) {
    warnings.push_back(
        {"unknown_in_exposure", fmt::format("{}: left out the rows of {}, who have no opinions.",
                                            sheet_.file(), list_names(strangers.all()))});
  }
  if (used > 0 && runs_one_way_only(exposures)) {
    warnings.push_back({"one_way_exposure",
                        fmt::format("{}: only targets are taken to have seen their sources; if "
                                    "each row is a meeting, give --mutual.",
                                    sheet_.file())});
  }
  return exposures;
}

}  // namespace opinfer::io
