// Stata's .dta and SPSS's .sav, through ReadStat.
#include <readstat.h>

#include <cstring>
#include <exception>

#include "module.hpp"
#include "workbook.hpp"

namespace opinfer::io {
namespace {

// How a column's numbers become days since 1970-01-01.
struct Calendar {
  double units_in_a_day = 0;  // 0 for what is no date.
  double origin = 0;
};

// Stata's weeks, months, quarters and years count on evenly, so they stay numbers.
Calendar calendar_of(std::string format) {
  constexpr double kStataOrigin = -3653;    // 1960-01-01
  constexpr double kSpssOrigin = -141'428;  // 1582-10-14
  std::erase(format, '-');
  if (format.starts_with("%td") || format.starts_with("%d")) return {1, kStataOrigin};
  if (format.starts_with("%tc") || format.starts_with("%tC")) return {86'400'000, kStataOrigin};
  for (const char* date :
       {"DATE", "ADATE", "EDATE", "JDATE", "SDATE", "YMDHMS", "MOYR", "QYR", "WKYR"}) {
    if (format.starts_with(date)) return {86'400, kSpssOrigin};
  }
  return {};
}

// Stata keeps numbers in single precision by default. The 0.1 that was typed is meant, and not
// 0.100000001490116.
double number_of(readstat_value_t value) {
  if (readstat_value_type(value) != READSTAT_TYPE_FLOAT) return readstat_double_value(value);
  return xml_number<double>(fmt::format("{}", readstat_float_value(value))).value_or(kMissing);
}

bool is_text(readstat_value_t value) {
  return readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING;
}

const char* or_empty(const char* text) { return text == nullptr ? "" : text; }

class StatisticsReader {
 public:
  using Parse = readstat_error_t (*)(readstat_parser_t*, const char*, void*);

  explicit StatisticsReader(Packed file) : bytes_(file.bytes), table_{file.name} {}

  DataTable read(Parse parse, const std::string& encoding) {
    const std::unique_ptr<readstat_parser_t, void (*)(readstat_parser_t*)> parser(
        readstat_parser_init(), readstat_parser_free);
    read_from_memory(parser.get());
    readstat_set_metadata_handler(parser.get(), [](readstat_metadata_t* data, void* self) {
      return guard(self, &StatisticsReader::check_size, data);
    });
    readstat_set_variable_handler(
        parser.get(), [](int, readstat_variable_t* variable, const char* labels, void* self) {
          return guard(self, &StatisticsReader::add_column, variable, labels);
        });
    readstat_set_value_handler(
        parser.get(), [](int, readstat_variable_t* variable, readstat_value_t value, void* self) {
          return guard(self, &StatisticsReader::add_value, variable, value);
        });
    readstat_set_value_label_handler(
        parser.get(), [](const char* set, readstat_value_t value, const char* label, void* self) {
          return guard(self, &StatisticsReader::add_label, set, value, label);
        });
    if (!encoding.empty()) readstat_set_file_character_encoding(parser.get(), encoding.c_str());
    const readstat_error_t status = parse(parser.get(), "", this);
    if (error_) std::rethrow_exception(error_);
    if (status != READSTAT_OK) refuse_file(status);
    attach_labels();
    return std::move(table_);
  }

 private:
  struct Variable {
    Calendar calendar;
    std::string label_set;
    std::vector<Range> missing;  // As the file declares.
  };

  // An exception must not pass through ReadStat's C frames.
  template <typename Step, typename... Arguments>
  static int guard(void* self, Step step, Arguments... arguments) {
    auto* reader = static_cast<StatisticsReader*>(self);
    try {
      (reader->*step)(arguments...);
      return READSTAT_HANDLER_OK;
    } catch (...) {
      reader->error_ = std::current_exception();
      return READSTAT_HANDLER_ABORT;
    }
  }

  void read_from_memory(readstat_parser_t* parser) {
    readstat_set_io_ctx(parser, this);
    readstat_set_open_handler(parser, [](const char*, void*) { return 0; });
    readstat_set_close_handler(parser, [](void*) { return 0; });
    readstat_set_update_handler(
        parser, [](long, readstat_progress_handler, void*, void*) { return READSTAT_OK; });
    readstat_set_seek_handler(parser, [](readstat_off_t by, readstat_io_flags_t from, void* self) {
      return static_cast<StatisticsReader*>(self)->seek(by, from);
    });
    readstat_set_read_handler(parser, [](void* to, std::size_t wanted, void* self) -> ssize_t {
      auto& reader = *static_cast<StatisticsReader*>(self);
      const std::size_t count = reader.bytes_.copy(static_cast<char*>(to), wanted, reader.at_);
      reader.at_ += count;
      return count;
    });
  }

  readstat_off_t seek(readstat_off_t by, readstat_io_flags_t from) {
    const readstat_off_t size = std::ssize(bytes_);
    const readstat_off_t start = from == READSTAT_SEEK_SET   ? 0
                                 : from == READSTAT_SEEK_CUR ? at_
                                                             : size;
    if (by < -start || by > size - start) return -1;
    return at_ = start + by;
  }

  void check_size(readstat_metadata_t* data) const {
    const std::int64_t rows = readstat_get_row_count(data);
    limits::check(rows, limits::kTableRows, table_.name, "rows",
                  "keep only the rows that are needed");
    limits::check(rows * readstat_get_var_count(data), limits::kTableCells, table_.name, "cells",
                  "keep only the needed columns");
  }

  void add_column(readstat_variable_t* variable, const char* labels) {
    Variable& own = variables_.emplace_back();
    own.calendar = calendar_of(or_empty(readstat_variable_get_format(variable)));
    own.label_set = or_empty(labels);
    DataColumn& column = table_.columns.emplace_back();
    column.name = or_empty(readstat_variable_get_name(variable));
    column.dates = own.calendar.units_in_a_day > 0;
    if (readstat_variable_get_type_class(variable) == READSTAT_TYPE_CLASS_STRING) {
      column.values = std::vector<std::string>();
      return;
    }
    for (int k = 0; k < readstat_variable_get_missing_ranges_count(variable); ++k) {
      own.missing.push_back({number_of(readstat_variable_get_missing_range_lo(variable, k)),
                             number_of(readstat_variable_get_missing_range_hi(variable, k))});
    }
  }

  void add_value(readstat_variable_t* variable, readstat_value_t value) {
    const int index = readstat_variable_get_index(variable);
    if (index < 0 || index >= table_.columns.size()) refuse_file(READSTAT_ERROR_PARSE);
    const bool missing = readstat_value_is_missing(value, variable) != 0;
    auto& values = table_.columns[index].values;
    if (auto* texts = std::get_if<std::vector<std::string>>(&values)) {
      texts->emplace_back(missing || !is_text(value) ? "" : or_empty(readstat_string_value(value)));
      unpacked_ += sizeof(std::string) + texts->back().size();
    } else {
      const Calendar& calendar = variables_[index].calendar;
      double number = missing ? kMissing : number_of(value);
      if (calendar.units_in_a_day > 0) number = calendar.origin + number / calendar.units_in_a_day;
      std::get<std::vector<double>>(values).push_back(number);
      unpacked_ += sizeof(double);
    }
    limits::check(unpacked_, limits::kFileBytes, table_.name, "bytes when unpacked",
                  "keep only the needed columns");
  }

  void add_label(const char* set, readstat_value_t value, const char* label) {
    const bool missing = readstat_value_is_system_missing(value) != 0 ||
                         readstat_value_is_tagged_missing(value) != 0;
    if (is_text(value) || missing || is_missing(number_of(value))) return;
    label_sets_[or_empty(set)][number_of(value)] = or_empty(label);
  }

  void attach_labels() {
    for (std::size_t c = 0; c < variables_.size(); ++c) {
      if (variables_[c].label_set.empty()) continue;
      for (const auto& entry : label_sets_[variables_[c].label_set]) {
        const auto holds = [&](const Range& range) { return range.contains(entry.first); };
        if (std::ranges::any_of(variables_[c].missing, holds)) continue;
        table_.columns[c].labels.insert(entry);
        limits::check(unpacked_ += sizeof(entry) + entry.second.size(), limits::kFileBytes,
                      table_.name, "bytes when unpacked");
      }
    }
  }

  [[noreturn]] void refuse_file(readstat_error_t status) const {
    const bool of_text =
        status == READSTAT_ERROR_UNSUPPORTED_CHARSET ||
        (status >= READSTAT_ERROR_CONVERT && status <= READSTAT_ERROR_CONVERT_LONG_STRING);
    refuse("{}: {} ({}); {}", table_.name,
           of_text ? "holds text in another encoding than it says" : "is cut off or damaged",
           readstat_error_message(status), of_text ? "give --encoding" : "copy or save it again");
  }

  std::string_view bytes_;
  readstat_off_t at_ = 0;
  DataTable table_;
  std::vector<Variable> variables_;
  std::map<std::string, std::map<double, std::string>> label_sets_;
  std::int64_t unpacked_ = 0;
  std::exception_ptr error_;
};

}  // namespace

DataTable read_stata(Packed file, const std::string& encoding) {
  if (file.bytes.starts_with('<') && file.bytes.rfind("</stata_dta>") == std::string_view::npos) {
    refuse("{}: is cut off; copy or save it again", file.name);
  }
  return StatisticsReader(file).read(readstat_parse_dta, encoding);
}

DataTable read_spss(Packed file, const std::string& encoding) {
  return StatisticsReader(file).read(readstat_parse_sav, encoding);
}

}  // namespace opinfer::io
