#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/error.hpp"
#include "opinfer/core/estimate.hpp"
#include "opinfer/core/panel.hpp"
#include "opinfer/io/scaling.hpp"
#include "opinfer/io/text.hpp"

namespace opinfer {

// How to read a table. Whatever is left empty is found from the file. A column is given by its
// name, in any letter case, or by its position from 1.
struct TableOptions {
  std::string time;
  std::string agent;
  std::vector<std::string> opinion;  // Several columns are successive rounds.
  std::vector<std::string> trajectory;
  std::vector<std::string> where;   // COL=VALUE, COL!=VALUE or COL=LOW..HIGH
  std::vector<std::string> ignore;  // Columns that are neither agents nor rounds.
  bool transpose = false;           // A row is an agent, and a column a time.
  Scaling scale = Scaling::kDefault;

  std::string encoding;
  std::string delimiter;                // comma, semicolon, tab, space, or one character
  std::string decimal;                  // point or comma
  std::string header;                   // yes, no, or the number of its line
  std::string date_order;               // dmy or mdy
  std::string duplicates;               // error, first, last or mean
  std::string time_step;                // A number, a period such as "2 weeks", or "next".
  std::vector<std::string> time_order;  // Successive labels, where they have no order of their own.
  std::vector<std::string> missing;     // Further marks of a missing opinion, such as -99.

  // Where rounds are columns, an input is one column, or the stem of one column for each round.
  std::vector<std::string> input;
  std::vector<std::string> trait;
  std::string topic;
  std::vector<std::string> levels;  // Numbers, LOW..HIGH, words from low to high, or WORD=NUMBER.
  bool unordered = false;           // The answers are states such as red and blue.
  std::string group;                // See read_study. "file" makes each file a group.
  std::string condition;
  std::string exposure;        // The path of a log of time, source and target.
  bool mutual = false;         // Each row of that log holds both ways.
  bool carry_forward = false;  // An opinion stands until the agent's next.
  std::string sheet;           // Of a workbook, or a file in an archive.
  std::string scale_bounds;    // See choose_scale.

  bool operator==(const TableOptions&) const = default;
};

// One field of TableOptions as users see it, so that flags, YAML keys and help share one list.
struct TableKey {
  enum class Kind : std::int8_t { kFlag, kText, kList, kFile };

  std::string name;  // The YAML key; the flag has '-' for '_'.
  Kind kind = Kind::kText;
  std::string value_name;  // For help, such as COL.
  std::string help;
  std::vector<std::string> choices;  // Empty allows any text.
};

const std::vector<TableKey>& table_keys();

// Sets a field from text as the user typed it ("true" or "false" for a flag); a list grows by one
// item. Don't split at commas: read_panel does, where no column has the whole name. Throws
// InputError on an unknown key or a bad value.
void set_table_option(TableOptions& options, std::string_view key, std::string_view value);

// The values that set_table_option needs to bring `key` from its default to where it stands.
std::vector<std::string> table_option(const TableOptions& options, std::string_view key);

// The options that are set, as flags that can be pasted into a shell.
std::string table_flags(const TableOptions& options);

// Thrown where a table can be read in several ways, and one of them is the most likely.
class LayoutDoubt : public InputError {
 public:
  LayoutDoubt(const std::string& message, const TableOptions& options)
      : InputError(message), likely_(std::make_shared<const TableOptions>(options)) {}

  // What to add to the options for that reading.
  const TableOptions& likely() const { return *likely_; }

 private:
  std::shared_ptr<const TableOptions> likely_;  // An exception must copy without throwing.
};

// Times at which nobody was observed.
struct Gap {
  std::string trajectory;
  std::string first;
  std::string last;
  int steps = 0;  // The number of missing times.

  bool operator==(const Gap&) const = default;
};

// What was read.
struct ReadSummary {
  std::vector<std::string> files;
  std::string layout;     // "wide", "long", "rounds as columns" or "agents as rows"
  std::string encoding;   // Or the format, where it is not text.
  std::string delimiter;  // Empty then.
  int agents = 0;
  int steps = 0;  // Pairs of successive times, neither in a gap, over all trajectories.
  int trajectories = 0;
  std::int64_t missing_cells = 0;  // Outside the gaps.
  std::vector<Gap> gaps;

  bool operator==(const ReadSummary&) const = default;
};

struct PanelData {
  Panel panel;  // Scaled as the options ask.
  ReadSummary summary;
  std::vector<Warning> warnings;
  std::vector<std::string> silent_agents;  // Columns that were left out for holding no opinion.
  std::vector<double> suspicious_codes;    // Values such as 99 that a warning names.
  Scale scale;                             // As it was found or stated.
};

// Reads users' tables: text, .xlsx, .dta or .sav, also within gzip or zip; "-" is standard input.
// Each file holds trajectories of its own, and agents
// are matched by name and sorted by it, a2 before a10. Throws InputError, also on data that nothing
// can be learned from, and on a study of several groups.
PanelData read_panel(const std::vector<std::filesystem::path>& files,
                     const TableOptions& options = {});
PanelData parse_panel(std::vector<Text> texts, const TableOptions& options = {});

// The last row of a table as the opinions of `agents`, in the user's units whatever options.scale
// says; one row is enough. An agent that the table lacks is missing, and an unknown one an error.
State read_state(const std::filesystem::path& file, const std::vector<std::string>& agents,
                 const TableOptions& options = {});

// The counts and gaps of any panel.
ReadSummary summarise(const Panel& panel);

// Why nothing can be learned from successive times alone, with a remedy; empty where something can.
std::string lack_of_successive_answers(const Panel& panel);

// One line, without its end: "9 agents, 10 steps, 1 trajectory, 0 missing cells, no gaps (...)".
std::string describe(const ReadSummary& summary);

// "Inputs: 'signal'" and the like: a line, without its end, on each thing beside plain opinions.
std::vector<std::string> describe_extras(const Panel& panel);

// The plain layout, `time,NAME,...`, after a `trajectory` column where there are several. A panel
// with topics, conditions, inputs or traits gets a row for each opinion. Answers that are words are
// written so; other states as they are held (see unscale_panel). Exposure is not written.
std::string panel_csv(const Panel& panel);
void write_panel(const std::filesystem::path& path, const Panel& panel);

// The options under which that table reads back.
TableOptions panel_csv_options(const Panel& panel);

}  // namespace opinfer
