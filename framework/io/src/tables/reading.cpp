#include "reading.hpp"

#include "assemble.hpp"
#include "simulators.hpp"
#include "suspects.hpp"
#include "text/delimiter.hpp"
#include "text/numbers.hpp"
#include "tidy.hpp"
#include "where.hpp"

namespace opinfer::io {
namespace {

// Options that were filled in from C++ get the same checks as flags.
void check_table_options(const TableOptions& options) {
  TableOptions copy;
  for (const TableKey& key : table_keys()) {
    for (const std::string& value : table_option(options, key.name))
      set_table_option(copy, key.name, value);
  }
}

// The names of the files where they differ, and otherwise their paths.
std::vector<std::string> file_labels(const std::vector<Cells>& files) {
  if (files.size() == 1) return {""};
  Names stems;
  Names paths;
  for (const Cells& file : files) {
    const std::filesystem::path path(file.name);
    const std::string stem = (path.extension() == ".gz" ? path.stem() : path).stem();
    stems.add(file.label.empty() ? stem : file.label);
    if (paths.find(file.name) >= 0) refuse("{}: is named twice", file.name);
    paths.add(file.name);
  }
  return stems.size() == files.size() ? stems.all() : paths.all();
}

void add_once(std::string& list, std::string_view item) {
  if (list.find(item) == std::string::npos)
    list += fmt::format("{}{}", list.empty() ? "" : " and ", item);
}

char find_decimal_mark(const Source& source, const TableOptions& options) {
  if (!options.decimal.empty()) return options.decimal == "comma" ? ',' : '.';
  const Sheet& sheet = source.sheet;
  std::vector<int> columns = source.layout.values;
  for (const std::vector<SideColumn>* list : {&source.layout.inputs, &source.layout.traits}) {
    for (const SideColumn& side : *list) {
      columns.insert(columns.end(), side.columns.begin(), side.columns.end());
    }
  }
  DecimalVote vote;
  for (const int row : sheet.rows()) {
    for (const int column : columns) vote.add(sheet.cell(row, column), sheet.line(row));
    if (vote.settled()) break;
  }
  return vote.mark(sheet.file(), "give --decimal comma or --decimal point");
}

Source understand(Cells cells, TableOptions options, std::vector<Warning>& warnings) {
  check_simulator_output(cells);
  Source source{Sheet(std::move(cells), options, warnings)};
  std::vector<int> filtered = apply_conditions(source.sheet, options);
  if (std::optional<Cells> unfolded = with_lists_unfolded(source.sheet, options)) {
    source.sheet = Sheet(std::move(*unfolded), options, warnings);
    filtered = apply_conditions(source.sheet, options);
  }
  source.layout = find_layout(source.sheet, options, filtered, warnings);
  source.decimal = find_decimal_mark(source, options);
  return source;
}

std::vector<Source> sources_of(std::vector<Cells> files, const TableOptions& options,
                               std::vector<Warning>& warnings) {
  if (files.empty()) refuse("no table is named; give a file, or - for standard input");
  check_table_options(options);
  const std::vector<std::string> labels = file_labels(files);
  std::vector<Source> sources;
  sources.reserve(files.size());
  for (std::size_t k = 0; k < files.size(); ++k) {
    sources.push_back(understand(std::move(files[k]), options, warnings));
    sources.back().label = labels[k];
  }
  return sources;
}

void note_files(const Records& records, PanelData& data) {
  for (const Source& source : records.sources) {
    const Cells& cells = source.sheet.cells();
    data.summary.files.push_back(cells.name);
    add_once(data.summary.layout, source.layout.name());
    if (!source.sheet.has_header()) add_once(data.summary.layout, "without a header");
    add_once(data.summary.encoding, cells.encoding);
    if (cells.delimiter != 0) add_once(data.summary.delimiter, delimiter_name(cells.delimiter));
    if (cells.encoding_guessed && !all_ascii(records.agents.all())) {
      data.warnings.push_back(
          {"assumed_encoding",
           fmt::format(
               "{} is not Unicode, and is read as {}; if names look wrong, give --encoding.",
               cells.name, cells.encoding)});
    }
  }
}

}  // namespace

Reading::Reading(std::vector<Cells> files, const TableOptions& options)
    : options_(options),
      sources_(sources_of(std::move(files), options, warnings_)),
      codebook_(sources_, options, warnings_) {
  if (!options.exposure.empty()) log_.emplace(sources_[0], options, warnings_);
  if (options.mutual && !log_)
    refuse("--mutual is about the exposure log; name it with --exposure");
  for (int k = 0; k < sources_.size(); ++k) split_into_groups(k);
  if (names_.size() == 0) refuse("{}: holds no opinions", sources_[0].sheet.file());
}

void Reading::split_into_groups(int index) {
  const Source& source = sources_[index];
  const Sheet& sheet = source.sheet;
  const int column = source.layout.group;
  const auto add = [&](const std::string& name) -> std::vector<int>& {
    const int group = names_.add(name);
    rows_.resize(names_.size());
    return rows_[group][index];
  };
  if (column == kNoColumn) {
    add(options_.group.empty() ? "" : source.label) = sheet.rows();
    return;
  }
  for (const int row : sheet.rows()) {
    const std::string name = as_name(sheet.word(row, column));
    limits::check(std::ssize(name), limits::kNameBytes, sheet.file(), "bytes in a group's name");
    if (!name.empty()) {
      add(name).push_back(row);
    } else if (std::ranges::any_of(source.layout.values, [&](int c) {
                 return !codebook_.answers.is_blank(source, row, c);
               })) {
      refuse(
          "{}: has an opinion, but {} is empty; fill it in, or leave such rows out with --where "
          "COL!=",
          sheet.place(row), sheet.title(column));
    }
  }
}

std::vector<std::string> Reading::groups() const {
  std::vector<std::string> sorted = names_.all();
  std::ranges::sort(sorted, natural_less);
  return sorted;
}

PanelData Reading::as_written(const std::string& group) const {
  LeftOutTimes unused;
  return assembled(group, unused);
}

PanelData Reading::assembled(const std::string& group, LeftOutTimes& left_out) const {
  const auto& own = rows_[names_.find(group)];
  std::vector<Source> sources;
  sources.reserve(own.size());
  for (const auto& [index, rows] : own) {
    const Source& whole = sources_[index];
    sources.push_back(
        {Sheet(whole.sheet, rows), whole.layout, own.size() > 1 ? whole.label : "", whole.decimal});
  }
  const Records records(std::move(sources), codebook_);
  PanelData data;
  note_files(records, data);
  AssembledPanel whole =
      assemble_panel(records, group, log_ ? &*log_ : nullptr, options_, data.warnings);
  data.panel = std::move(whole.panel);
  left_out = std::move(whole.left_out);
  warn_of_suspects(records, options_, data);
  return data;
}

PanelData Reading::for_learning(const std::string& group) const {
  LeftOutTimes left_out;
  PanelData data = assembled(group, left_out);
  settle_silent_agents(data);
  drop_empty_ends(data.panel);
  if (options_.carry_forward) carry_forward(data.panel);
  share_traits(data.panel);
  ReadSummary summary = summarise(data.panel);
  for (Gap& gap : summary.gaps) {
    const auto found = left_out.find({gap.trajectory, gap.last});
    if (found != left_out.end()) gap.steps += found->second;
  }
  summary.files = std::move(data.summary.files);
  summary.layout = std::move(data.summary.layout);
  summary.encoding = std::move(data.summary.encoding);
  summary.delimiter = std::move(data.summary.delimiter);
  data.summary = std::move(summary);
  check_learnable(data);
  warn_of_gaps(data);
  warn_of_alike_names(data);
  warn_of_unexposed_steps(data);
  return data;
}

}  // namespace opinfer::io
