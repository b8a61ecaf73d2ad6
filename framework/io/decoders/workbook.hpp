#pragma once

#include <charconv>
#include <optional>

#include "module.hpp"

namespace opinfer::io {

// The parts of an .xlsx file that its sheets refer to (ECMA-376, part 1, section 18).
class Workbook {
 public:
  explicit Workbook(Packed file);

  const std::vector<WorkbookSheet>& sheets() const { return sheets_; }
  std::string sheet_xml(int sheet) { return part(sheet_parts_.at(sheet)); }
  std::vector<std::string> shared_strings();
  std::vector<bool> date_styles();  // By style: whether its numbers are dates or times.
  double days_since_1970(double serial) const;

 private:
  std::string part(const std::string& name);

  ZipArchive archive_;
  std::int64_t room_ = limits::kFileBytes;
  std::vector<WorkbookSheet> sheets_;
  std::vector<std::string> sheet_parts_;
  std::string strings_part_;
  std::string styles_part_;
  bool from_1904_ = false;
};

template <typename Number>
std::optional<Number> xml_number(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace opinfer::io
