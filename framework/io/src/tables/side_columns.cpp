#include "side_columns.hpp"

#include "moments.hpp"

namespace opinfer::io {
namespace {

// "evidence" stands for evidence_1, evidence_2, ... where there is one for each round.
std::vector<int> columns_with_stem(const Sheet& sheet, std::string_view stem) {
  std::vector<int> columns;
  for (int c = 0; c < sheet.width(); ++c) {
    const Moment moment = read_moment(sheet.name(c));
    const std::string prefix = fold(moment.prefix);
    if (moment.kind != Moment::Kind::kNumbered || !prefix.starts_with(fold(stem))) continue;
    const std::string rest = prefix.substr(fold(stem).size());
    if (rest.size() <= 1 || is_time_word(rest)) columns.push_back(c);
  }
  std::ranges::stable_sort(columns, {}, [&](int c) { return read_moment(sheet.name(c)).value; });
  return columns;
}

std::vector<SideColumn> side_columns(const Sheet& sheet, const std::vector<std::string>& wanted,
                                     std::string_view flag, std::size_t rounds) {
  std::vector<SideColumn> found;
  for (const std::string& item : wanted) {
    for (const std::string& name : sheet.has_column(item) ? std::vector{item} : split(item, ',')) {
      SideColumn side{name};
      if (rounds > 1 && !sheet.has_column(name)) side.columns = columns_with_stem(sheet, name);
      if (side.columns.empty()) {
        side.columns = {sheet.column(name, flag)};
        if (!sheet.name(side.columns[0]).empty()) side.name = sheet.name(side.columns[0]);
      } else if (side.columns.size() != rounds) {
        refuse("{}: {} '{}' fits {}, but there are {} rounds; give it a column for each",
               sheet.file(), flag, printable(name), counted(side.columns.size(), "column"), rounds);
      }
      if (std::ranges::count(found, side.columns, &SideColumn::columns) > 0) {
        refuse("{}: {} names '{}' twice", sheet.file(), flag, printable(name));
      }
      found.push_back(std::move(side));
    }
  }
  return found;
}

}  // namespace

std::vector<int> find_side_columns(const Sheet& sheet, const TableOptions& options,
                                   Layout& layout) {
  std::vector<int> columns;
  const auto named = [&](const std::string& wanted, std::string_view flag) {
    return wanted.empty() ? kNoColumn : columns.emplace_back(sheet.column(wanted, flag));
  };
  layout.topic = named(options.topic, "--topic");
  layout.condition = named(options.condition, "--condition");
  if (options.group != "file" || sheet.has_column("file")) {
    layout.group = named(options.group, "--group");
  }
  layout.inputs = side_columns(sheet, options.input, "--input", layout.values.size());
  layout.traits = side_columns(sheet, options.trait, "--trait", 1);
  for (const std::vector<SideColumn>* list : {&layout.inputs, &layout.traits}) {
    for (const SideColumn& side : *list) {
      columns.insert(columns.end(), side.columns.begin(), side.columns.end());
    }
  }
  for (const int column : columns) {
    const bool is_key = column == layout.agent || column == layout.time;
    const bool splits = column == layout.topic || column == layout.group;
    if (std::ranges::count(layout.values, column) > 0 || (is_key && splits)) {
      refuse("{}: {} is named by two options; give it one part", sheet.file(), sheet.title(column));
    }
  }
  return columns;
}

}  // namespace opinfer::io
