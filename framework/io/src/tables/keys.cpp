#include <variant>

#include "opinfer/io/table.hpp"
#include "text/delimiter.hpp"
#include "timeline.hpp"
#include "where.hpp"

namespace opinfer {
namespace {

using TextField = std::string TableOptions::*;
using ListField = std::vector<std::string> TableOptions::*;
using FlagField = bool TableOptions::*;
using ScaleField = Scaling TableOptions::*;

struct TableField {
  std::string name;
  std::variant<TextField, ListField, FlagField, ScaleField> member;
  std::string value_name;
  std::string help;
  std::vector<std::string> choices;
};

const std::vector<TableField>& table_fields() {
  using T = TableOptions;
  static const std::vector<TableField> fields = {
      {"time", &T::time, "COL", "The column of times, or 'none' where rows just follow each other"},
      {"agent", &T::agent, "COL",
       "The column that tells whose opinion a row holds, or 'none' to number the rows"},
      {"opinion", &T::opinion, "COL[,COL...]",
       "The column of opinions; several are successive rounds"},
      {"trajectory", &T::trajectory, "COL[,COL...]",
       "The columns that tell separate discussions apart"},
      {"topic", &T::topic, "COL", "The column that tells linked topics of one discussion apart"},
      {"input", &T::input, "COL[,COL...]",
       "Columns of something measured that may move opinions, such as a signal or a treatment"},
      {"trait", &T::trait, "COL[,COL...]",
       "Columns of what stays fixed about an agent, such as age"},
      {"levels", &T::levels, "A,B,...",
       "The answers that people could give, from low to high: numbers, 1..7, or words"},
      {"unordered", &T::unordered, "", "The answers have no order, like red, green and blue"},
      {"group", &T::group, "COL",
       "The column of a study's groups, each with its own people; 'file' makes each file one"},
      {"condition", &T::condition, "COL", "The column of a study's treatments"},
      {"exposure", &T::exposure, "FILE", "A log of who saw whom: time, source and target"},
      {"mutual", &T::mutual, "", "Each row of the exposure log holds both ways, as in a meeting"},
      {"sheet", &T::sheet, "NAME", "The sheet of a workbook, or the file in a zip archive"},
      {"where", &T::where, "COL=VALUE", "Keep only such rows; also COL!=VALUE and COL=LOW..HIGH"},
      {"ignore", &T::ignore, "COL[,COL...]", "Columns that hold no opinions"},
      {"transpose", &T::transpose, "", "Each row is an agent, and each column a time"},
      {"scale", &T::scale, "KIND",
       "The scale on which people average. auto finds it, as the default strategy does unasked; "
       "robust scales each trajectory by its first round, and tames outliers",
       scaling_names()},
      {"scale_bounds", &T::scale_bounds, "LOW[..HIGH]",
       "The lower bound of --scale log, or both bounds of --scale logit"},
      {"encoding", &T::encoding, "NAME",
       "The encoding of a file that is neither Unicode nor Windows-1252"},
      {"delimiter", &T::delimiter, "NAME", "comma, semicolon, tab, space, or one character"},
      {"decimal", &T::decimal, "MARK", "The decimal mark", {"point", "comma"}},
      {"header", &T::header, "yes|no|LINE", "Whether the table has a header, or on which line"},
      {"date_order",
       &T::date_order,
       "ORDER",
       "How to read 01/02/2024: day or month first",
       {"dmy", "mdy"}},
      {"duplicates",
       &T::duplicates,
       "HOW",
       "What counts where an agent has several opinions at one time",
       {"error", "first", "last", "mean"}},
      {"time_step", &T::time_step, "STEP",
       "The length of a step: a number, a period such as 'month' or '2 weeks', or 'next'"},
      {"time_order", &T::time_order, "LABEL[,LABEL...]",
       "Successive times whose labels show no order, such as before,during,after"},
      {"carry_forward", &T::carry_forward, "",
       "An opinion stands until the agent's next one, as in a log of changes"},
      {"missing", &T::missing, "MARK[,MARK...]",
       "Further marks of a missing opinion, such as -99"}};
  return fields;
}

const TableField& table_field(std::string_view key) {
  std::vector<std::string> names;
  for (const TableField& field : table_fields()) {
    if (field.name == key) return field;
    names.push_back(field.name);
  }
  io::refuse("unknown table option '{}'; {}", printable(key), suggest(key, names));
}

// Words that people and YAML use for the same thing.
std::string_view usual_spelling(std::string_view key, std::string_view value) {
  if (key == "decimal" && (value == "." || value == ",")) return value == "." ? "point" : "comma";
  if (key == "header" && (value == "true" || value == "false"))
    return value == "true" ? "yes" : "no";
  return value;
}

void check_table_value(const TableField& field, std::string_view value) {
  const auto reject = [&](std::string_view allowed) {
    io::refuse("'{}' is '{}', but must be {}", field.name, printable(value), allowed);
  };
  if (!field.choices.empty() && std::ranges::count(field.choices, value) == 0) {
    reject("one of " + io::list_names(field.choices));
  }
  if (std::holds_alternative<FlagField>(field.member) &&
      !io::is_one_of(io::fold(value), {"true", "false"}))
    reject("true or false");
  if (field.name == "header" && !io::is_one_of(value, {"yes", "no"}) && !io::all_digits(value)) {
    reject("yes, no or the number of a line");
  }
  if (field.name == "where") io::parse_condition(value);
  if (field.name == "delimiter") io::parse_delimiter(value);
  if (field.name == "time_step") io::parse_time_step(value);
}

}  // namespace

const std::vector<TableKey>& table_keys() {
  static const std::vector<TableKey> keys = [] {
    std::vector<TableKey> all;
    for (const TableField& field : table_fields()) {
      using Kind = TableKey::Kind;
      const Kind kind = std::holds_alternative<ListField>(field.member)   ? Kind::kList
                        : std::holds_alternative<FlagField>(field.member) ? Kind::kFlag
                        : field.value_name == "FILE"                      ? Kind::kFile
                                                                          : Kind::kText;
      all.push_back({field.name, kind, field.value_name, field.help, field.choices});
    }
    return all;
  }();
  return keys;
}

void set_table_option(TableOptions& options, std::string_view key, std::string_view value) {
  const TableField& field = table_field(key);
  value = usual_spelling(key, value);
  check_table_value(field, value);
  if (const auto* text = std::get_if<TextField>(&field.member)) options.** text = value;
  if (const auto* list = std::get_if<ListField>(&field.member))
    (options.**list).emplace_back(value);
  if (const auto* flag = std::get_if<FlagField>(&field.member))
    options.** flag = io::fold(value) == "true";
  if (const auto* scale = std::get_if<ScaleField>(&field.member))
    options.** scale = parse_scaling(value);
}

std::vector<std::string> table_option(const TableOptions& options, std::string_view key) {
  const TableField& field = table_field(key);
  if (const auto* list = std::get_if<ListField>(&field.member)) return options.**list;
  std::string value;
  if (const auto* text = std::get_if<TextField>(&field.member)) value = options.**text;
  if (const auto* flag = std::get_if<FlagField>(&field.member); flag && options.**flag)
    value = "true";
  if (const auto* scale = std::get_if<ScaleField>(&field.member);
      scale && options.**scale != Scaling::kDefault) {
    value = scaling_name(options.**scale);
  }
  return value.empty() ? std::vector<std::string>() : std::vector{value};
}

std::string table_flags(const TableOptions& options) {
  std::vector<std::string> words;
  for (const TableKey& key : table_keys()) {
    std::string flag = "--" + key.name;
    std::ranges::replace(flag, '_', '-');
    std::vector<std::string> values = table_option(options, key.name);
    const auto has_comma = [](const std::string& text) {
      return text.find(',') != std::string::npos;
    };
    if (values.size() > 1 && key.name != "where" && std::ranges::none_of(values, has_comma)) {
      values = {fmt::format("{}", fmt::join(values, ","))};
    }
    for (const std::string& value : values) {
      words.push_back(key.kind == TableKey::Kind::kFlag
                          ? flag
                          : flag + (value.starts_with('-') ? "=" : " ") + shell_word(value));
    }
  }
  return fmt::format("{}", fmt::join(words, " "));
}

}  // namespace opinfer
