#include <set>

#include "graph_table.hpp"
#include "matrix.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

// Where the names and the square of numbers lie.
struct MatrixShape {
  int size = 0;
  int first_row = 0;      // After the titles and the header.
  int first_column = 0;   // 1 where rows have names.
  int names_column = -1;  // Where the names start in the row above; -1 without a header.
};

bool is_entry(std::string_view cell) { return read_number(cell) || is_missing_mark(cell); }

bool holds_square(const GraphTable& table, const MatrixShape& shape) {
  for (int row = shape.first_row; row < table.rows(); ++row) {
    const int width = table.width(row);
    if (width > shape.first_column + shape.size) return false;
    for (int column = shape.first_column; column < width; ++column) {
      if (!is_entry(table.cell(row, column))) return false;
    }
  }
  return shape.size > 1;
}

bool rows_repeat_header(const GraphTable& table, const MatrixShape& shape) {
  std::set<std::string> across;
  std::set<std::string> down;
  for (int k = 0; k < shape.size; ++k) {
    across.insert(as_name(table.cell(shape.first_row - 1, shape.names_column + k)));
    down.insert(as_name(table.cell(shape.first_row + k, 0)));
  }
  return across == down && across.size() == shape.size;
}

// R makes up the names V1, V2, ..., and puts an X before a number.
bool has_names_from_r(const GraphTable& table, const MatrixShape& shape) {
  for (int k = 0; k < shape.size; ++k) {
    const std::string_view name = table.cell(shape.first_row - 1, shape.names_column + k);
    const std::string_view row_name = table.cell(shape.first_row + k, 0);
    if (!is_one_of(name.substr(0, 1), {"V", "X"}) || name.substr(1) != row_name) return false;
  }
  return true;
}

std::optional<MatrixShape> shape_from(const GraphTable& table, int top) {
  const int rows = table.rows() - top;
  const int width = table.width(top);
  std::vector<MatrixShape> shapes;
  // A corner that is blank, or left out as R does, or anything where the names agree.
  if (width == rows) shapes.push_back({rows - 1, top + 1, 1, 1});
  if (width == rows - 1) shapes.push_back({rows - 1, top + 1, 1, 0});
  for (const MatrixShape& shape : shapes) {
    if (shape.size < 2) continue;
    const bool in_words = !is_entry(table.cell(top, 1));
    const bool blank_corner = shape.names_column == 1 && table.cell(top, 0).empty() && in_words &&
                              !has_edge_list_header(table);
    const bool named_twice = rows_repeat_header(table, shape);
    // Where the names leave no doubt, a bad entry is an error to be told by its line.
    if (named_twice && shape.size > 2 && !is_entry(table.cell(top, width - 1)) &&
        table.width() == rows)
      return shape;
    const bool from_r = has_names_from_r(table, shape) && !has_edge_list_header(table);
    if ((blank_corner || named_twice || from_r) && holds_square(table, shape)) return shape;
  }
  shapes.clear();
  const bool numbered =
      table.cell(top, 1) == std::to_string(table.cell(top, 0) == "0" ? 1 : 2) &&
      table.cell(top, width - 1) == std::to_string(table.cell(top, 0) == "0" ? width - 1 : width);
  if (width == rows - 1 && (!is_entry(table.cell(top, 0)) || (numbered && width > 4)))
    shapes.push_back({width, top + 1, 0, 0});
  int widest = 0;
  for (int row = top; row < table.rows(); ++row) widest = std::max(widest, table.width(row));
  // pandas heads unnamed columns with ",0,1". In a matrix, the rest of the diagonal is blank too.
  const bool indexed = table.cell(top, 0).empty() && table.cell(top, 1) == "0" && rows > 1 &&
                       !table.cell(top + 1, 1).empty();
  if (widest == rows && !indexed) shapes.push_back({rows, top, 0});
  if (widest == rows + 1 && !is_entry(table.cell(top, 0))) shapes.push_back({rows, top, 1});
  for (const MatrixShape& shape : shapes) {
    if (holds_square(table, shape)) return shape;
  }
  return std::nullopt;
}

std::optional<MatrixShape> find_matrix_shape(const GraphTable& table) {
  constexpr int kMostTitles = 10;
  for (int top = 0; top < std::min(table.rows(), kMostTitles); ++top) {
    if (const std::optional<MatrixShape> shape = shape_from(table, top)) return shape;
    if (is_entry(table.cell(top, 0)) || table.width(top) > 2) break;
  }
  return std::nullopt;
}

// A few edges with their weights make a square too.
bool could_be_edge_list(const GraphTable& table, const MatrixShape& shape) {
  if (table.width() > 4 || shape.first_column == 1) return false;
  std::set<std::pair<std::string_view, std::string_view>> pairs;
  for (int row = shape.first_row; row < table.rows(); ++row) {
    const std::string_view source = table.cell(row, 0);
    const std::string_view target = table.cell(row, 1);
    if (!all_digits(source) || !all_digits(target) || source == target ||
        !pairs.emplace(source, target).second)
      return false;
  }
  return true;
}

// Words that stand both above numbers and at an end of their rows are the names of a matrix.
bool resembles_matrix(const GraphTable& table) {
  if (table.rows() < 3 || has_edge_list_header(table)) return false;
  const int last = table.rows() - 1;
  if (table.width(last) > 4 && is_entry(table.cell(last, 3))) return true;  // Too wide for a list.
  std::set<std::string_view> ends;
  for (int row = 1; row <= last; ++row) {
    if (!read_number(table.cell(row, 1))) continue;
    ends.insert({table.cell(row, 0), table.cell(row, table.width(row) - 1)});
  }
  int shared = 0;
  for (int column = table.width(0) - 1; column >= 0; --column) {
    if (!is_entry(table.cell(0, column)) && ends.contains(table.cell(0, column))) ++shared;
  }
  return shared > 2;
}

bool has_zero_diagonal(const GraphTable& table, const MatrixShape& shape) {
  for (int k = 0; k < shape.size; ++k) {
    if (read_number(table.cell(shape.first_row + k, shape.first_column + k)) != 0.0) return false;
  }
  return true;
}

void read_matrix(const GraphTable& table, const MatrixShape& shape, GraphBuilder& graph) {
  const bool has_header = shape.names_column >= 0;
  const bool matched = has_header && shape.first_column == 1 && rows_repeat_header(table, shape);
  const bool from_r = has_header && has_names_from_r(table, shape);
  for (int k = 0; k < shape.size; ++k) {
    // R changes the names of columns, so those of the rows count.
    const bool by_header =
        has_header && !from_r &&
        (matched || shape.first_column == 0 || is_entry(table.cell(shape.first_row, 0)));
    const int row = by_header ? shape.first_row - 1 : shape.first_row + k;
    const std::string name = as_name(table.cell(row, by_header ? shape.names_column + k : 0));
    graph.declare_node(by_header || shape.first_column == 1 ? name : default_name(k),
                       table.line(row));
  }

  const char decimal = table.decimal_mark(shape.first_row, shape.first_column, table.width());
  std::vector<Link> entries;
  bool filled_above = false;
  bool filled_below = false;
  for (int k = 0; k < shape.size; ++k) {
    const int row = shape.first_row + k;
    const int line = table.line(row);
    const int source = matched ? graph.known_node(as_name(table.cell(row, 0)), line) : k;
    const int width = table.width(row) - shape.first_column;
    for (int target = 0; target < width; ++target) {
      const std::optional<double> weight =
          graph.weight(table.cell(row, shape.first_column + target), line, decimal);
      if (weight && target != source) (target > source ? filled_above : filled_below) = true;
      if (weight.value_or(0) == 0) continue;
      limits::check(std::ssize(entries) + 1, limits::kEdges, graph.file(), "edges");
      entries.push_back({.source = source, .target = target, .weight = weight, .line = line});
    }
  }
  add_matrix_entries(std::move(entries), filled_above != filled_below, graph);
}

}  // namespace

GraphFormat read_graph_table(std::string_view content, GraphFormat format, GraphBuilder& graph) {
  const GraphTable table(content, graph.file());
  if (table.rows() > 1 && table.cell(1, 1).starts_with('{') && table.declared_adjacency()) {
    graph.fail(0, "is a multiline adjacency list; write it with write_edgelist or write_graphml");
  }
  if (format == GraphFormat::kAdjacencyList ||
      (format == GraphFormat::kAuto && (table.declared_adjacency() || is_adjacency_list(table)))) {
    read_adjacency_list(table, graph);
    return GraphFormat::kAdjacencyList;
  }
  if (format == GraphFormat::kAuto && table.declared_bipartite()) format = GraphFormat::kEdgeList;
  std::optional<MatrixShape> shape =
      format == GraphFormat::kEdgeList ? std::nullopt : find_matrix_shape(table);
  if (format == GraphFormat::kAuto && shape) {
    const bool named_both_ways = shape->names_column >= 0 && shape->first_column == 1;
    const bool listed = could_be_edge_list(table, *shape);
    if (listed && !has_edge_list_header(table) && has_zero_diagonal(table, *shape)) {
      graph.fail(0,
                 "may be an edge list or a matrix; put the header source,target,weight above a "
                 "list, or name the "
                 "rows and columns of a matrix");
    }
    if (listed || (!named_both_ways && has_edge_list_header(table))) shape.reset();
  }
  if (shape) {
    read_matrix(table, *shape, graph);
    return GraphFormat::kMatrix;
  }
  if (format == GraphFormat::kMatrix || (format == GraphFormat::kAuto && resembles_matrix(table))) {
    graph.fail(0, fmt::format("has {} rows and {} columns, and is no square matrix of numbers; "
                              "mend it, or if it is an "
                              "edge list, name its columns source and target",
                              table.rows(), table.width()));
  }
  read_edge_list(table, graph);
  return GraphFormat::kEdgeList;
}

}  // namespace opinfer::io
