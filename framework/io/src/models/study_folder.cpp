#include <algorithm>
#include <cctype>
#include <set>

#include "opinfer/core/check.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/output.hpp"
#include "opinfer/io/stored_study.hpp"
#include "text/strings.hpp"

namespace opinfer {
namespace io::study_folder {
namespace {

constexpr const char* kStudyFile = "study.json";
constexpr std::size_t kLongestFolderName = 80;

std::string plain_name(std::string name) {
  for (char& c : name) {
    const bool plain = (c >= '0' && c <= '9') || ((c | ' ') >= 'a' && (c | ' ') <= 'z') || c == '-';
    if (!plain) c = '_';
  }
  return name.empty() ? "all" : name.substr(0, kLongestFolderName);
}

// A row for each measure, after the cells that say whose it is.
void add_measure_rows(CsvWriter& csv, const std::vector<std::string>& whose,
                      const Measures& measures) {
  const auto add = [&](const std::string& name, const std::optional<Measure>& measure) {
    if (!measure) return;
    const Range interval = measure->interval.value_or(Range{kMissing, kMissing});
    for (const std::string& cell : whose) csv.text(cell);
    csv.text(name).number(measure->estimate).number(interval.low).number(interval.high);
    csv.number(measure->p_value).end_row();
  };
  add("weight_on_others", measures.weight_on_others);
  add("pull_to_mean", measures.pull_to_mean);
  add("modelled_weight", measures.modelled_weight);
  for (const auto& [rule, share] : measures.rule_shares) add("share_" + rule, share);
}

std::string conditions_csv(const StoredStudy& stored) {
  CsvWriter csv({"condition", "measure", "estimate", "low", "high", "p_value"});
  for (const ConditionResult& condition : stored.conditions) {
    csv.text(condition.name).text("influence").text("").text("").text("");
    csv.number(condition.influence.p_value).end_row();
    add_measure_rows(csv, {condition.name}, condition.measures);
  }
  return csv.str();
}

std::string differences_csv(const StoredStudy& stored) {
  CsvWriter csv({"first", "second", "measure", "estimate", "low", "high", "p_value"});
  for (const ConditionDifference& difference : stored.differences) {
    add_measure_rows(csv, {difference.first, difference.second}, difference.measures);
  }
  return csv.str();
}

std::string groups_csv(const StoredStudy& stored) {
  CsvWriter csv({"group", "condition", "folder", "agents", "trajectories", "edges", "sure_edges",
                 "pull_to_mean", "modelled_weight", "p_value"});
  for (const GroupResult& group : stored.groups) {
    csv.text(group.name).text(group.condition).text(group_path(group).generic_string());
    csv.integer(group.agents).integer(group.trajectories).integer(group.edges);
    csv.integer(group.sure_edges).number(group.pull_to_mean).number(group.modelled_weight);
    csv.number(group.p_value).end_row();
  }
  return csv.str();
}

// The groups' tables of this name, one below the other, with every column that any of them has.
// Empty where no group has the table.
std::string stacked_csv(const std::filesystem::path& folder, const StoredStudy& stored,
                        const std::string& name) {
  std::vector<std::string> columns;
  std::vector<std::pair<const GroupResult*, std::vector<std::vector<std::string>>>> tables;
  for (const GroupResult& group : stored.groups) {
    const std::filesystem::path file = folder / group_path(group) / name;
    if (!exists(file)) continue;
    tables.emplace_back(&group, parse_csv(read_text(file).content, file.string()));
    for (const std::string& column : tables.back().second.front()) {
      if (std::ranges::count(columns, column) == 0) columns.push_back(column);
    }
  }
  if (tables.empty()) return "";
  CsvWriter csv;
  csv.text("group").text("condition").row(columns);
  for (const auto& [group, rows] : tables) {
    const std::vector<std::string>& header = rows.front();
    for (std::size_t row = 1; row < rows.size(); ++row) {
      csv.text(group->name).text(group->condition);
      for (const std::string& column : columns) {
        const std::size_t place = std::ranges::find(header, column) - header.begin();
        csv.text(place < rows[row].size() ? rows[row][place] : "");
      }
      csv.end_row();
    }
  }
  return csv.str();
}

}  // namespace
}  // namespace io::study_folder

void name_group_folders(std::vector<GroupResult>& groups) {
  using namespace io::study_folder;
  ByName<int> conditions;
  for (const GroupResult& group : groups) ++conditions[group.name];
  std::set<std::string> taken;  // In small letters, since some file systems know no others.
  const auto take = [&](std::string name) {
    for (char& c : name) c = static_cast<char>(std::tolower(c));
    return taken.insert(name).second;
  };
  for (GroupResult& group : groups) {
    group.folder = plain_name(group.name);
    if (conditions[group.name] > 1) group.folder = plain_name(group.folder + "-" + group.condition);
    const std::string stem = group.folder.substr(0, kLongestFolderName - 10);
    for (int copy = 2; !take(group.folder); ++copy) group.folder = fmt::format("{}-{}", stem, copy);
  }
}

std::filesystem::path group_path(const GroupResult& group) {
  OPINFER_CHECK(!group.folder.empty());
  return std::filesystem::path("groups") / group.folder;
}

const std::vector<std::string>& study_files() {
  static const std::vector<std::string> names = {
      "study.json", "conditions.csv", "differences.csv",       "groups.csv",
      "agents.csv", "edges.csv",      "edge_probabilities.csv"};
  return names;
}

bool holds_study(const std::filesystem::path& folder) {
  std::error_code error;
  return exists(folder / io::study_folder::kStudyFile, error);
}

void save_study(const std::filesystem::path& folder, const StudyResults& results) {
  using namespace io::study_folder;
  const StoredStudy& stored = results.stored;
  OPINFER_CHECK(results.models.size() == stored.groups.size());
  for (int k = 0; k < stored.groups.size(); ++k) {
    const Results& model = results.models[k];
    save_results(folder / group_path(stored.groups[k]), model.stored, model.panel.value());
  }
  write_file(folder / "conditions.csv", conditions_csv(stored));
  write_file(folder / "differences.csv", differences_csv(stored));
  write_file(folder / "groups.csv", groups_csv(stored));
  for (const char* name : {"agents.csv", "edges.csv", "edge_probabilities.csv"}) {
    const std::string table = stacked_csv(folder, stored, name);
    if (!table.empty()) write_file(folder / name, table);
  }
  write_file(folder / kStudyFile, study_json(stored));
}

StoredStudy load_stored_study(const std::filesystem::path& folder) {
  if (!holds_study(folder)) {
    io::refuse("{}: holds no study.json; name a folder that `opinfer learn --group` wrote",
               folder.string());
  }
  return parse_study_json(read_text(folder / io::study_folder::kStudyFile));
}

StudyResults load_study(const std::filesystem::path& folder) {
  StudyResults results{load_stored_study(folder)};
  for (const GroupResult& group : results.stored.groups) {
    results.models.push_back(load_results(folder / group_path(group)));
  }
  return results;
}

const GroupResult& find_group(const StoredStudy& stored, std::string_view group,
                              std::string_view condition) {
  std::vector<std::string> names;
  for (const GroupResult& one : stored.groups) {
    if (names.empty() || names.back() != one.name) names.push_back(one.name);
  }
  if (group.empty() && names.size() != 1) {
    io::refuse("the study has {} groups; choose one with --group, such as '{}'", names.size(),
               printable(names.at(0)));
  }
  const GroupResult* found = nullptr;
  std::vector<std::string> conditions;
  for (const GroupResult& one : stored.groups) {
    if (!group.empty() && one.name != group) continue;
    conditions.push_back(one.condition);
    if (condition.empty() || one.condition == condition) found = &one;
  }
  if (found != nullptr) return *found;
  if (!conditions.empty()) {
    io::refuse("the group '{}' did not meet the condition '{}'; {}", printable(group),
               printable(condition), suggest(condition, conditions));
  }
  const auto unusable = std::ranges::find(stored.unusable, group, &UnusableGroup::name);
  if (unusable != stored.unusable.end()) {
    io::refuse("the group '{}' was left out of the study: {}", printable(group), unusable->reason);
  }
  io::refuse("the study has no group '{}'; {}", printable(group), suggest(group, names));
}

}  // namespace opinfer
