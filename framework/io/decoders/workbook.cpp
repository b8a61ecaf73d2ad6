#include "workbook.hpp"

#include <map>

#include "xml.hpp"

namespace opinfer::io {
namespace {

bool is_built_in_date(int format) {
  return (format >= 14 && format <= 22) || (format >= 27 && format <= 36) ||
         (format >= 45 && format <= 47) || (format >= 50 && format <= 58);
}

// A letter for a part of a date, outside quotes, brackets and escapes.
bool shows_a_date(std::string_view code) {
  for (std::size_t at = 0; at < code.size(); ++at) {
    const char c = code[at];
    if (std::string_view("ymdhsYMDHS").find(c) != std::string_view::npos) return true;
    if (c == '\\' || c == '_' || c == '*') ++at;
    if (c == '"' || c == '[') at = std::min(code.find(c == '[' ? ']' : c, at + 1), code.size());
  }
  return false;
}

}  // namespace

Workbook::Workbook(Packed file) : archive_(file) {
  std::map<std::string, std::string, std::less<>> worksheets;  // By the id of their relation.
  const auto add_relation = [&](const XmlElement& element) {
    const std::string_view target = element.attribute("Target");
    const std::string_view type = element.attribute("Type");
    const std::string path =
        target.starts_with('/') ? std::string(target.substr(1)) : "xl/" + std::string(target);
    if (type.ends_with("/worksheet")) worksheets.emplace(element.attribute("Id"), path);
    if (type.ends_with("/sharedStrings")) strings_part_ = path;
    if (type.ends_with("/styles")) styles_part_ = path;
  };
  visit_xml(part("xl/_rels/workbook.xml.rels"), file.name, {add_relation});

  const auto add_sheet = [&](const XmlElement& element) {
    if (is_one_of(element.attribute("date1904"), {"1", "true"})) from_1904_ = true;
    const auto found = worksheets.find(element.attribute("id"));
    if (element.tag != "sheet" || found == worksheets.end()) return;  // Such as a sheet of charts.
    sheets_.push_back({std::string(element.attribute("name")),
                       is_one_of(element.attribute("state"), {"hidden", "veryHidden"})});
    sheet_parts_.push_back(found->second);
    worksheets.erase(found);
  };
  visit_xml(part("xl/workbook.xml"), file.name, {add_sheet});
}

std::string Workbook::part(const std::string& name) {
  std::string xml = archive_.read(name, room_);
  room_ -= std::ssize(xml);
  return xml;
}

std::vector<std::string> Workbook::shared_strings() {
  std::vector<std::string> strings;
  if (!archive_.has(strings_part_)) return strings;
  bool in_text = false;
  bool phonetic = false;  // A guide to the pronunciation, which is no part of the text.
  const auto open = [&](const XmlElement& element) {
    if (element.tag == "si") strings.emplace_back();
    limits::check(std::ssize(strings), limits::kXmlElements, archive_.name(), "different texts");
    phonetic = phonetic || element.tag == "rPh";
    in_text = element.tag == "t" && !phonetic && !strings.empty();
  };
  const auto close = [&](std::string_view tag) {
    in_text = false;
    phonetic = phonetic && tag != "rPh";
  };
  const auto text = [&](std::string_view piece) {
    if (in_text) strings.back() += piece;
  };
  visit_xml(part(strings_part_), archive_.name(), {open, close, text});
  return strings;
}

std::vector<bool> Workbook::date_styles() {
  std::vector<bool> dates;
  if (!archive_.has(styles_part_)) return dates;
  std::map<int, bool> own_formats;
  bool of_cells = false;
  const auto open = [&](const XmlElement& element) {
    const int format = xml_number<int>(element.attribute("numFmtId")).value_or(0);
    if (element.tag == "numFmt") {
      own_formats.emplace(format, shows_a_date(element.attribute("formatCode")));
    }
    of_cells = of_cells || element.tag == "cellXfs";
    if (element.tag != "xf" || !of_cells) return;
    dates.push_back(own_formats.contains(format) ? own_formats[format] : is_built_in_date(format));
  };
  const auto close = [&](std::string_view tag) { of_cells = of_cells && tag != "cellXfs"; };
  visit_xml(part(styles_part_), archive_.name(), {open, close});
  return dates;
}

double Workbook::days_since_1970(double serial) const {
  constexpr double k1970From1900 = 25'569;
  constexpr double k1970From1904 = 24'107;
  return serial - (from_1904_ ? k1970From1904 : k1970From1900);
}

std::vector<WorkbookSheet> workbook_sheets(Packed file) { return Workbook(file).sheets(); }

}  // namespace opinfer::io
