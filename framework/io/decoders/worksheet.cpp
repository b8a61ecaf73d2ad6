#include <cmath>
#include <map>

#include "workbook.hpp"
#include "xml.hpp"

namespace opinfer::io {
namespace {

constexpr int kWorksheetColumns = 16'384;

struct CellAddress {
  int column = -1;  // From 0.
  int line = 0;     // From 1.
};

// "C7". The column is kWorksheetColumns where it lies beyond any sheet.
CellAddress address_of(std::string_view text) {
  int column = 0;
  for (; !text.empty() && text[0] >= 'A' && text[0] <= 'Z'; text.remove_prefix(1)) {
    column = std::min(26 * column + (text[0] - 'A' + 1), kWorksheetColumns + 1);
  }
  return {column - 1, xml_number<int>(text).value_or(0)};
}

class WorksheetReader {
 public:
  WorksheetReader(Workbook& book, const std::string& file, const TakeRow& take)
      : book_(book),
        file_(file),
        take_(take),
        strings_(book.shared_strings()),
        date_styles_(book.date_styles()) {}

  void read(const std::string& xml) {
    // The merges are listed after the cells.
    if (xml.find("mergeCell ") != std::string::npos) {
      visit_xml(xml, file_, {[&](const XmlElement& element) { note_merge(element); }});
    }
    visit_xml(xml, file_,
              {[&](const XmlElement& element) { open(element); },
               [&](std::string_view tag) { close(tag); },
               [&](std::string_view piece) {
                 if (in_value_) value_ += piece;
               }});
  }

 private:
  struct Held {
    WorkbookCell cell;
    std::string own_text;  // Where it is no shared string.
    int last_line = 0;     // To which it holds.
  };

  // A group's name that is merged over its rows belongs to each of them.
  void note_merge(const XmlElement& element) {
    if (element.tag != "mergeCell") return;
    const std::string_view range = element.attribute("ref");
    const CellAddress first = address_of(range.substr(0, range.find(':')));
    const CellAddress last = address_of(range.substr(range.find(':') + 1));
    if (first.column == last.column) merged_down_[{first.line, first.column}] = last.line;
  }

  void open(const XmlElement& element) {
    if (element.tag == "row") {
      const int line = xml_number<int>(element.attribute("r")).value_or(line_ + 1);
      if (line <= line_ || line > limits::kTableRows) refuse_damage("its rows are out of order");
      line_ = line;
      column_ = -1;
    } else if (element.tag == "c") {
      const int stated = address_of(element.attribute("r")).column;
      const int column = stated < 0 ? column_ + 1 : stated;
      if (column <= column_ || column >= kWorksheetColumns)
        refuse_damage("its cells are out of order");
      column_ = column;
      type_ = element.attribute("t");
      style_ = xml_number<std::size_t>(element.attribute("s")).value_or(0);
      value_.clear();
      has_formula_ = false;
    }
    has_formula_ = has_formula_ || element.tag == "f";
    phonetic_ = phonetic_ || element.tag == "rPh";
    in_value_ = (element.tag == "v" || element.tag == "t") && !phonetic_;
  }

  void close(std::string_view tag) {
    in_value_ = false;
    phonetic_ = phonetic_ && tag != "rPh";
    if (tag == "c") end_cell();
    if (tag == "row") end_row();
  }

  void end_cell() {
    Held held{.cell = {.column = column_}, .last_line = line_};
    if (value_.empty()) {
      // Only a spreadsheet program works formulas out; a script that writes them does not.
      if (!has_formula_ || type_ == "str") return;
      held.cell.text = "a formula that was never calculated";
    } else if (type_ == "s") {
      const std::size_t index = xml_number<std::size_t>(value_).value_or(strings_.size());
      if (index >= strings_.size()) refuse_damage("a cell refers to a text that is missing");
      held.cell.text = strings_[index];
    } else if (type_ == "b") {
      held.cell.text = value_ == "0" ? "FALSE" : "TRUE";
    } else if (const auto number = xml_number<double>(value_);
               number && std::isfinite(*number) && is_one_of(type_, {"", "n"})) {
      held.cell.is_date = style_ < date_styles_.size() && date_styles_[style_];
      held.cell.number = held.cell.is_date ? book_.days_since_1970(*number) : *number;
    } else {
      held.own_text = value_;
    }
    const auto merged = merged_down_.find({line_, column_});
    if (merged != merged_down_.end()) held.last_line = merged->second;
    row_[column_] = std::move(held);
  }

  void end_row() {
    std::erase_if(row_, [&](const auto& entry) { return entry.second.last_line < line_; });
    std::vector<WorkbookCell> cells;
    cells.reserve(row_.size());
    for (const auto& [column, held] : row_) {
      cells.push_back(held.cell);
      if (!held.own_text.empty()) cells.back().text = held.own_text;
    }
    if (!cells.empty()) take_(line_, cells);
  }

  [[noreturn]] void refuse_damage(std::string_view cause) const {
    refuse("{}: is damaged after row {} ({}); save it again", file_, line_, cause);
  }

  Workbook& book_;
  const std::string& file_;
  const TakeRow& take_;
  std::vector<std::string> strings_;
  std::vector<bool> date_styles_;
  std::map<std::pair<int, int>, int> merged_down_;  // The last line, by first line and column.
  std::map<int, Held> row_;                         // By column.
  int line_ = 0;
  int column_ = -1;
  std::string type_;
  std::size_t style_ = 0;
  std::string value_;
  bool in_value_ = false;
  bool phonetic_ = false;
  bool has_formula_ = false;
};

}  // namespace

void read_worksheet(Packed file, int sheet, const TakeRow& take) {
  Workbook book(file);
  WorksheetReader(book, file.name, take).read(book.sheet_xml(sheet));
}

}  // namespace opinfer::io
