#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/io/results.hpp"
#include "opinfer/io/study.hpp"

// What was learned from a study, and the folder that holds it. See docs/studies.md.
namespace opinfer {

inline constexpr int kStudyFormatVersion = 1;

struct Measure {
  double estimate = 0;
  std::optional<Range> interval;  // Central 90%. It takes several groups.
  std::optional<double> p_value;  // Two-sided, for a true value of 0.

  bool operator==(const Measure&) const = default;
};

// Of one condition, or the difference of two. Each is empty where the study cannot give it.
struct Measures {
  std::optional<Measure> weight_on_others;  // See StoredStudy::weight_across_groups.
  // The share of the gap to the group's mean that the first step closes, for whatever reason.
  std::optional<Measure> pull_to_mean;
  std::optional<Measure> modelled_weight;  // The weight on others in the groups' own models.
  ByName<Measure> rule_shares;

  bool operator==(const Measures&) const = default;
};

// The test of the null that nobody under a condition influences anybody.
struct ConditionVerdict {
  enum class Method : std::int8_t {
    kNone,
    kMixedGroups,    // The real groups against people from different groups, put together.
    kFirstAnswers,   // Whether people follow what their own group happened to say first.
    kGroupVerdicts,  // The groups' own verdicts, combined.
  };

  std::optional<double> p_value;
  Method method = Method::kNone;
  int resamples = 0;
  // Whether an outside cause that differs from group to group could explain the finding too.
  bool may_be_source = false;

  bool found() const { return p_value && *p_value <= 0.05; }
  bool operator==(const ConditionVerdict&) const = default;
};

struct ConditionResult {
  std::string name;
  int groups = 0;
  int agents = 0;
  ConditionVerdict influence;
  Measures measures;
  // By round, the standard deviation of opinions within a group, with 1 for the first round.
  std::vector<double> spread;
  std::vector<double> mixed_spread;  // The same in mixed groups; empty where there are none.

  bool operator==(const ConditionResult&) const = default;
};

struct ConditionDifference {
  std::string first;
  std::string second;
  Measures measures;  // The first's less the second's.

  bool operator==(const ConditionDifference&) const = default;
};

// One group under one condition, which has a model of its own.
struct GroupResult {
  std::string name;
  std::string condition;
  std::string folder;  // The model lies in groups/FOLDER.
  int agents = 0;
  int trajectories = 0;
  int edges = 0;       // Each direction counts.
  int sure_edges = 0;  // Those with a probability of 0.9 or more.
  std::optional<double> pull_to_mean;
  std::optional<double> modelled_weight;
  std::optional<double> p_value;  // Of the group's own verdict.

  bool operator==(const GroupResult&) const = default;
};

// The content of study.json.
struct StoredStudy {
  std::vector<ConditionResult> conditions;
  std::vector<ConditionDifference> differences;
  std::vector<GroupResult> groups;
  std::vector<UnusableGroup> unusable;
  std::vector<Warning> warnings;
  // Whether weight_on_others compares groups on the same questions, or is the modelled weight.
  bool weight_across_groups = false;
  bool pooled = false;  // Whether groups were learned under priors from the others.
  bool finished = true;
  std::vector<std::string> files;
  std::string strategy;
  std::vector<std::string> rules;
  std::uint64_t seed = 0;
  std::string opinfer_version;
};

struct StudyResults {
  StoredStudy stored;
  std::vector<Results> models;  // One for each of stored.groups, with its panel.
};

// One or two plain sentences.
std::string verdict(const ConditionVerdict& influence);

std::string study_json(const StoredStudy& stored);
StoredStudy parse_study_json(const Text& text);  // Throws InputError.

// Gives each group a GroupResult::folder that is safe and its own on any file system.
void name_group_folders(std::vector<GroupResult>& groups);
// From the study's folder: "groups/FOLDER".
std::filesystem::path group_path(const GroupResult& group);

// The names of the files that save_study writes beside groups/.
const std::vector<std::string>& study_files();
bool holds_study(const std::filesystem::path& folder);

// Writes each group's folder, the tables and, last, study.json. To be rid of an earlier study's
// groups, call OutputFolder::clear first.
void save_study(const std::filesystem::path& folder, const StudyResults& results);

// These throw InputError. The first reads study.json alone.
StoredStudy load_stored_study(const std::filesystem::path& folder);
StudyResults load_study(const std::filesystem::path& folder);

// An empty `group` will do where there is only one. An empty `condition` is the last that the group
// is listed under. Throws InputError with the nearest name.
const GroupResult& find_group(const StoredStudy& stored, std::string_view group,
                              std::string_view condition = {});

}  // namespace opinfer
