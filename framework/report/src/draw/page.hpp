#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "canvas.hpp"

namespace opinfer::report {

using Row = std::vector<std::string>;

// An HTML page that needs no other file and runs no script. Everything given to it is plain text.
class Page {
 public:
  static constexpr std::size_t kMostRows = 1000;

  explicit Page(std::string title) : title_(std::move(title)) {}

  void heading(std::string_view text);
  void headline(std::string_view text);  // A paragraph that stands out.
  void paragraph(std::string_view text);
  void alert(std::string_view text);
  void list(const std::vector<std::string>& items);
  void facts(const std::vector<std::pair<std::string, std::string>>& facts);
  // The first row is the heading, and a table with no other is left out. Of a very long table
  // only the start is shown, with a pointer to `whole_in`. With `links`, each row's first cell
  // leads to its file.
  void table(std::string_view title, const std::vector<Row>& rows, std::string_view whole_in = {},
             const std::vector<std::string>& links = {});
  void listing(std::string_view title, std::string_view text);
  void figure(const std::optional<Figure>& figure);

  // Writes the page, and each figure into figures/ beside it. The figures of the page that it
  // replaces are removed.
  void write(const std::filesystem::path& file) const;

 private:
  std::string title_;
  std::string contents_;
  std::string body_;
  int headings_ = 0;
  std::vector<std::pair<std::string, std::string>> figures_;  // File name and SVG.
};

}  // namespace opinfer::report
