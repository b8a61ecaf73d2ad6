#include "opinfer/io/inspection.hpp"

#include <cmath>
#include <set>

#include "apply_scale.hpp"
#include "reading.hpp"
#include "text/numbers.hpp"
#include "where.hpp"

namespace opinfer {
namespace io {
namespace {

class NumberSummary {
 public:
  void add(double value) {
    span_ = {std::min(span_.low, value), std::max(span_.high, value)};
    whole_ = whole_ && value == std::floor(value);
    if (different_.size() <= kMostCounted) different_.insert(value);
  }

  // Empty without a number.
  std::string text() const {
    if (different_.empty()) return "";
    if (different_.size() == 1) return fmt::format("always {}", span_.low);
    return fmt::format(
        "{}numbers from {:.10g} to {:.10g}{}", whole_ ? "whole " : "", span_.low, span_.high,
        different_.size() > kMostCounted ? "" : fmt::format(" ({} different)", different_.size()));
  }

 private:
  static constexpr std::size_t kMostCounted = 200;

  Range span_{kUnlimited, -kUnlimited};
  bool whole_ = true;
  std::set<double> different_;
};

std::string content_of(const Sheet& sheet, int column, char decimal) {
  constexpr int kShown = 3;
  NumberSummary numbers;
  Names words;
  int empty = 0;
  for (const int row : sheet.rows()) {
    const std::string_view cell = sheet.word(row, column);
    if (const std::optional<double> number = read_number(cell, decimal)) {
      numbers.add(*number);
    } else if (is_missing_mark(cell)) {
      ++empty;
    } else {
      words.add(cell);
    }
  }
  std::vector<std::string> parts;
  if (!numbers.text().empty()) parts.push_back(numbers.text());
  for (int k = 0; k < std::min(words.size(), kShown); ++k) {
    parts.push_back(fmt::format("'{}'", printable(words[k], 24)));
  }
  if (words.size() > kShown) parts.back() += fmt::format(" and {} more", words.size() - kShown);
  if (empty > 0) parts.push_back(fmt::format("{} missing", empty));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::vector<InspectedColumn> columns_of(const Sheet& sheet, char decimal) {
  std::vector<InspectedColumn> columns;
  columns.reserve(sheet.width());
  for (int c = 0; c < sheet.width(); ++c) {
    columns.push_back({sheet.name(c).empty() ? std::to_string(c + 1) : printable(sheet.name(c), 40),
                       "", content_of(sheet, c, decimal)});
  }
  return columns;
}

void add_roles(const Source& source, const TableOptions& options,
               std::vector<InspectedColumn>& columns) {
  const Layout& layout = source.layout;
  const auto add = [&](const std::vector<int>& list, std::string_view role) {
    for (const int c : list) {
      if (c != kNoColumn) columns[c].role.append(columns[c].role.empty() ? "" : ", ").append(role);
    }
  };
  add({layout.group}, "group");
  add({layout.condition}, "condition");
  add(layout.trajectory, "trajectory");
  add({layout.topic}, "topic");
  add({layout.time}, "time");
  add({layout.agent}, "agent");
  add(layout.values, layout.kind == Layout::Kind::kLong   ? "opinion"
                     : layout.kind == Layout::Kind::kWide ? "opinions of an agent"
                                                          : "opinions of a round");
  for (const SideColumn& input : layout.inputs) add(input.columns, "input");
  for (const SideColumn& trait : layout.traits) add(trait.columns, "trait");
  for (const std::string& text : options.where) {
    const int c = source.sheet.column(parse_condition(text).column, "--where");
    if (columns[c].role.empty()) columns[c].role = "chooses rows";
  }
  for (InspectedColumn& column : columns) {
    if (column.role.empty()) column.role = "not used";
  }
}

// False where `likely` has nothing new.
bool add_options(TableOptions& options, const TableOptions& likely) {
  const TableOptions before = options;
  for (const TableKey& key : table_keys()) {
    const std::vector<std::string> held = table_option(options, key.name);
    for (const std::string& value : table_option(likely, key.name)) {
      if (std::ranges::count(held, value) == 0) set_table_option(options, key.name, value);
    }
  }
  return options != before;
}

void read_once(const std::vector<Cells>& files, Inspection& inspection) {
  const Reading reading(files, inspection.options);
  const Source& first = reading.sources()[0];
  inspection.columns = columns_of(first.sheet, first.decimal);
  add_roles(first, inspection.options, inspection.columns);
  inspection.data = study_of(reading);
  TableOptions as_learned = inspection.options;
  if (as_learned.scale == Scaling::kDefault) as_learned.scale = Scaling::kAuto;
  settle_scale(inspection.data, as_learned);
}

}  // namespace
}  // namespace io

Inspection inspect_tables(const std::vector<std::filesystem::path>& files,
                          const TableOptions& options) {
  constexpr std::size_t kMostDoubts = 4;
  const std::vector<io::Cells> cells = io::read_cells(files, options);
  if (cells.empty()) io::refuse("no table is named; give a file, or - for standard input");
  Inspection inspection{.options = options, .file = cells[0].name};
  while (inspection.refusal.empty()) {
    try {
      inspection.columns.clear();
      io::read_once(cells, inspection);
      return inspection;
    } catch (const LayoutDoubt& doubt) {
      const bool goes_on = inspection.doubts.size() < kMostDoubts &&
                           io::add_options(inspection.options, doubt.likely());
      (goes_on ? inspection.doubts.emplace_back() : inspection.refusal) = doubt.what();
    } catch (const InputError& error) {
      inspection.refusal = error.what();
    }
  }
  if (inspection.columns.empty()) {
    std::vector<Warning> unused;
    inspection.columns = io::columns_of(io::Sheet(cells[0], options, unused), '.');
  }
  return inspection;
}

std::string describe_opinions(const Study& study) {
  io::NumberSummary numbers;
  for (const StudyGroup& group : study.groups) {
    for (const Trajectory& trajectory : group.panel.trajectories) {
      for (const State& state : trajectory.states) {
        for (const double opinion : state) {
          if (!is_missing(opinion)) numbers.add(opinion);
        }
      }
    }
  }
  return numbers.text();
}

}  // namespace opinfer
