#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "opinfer/commands/console.hpp"
#include "opinfer/commands/json_output.hpp"
#include "opinfer/experiment/problem.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/inspection.hpp"
#include "shared/setting_flags.hpp"

namespace opinfer::cli {
namespace {

constexpr int kInspectedAlike = 10;  // Rows of one kind that are shown.

std::vector<Flag> inspect_flags() {
  std::vector<Flag> flags = setting_flags({"data.", "graph_files."});
  flags.insert(flags.begin() + 1,
               {"--as-graph", "", "Read the files as graphs, whatever their names"});
  return flags;
}

bool is_named_like_a_graph(const std::filesystem::path& file) {
  std::string ending = (file.extension() == ".gz" ? file.stem() : file).extension();
  for (char& letter : ending)
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return std::set<std::string>{".graphml", ".gml",     ".net",      ".paj",
                               ".mtx",     ".adjlist", ".edgelist", ".ncol"}
      .contains(ending);
}

void say_graph(const std::filesystem::path& file, const Configuration& configuration) {
  const NetworkData data = read_network(file, graph_options(configuration));
  const Network& network = data.network;
  say(fmt::format("{} ({}): {}.", file.string(),
                  graph_format_names()[static_cast<int>(data.format)], describe(data)));
  std::vector<std::vector<std::string>> rows = {{"source", "target", "sign", "weight"}};
  for (const Edge& edge : network.edges) {
    if (!data.directed && edge.source > edge.target) continue;
    if (rows.size() > kInspectedAlike) break;
    rows.push_back({printable(network.names[edge.source]), printable(network.names[edge.target]),
                    edge.sign < 0 ? "-" : "+", number_text(edge.weight.value_or(kMissing))});
  }
  say_table(rows);
  for (const Warning& warning : data.warnings) warn(warning.message);
}

void say_columns(const Inspection& inspection) {
  constexpr std::size_t kAllShown = 30;
  std::vector<std::vector<std::string>> rows = {{"column", "role", "holds"}};
  std::map<std::string, int> seen;
  for (const InspectedColumn& column : inspection.columns) {
    if (inspection.columns.size() > kAllShown && ++seen[column.role] > kInspectedAlike) continue;
    rows.push_back({column.name, column.role.empty() ? "?" : column.role, column.content});
  }
  for (const auto& [role, count] : seen) {
    if (count <= kInspectedAlike) continue;
    rows.push_back(
        {fmt::format("{} more", count - kInspectedAlike), role.empty() ? "?" : role, ""});
  }
  say(inspection.file);
  say_table(rows);
  say();
}

void say_counts(const StudyData& data) {
  const std::vector<StudyGroup>& groups = data.study.groups;
  if (groups.size() > 1) say(counted(groups.size(), "group") + ":");
  for (std::size_t k = 0; k < std::min<std::size_t>(groups.size(), kInspectedAlike); ++k) {
    say(groups.size() == 1
            ? describe(data.notes[k].summary)
            : fmt::format("  {}: {}", printable(groups[k].name), describe(data.notes[k].summary)));
  }
  if (groups.size() > kInspectedAlike)
    say(fmt::format("  and {} more", groups.size() - kInspectedAlike));
  std::map<std::string, int> conditions;
  for (const StudyGroup& group : groups) {
    for (const Trajectory& trajectory : group.panel.trajectories) {
      if (!trajectory.condition.empty()) ++conditions[trajectory.condition];
    }
  }
  for (const auto& [name, count] : conditions) {
    say(fmt::format("Condition '{}': {}", printable(name),
                    counted(count, "trajectory", "trajectories")));
  }
  say("Opinions: " + describe_opinions(data.study));
  for (const std::string& line : describe_extras(groups[0].panel)) say(line);
}

// Of the groups' warnings, the first of each kind.
void say_reading_warnings(const StudyData& data) {
  for (const Warning& warning : data.warnings) warn(warning.message);
  for (const UnusableGroup& group : data.unusable) {
    warn(fmt::format("Group '{}' cannot be used: {}", printable(group.name), group.reason));
  }
  std::set<std::string> kinds;
  for (std::size_t k = 0; k < data.notes.size(); ++k) {
    const std::string& group = data.study.groups[k].name;
    for (const Warning& warning : data.notes[k].warnings) {
      if (!kinds.insert(warning.code).second) continue;
      warn(group.empty()
               ? warning.message
               : fmt::format("In group '{}', for one: {}", printable(group), warning.message));
    }
  }
}

void say_command(const Inspection& inspection, const Configuration& configuration) {
  const auto command = [&](const TableOptions& options) {
    std::vector<std::string> words = {"  opinfer learn"};
    for (const std::filesystem::path& file : configuration.files) {
      words.push_back(shell_word(
          file != "-" && file.string().starts_with('-') ? ("." / file).string() : file.string()));
    }
    if (options != TableOptions{}) words.push_back(table_flags(options));
    say(fmt::format("{} --out learned", fmt::join(words, " ")));
  };
  say();
  say(inspection.doubts.empty() ? "To learn from it:"
                                : "If that reading is right, learn from it with:");
  command(inspection.options);
  std::set<double> codes;
  for (const StudyData::Notes& notes : inspection.data.notes) {
    codes.insert(notes.suspicious_codes.begin(), notes.suspicious_codes.end());
  }
  if (codes.empty()) return;
  TableOptions without = inspection.options;
  for (const double code : codes) without.missing.push_back(number_text(code));
  say("or, if the suspicious codes stand for no answer:");
  command(without);
}

void give_inspection(const Inspection& inspection) {
  CsvWriter columns({"column", "role", "holds"});
  for (const InspectedColumn& one : inspection.columns)
    columns.row({one.name, one.role, one.content});
  console().give("columns.csv", columns.str());
  console().give("settings.json", table_options_json(inspection.options));
}

int inspect_files(const Arguments& arguments) {
  const Experiment experiment = experiment_of(arguments, inspect_flags());
  const Configuration& configuration = experiment.common();
  if (arguments.has("--as-graph") ||
      std::ranges::all_of(configuration.files, is_named_like_a_graph)) {
    for (const std::filesystem::path& file : configuration.files) say_graph(file, configuration);
    return kExitDone;
  }
  const Inspection inspection = inspect_tables(configuration.files, configuration.table);
  for (const std::string& doubt : inspection.doubts) {
    say(fmt::format("As given, 'learn' would stop: {}.", doubt));
  }
  if (!inspection.doubts.empty()) say(fmt::format("With {}:", table_flags(inspection.options)));
  say_columns(inspection);
  if (console().takes_results()) give_inspection(inspection);
  if (!inspection.refusal.empty()) throw InputError(inspection.refusal);
  say_counts(inspection.data);
  const Scaling asked = inspection.options.scale;
  const std::string scale =
      describe(inspection.data.scale, asked == Scaling::kDefault ? Scaling::kAuto : asked);
  if (!scale.empty()) say("Scale: " + scale);
  say_reading_warnings(inspection.data);
  say_command(inspection, configuration);
  return kExitDone;
}

const bool kInspectAdded = add_command(
    {.name = "inspect",
     .summary = "Show how a table or a graph file would be read",
     .details =
         "It lists each column's role, the counts, the scale, suspicious codes and outliers, "
         "and ends with the 'learn' command for that reading. It takes the same flags for "
         "reading as 'learn', and writes nothing.",
     .flags = inspect_flags(),
     .examples = {"opinfer inspect survey.xlsx",
                  "opinfer inspect study.dta --group session --condition arm",
                  "opinfer inspect friends.csv --as-graph"},
     .run = inspect_files});

}  // namespace
}  // namespace opinfer::cli
