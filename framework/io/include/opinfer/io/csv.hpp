#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace opinfer {

// Builds comma-separated text, cell by cell.
class CsvWriter {
 public:
  CsvWriter() = default;
  explicit CsvWriter(const std::vector<std::string>& header) { row(header); }

  // Text that a spreadsheet would run as a formula gets a leading apostrophe, which our readers
  // take off again. Numbers such as -1.5 and handles such as @ann stay as they are.
  CsvWriter& text(std::string_view value);
  CsvWriter& number(std::optional<double> value);  // Round-trips; nothing and NaN are empty.
  CsvWriter& integer(std::int64_t value);
  CsvWriter& end_row();
  CsvWriter& row(const std::vector<std::string>& texts);

  const std::string& str() const { return content_; }

 private:
  void start_cell();

  std::string content_;
  int cells_in_row_ = 0;
};

// The rows of comma-separated text, without empty lines; it undoes CsvWriter. Throws InputError,
// with `name` and the line, where a quote is never closed. Users' tables go through read_panel.
std::vector<std::vector<std::string>> parse_csv(std::string_view content, const std::string& name);

// A finite number in plain or scientific notation with a decimal point; otherwise nothing.
std::optional<double> parse_number(std::string_view text);

}  // namespace opinfer
