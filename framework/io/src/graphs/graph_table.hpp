#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "builder.hpp"
#include "text/grid.hpp"

namespace opinfer::io {

// An edge list or a matrix, without its titles, comments and empty columns.
class GraphTable {
 public:
  GraphTable(std::string_view content, const std::string& file, char delimiter = 0);  // 0 finds it.

  int rows() const { return static_cast<int>(rows_.size()); }
  int width() const { return width_; }
  int width(int row) const;  // Up to the last cell that holds something.
  std::string_view cell(int row, int column) const;
  int line(int row) const { return grid_.line(rows_[row]); }
  char delimiter() const { return delimiter_; }

  // What comments in the style of KONECT or SNAP say.
  std::optional<bool> declared_directed() const { return directed_; }

  bool declared_bipartite() const { return bipartite_; }
  // It has the date line that NetworkX puts above an adjacency list.
  bool declared_adjacency() const { return adjacency_; }
  // Its last line has only its first cell in quotes, as R writes a row's name.
  bool quotes_first_cells() const { return row_name_; }

  // Of the numbers from this row and in these columns.
  char decimal_mark(int first_row, int first_column, int end_column) const;

 private:
  void read_comment(int row);

  std::string file_;
  char delimiter_;
  Grid grid_;
  std::vector<int> rows_;
  int width_ = 0;
  std::optional<bool> directed_;
  bool bipartite_ = false;
  bool adjacency_ = false;
  bool row_name_ = false;
};

bool has_edge_list_header(const GraphTable& table);
void read_edge_list(const GraphTable& table, GraphBuilder& graph);

// Every node starts one line, and the lines differ in length.
bool is_adjacency_list(const GraphTable& table);
void read_adjacency_list(const GraphTable& table, GraphBuilder& graph);

}  // namespace opinfer::io
