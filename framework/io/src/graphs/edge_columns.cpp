#include "edge_columns.hpp"

#include <cmath>
#include <set>

#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

constexpr int kTitleRows = 30;  // At most so many stand above a header.

int column_called(const GraphTable& table, int row, std::initializer_list<std::string_view> words) {
  const int width = table.width(row);
  for (const std::string_view word : words) {
    for (int column = 0; column < width; ++column) {
      if (fold(table.cell(row, column)) == word) return column;
    }
  }
  return -1;
}

EdgeColumns columns_in(const GraphTable& table, int row) {
  return {row,
          column_called(table, row,
                        {"source", "from", "src", "sender", "sourceid", "fromid", "ego", "tail",
                         "node1", "agent1", "id1", "v1", "x1"}),
          column_called(table, row,
                        {"target", "to", "dst", "receiver", "targetid", "toid", "alter", "head",
                         "node2", "agent2", "id2", "v2", "x2"}),
          column_called(table, row, {"weight", "value", "strength", "rating"}),
          column_called(table, row, {"sign"}),
          column_called(table, row, {"type"}),
          column_called(table, row, {"relation", "layer"}),
          table.width(row)};
}

// "node1 node2" is an edge where the nodes have such names.
bool names_nodes(const GraphTable& table, const EdgeColumns& columns) {
  const std::string_view name = table.cell(columns.header, columns.source);
  if (!name.ends_with('1')) return false;
  const std::string_view stem = name.substr(0, name.size() - 1);
  const int other = columns.header + 1 < table.rows() ? columns.header + 1 : columns.header - 1;
  const bool other_words =
      columns.weight >= 0 || columns.sign >= 0 || columns.source > 1 || columns.target > 1;
  return other < 0 || (!other_words && table.cell(other, 0).starts_with(stem));
}

// R calls unnamed columns V1, V2, ...; a list has at most three, and a matrix as many as rows.
bool heads_a_matrix(const GraphTable& table, const EdgeColumns& columns) {
  if (!is_one_of(table.cell(columns.header, columns.source), {"V1", "X1"})) return false;
  const int count = columns.width - columns.source;
  return count > 3 || (count == 3 && table.rows() - columns.header == 4 &&
                       table.cell(table.rows() - 1, table.width() - 1) == "0");
}

std::optional<EdgeColumns> named_columns(const GraphTable& table) {
  for (int row = 0; row < std::min(table.rows(), kTitleRows); ++row) {
    const EdgeColumns columns = columns_in(table, row);
    if (columns.source < 0 || columns.target < 0 || heads_a_matrix(table, columns)) continue;
    if (!names_nodes(table, columns)) return columns;
  }
  return std::nullopt;
}

// Words above numbers are a header, whatever they say, and so is a row with a blank corner.
std::optional<EdgeColumns> unnamed_header(const GraphTable& table) {
  const auto is_word = [&](int row, int column) {
    const std::string_view cell = table.cell(row, column);
    return !read_number(cell) && !is_missing_mark(cell) && cell != "+" && !cell.starts_with('{') &&
           !is_infinity(cell);
  };
  const auto numbers_below = [&](int column) {
    for (int row = 1; row < table.rows(); ++row) {
      if (is_word(row, column)) return false;
    }
    return is_word(0, column);
  };
  if (table.rows() < 2) return std::nullopt;
  const bool has_index =
      table.width(0) > 2 && is_one_of(table.cell(0, 0), {"", "Unnamed: 0", "...1"});
  if (!has_index && !(numbers_below(0) && numbers_below(1)) && !numbers_below(2))
    return std::nullopt;
  EdgeColumns columns = columns_in(table, 0);
  columns.source = has_index ? 1 : 0;
  columns.target = columns.source + 1;
  if (columns.weight < 0 && columns.sign < 0) columns.weight = columns.target + 1;
  return columns;
}

bool counts_from_one(const GraphTable& table, int first_row) {
  for (int row = first_row; row < table.rows(); ++row) {
    if (table.cell(row, 0) != std::to_string(row - first_row + 1)) return false;
  }
  return true;
}

// Rows are one cell longer than the header. R puts a name before each; others add a weight.
bool rows_have_names(const GraphTable& table, const EdgeColumns& columns,
                     const GraphBuilder& graph) {
  std::set<std::string_view> names;
  bool ends_in_weights = false;
  bool ends_in_words = false;
  for (int row = columns.header + 1; row < table.rows(); ++row) {
    if (table.width(row) <= columns.width || !names.insert(table.cell(row, 0)).second) return false;
    const std::optional<double> last = read_number(table.cell(row, columns.width));
    ends_in_weights = ends_in_weights || (last && (*last < 0 || *last != std::floor(*last)));
    ends_in_words = ends_in_words || !last;
  }
  if (columns.width > 2 || ends_in_words || table.cell(columns.header, 0) == "V1") return true;
  const int first = columns.header + 1;
  if (ends_in_weights || !read_number(table.cell(first, 1)) || !read_number(table.cell(first, 0)))
    return false;
  if (table.quotes_first_cells()) return true;
  graph.fail(table.line(first),
             "has one cell more than the header, which may be the row's name or a weight; name "
             "every column, or in R write it with row.names = FALSE");
}

void skip_row_names(EdgeColumns& columns) {
  for (int* column : {&columns.source, &columns.target, &columns.weight, &columns.sign,
                      &columns.type, &columns.relation}) {
    if (*column >= 0) ++*column;
  }
}

}  // namespace

bool has_edge_list_header(const GraphTable& table) { return named_columns(table).has_value(); }

EdgeColumns find_edge_columns(const GraphTable& table, const GraphBuilder& graph) {
  std::optional<EdgeColumns> named = named_columns(table);
  if (!named) named = unnamed_header(table);
  if (!named) {
    EdgeColumns plain{.width = table.width()};
    const std::string_view third = table.width() > 2 ? table.cell(0, 2) : "";
    const bool is_node = !third.empty() && is_letter(third[0]) && !is_missing_mark(third) &&
                         !is_infinity(third) && !is_one_of(third, {"positive", "negative"});
    if (!third.empty() && (is_node || table.quotes_first_cells()) && counts_from_one(table, 0)) {
      skip_row_names(plain);
    }
    return plain;
  }
  EdgeColumns columns = *named;
  const bool unnamed_weight = columns.weight < 0 && columns.sign < 0;
  if (unnamed_weight && is_one_of(table.cell(columns.header, columns.target + 1), {"V3", "X3"})) {
    columns.weight = columns.target + 1;
  }
  int widest = 0;
  for (int row = columns.header + 1; row < table.rows(); ++row)
    widest = std::max(widest, table.width(row));
  if (widest != columns.width + 1) return columns;
  if (rows_have_names(table, columns, graph)) {
    skip_row_names(columns);
  } else if (unnamed_weight && columns.width == 2) {
    columns.weight = 2;
  }
  ++columns.width;
  return columns;
}

}  // namespace opinfer::io
