#include "graph_table.hpp"

#include "text/delimiter.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

// NetworkX ends each line with a dictionary, whose commas would mislead.
char graph_delimiter(std::string_view content) {
  const std::string_view start = content.substr(0, 2000);
  const std::size_t at = std::min(start.find("{'"), start.find("{}"));
  const bool networkx = at != std::string_view::npos && at > 0 && trim(content).ends_with('}') &&
                        std::string_view(" ,;\t|").find(start[at - 1]) != std::string_view::npos;
  return networkx ? start[at - 1] : find_delimiter(content);
}

}  // namespace

GraphTable::GraphTable(std::string_view content, const std::string& file, char delimiter)
    : file_(file),
      delimiter_(delimiter != 0 ? delimiter : graph_delimiter(content)),
      grid_(content, delimiter_, file) {
  const std::string_view last = trim(content).substr(trim(content).find_last_of("\r\n") + 1);
  row_name_ = last.starts_with('"') && std::ranges::count(last, '"') == 2;
  adjacency_ = content.substr(0, 2000).find("\n# GMT ") != std::string_view::npos;
  const int usual = usual_width(grid_, sample_rows(grid_));
  for (int row = 0; row < grid_.rows(); ++row) {
    // Under a header, "#metoo,ann" is an edge.
    const std::string_view first = grid_.cell(row, 0);
    const bool is_tag = !rows_.empty() && delimiter_ != ' ' && grid_.width(row) == usual &&
                        first.size() > 1 && first[0] == '#' && is_letter(first[1]);
    if (grid_.marked(row) && !is_tag) {
      if (rows_.empty()) read_comment(row);
    } else if (filled_cells(grid_, row) > 0 && !(rows_.empty() && first.starts_with("sep="))) {
      rows_.push_back(row);
    }
  }
  for (int row = 0; row < rows(); ++row) width_ = std::max(width_, width(row));
}

void GraphTable::read_comment(int row) {
  for (int column = 0; column < grid_.width(row) && !directed_; ++column) {
    const std::string_view text = grid_.cell(row, column);
    for (const std::string& word : split(text.substr(0, 100), ' ')) {
      const std::string name = fold(word.substr(word.find_last_of("#%") + 1));
      if (directed_) break;
      bipartite_ = bipartite_ || (name == "bip" && grid_.cell(row, 0).starts_with('%'));
      if (bipartite_ || is_one_of(name, {"sym", "undirected", "symmetric"})) directed_ = false;
      if (is_one_of(name, {"asym", "directed"})) directed_ = true;
    }
  }
}

int GraphTable::width(int row) const {
  int cells = grid_.width(rows_[row]);
  while (cells > 0 && cell(row, cells - 1).empty()) --cells;
  return cells;
}

std::string_view GraphTable::cell(int row, int column) const {
  return trim(grid_.cell(rows_[row], column));
}

char GraphTable::decimal_mark(int first_row, int first_column, int end_column) const {
  DecimalVote vote;
  for (int row = first_row; row < rows() && !vote.settled(); ++row) {
    for (int c = first_column; c < std::min(end_column, width(row)); ++c)
      vote.add(cell(row, c), line(row));
  }
  return vote.mark(file_, "write weights with a decimal point, and nothing between thousands");
}

}  // namespace opinfer::io
