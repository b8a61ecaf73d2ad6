#include "graph/graph_table.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

constexpr int kTitleRows = 30;  // At most so many stand above a header.

struct EdgeColumns {
  int header = -1;
  int source = 0;
  int target = 1;
  int weight = 2;
  int sign = -1;
  int type = -1;
};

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
                        {"source", "from", "src", "sender", "sourceid", "node1", "agent1", "id1"}),
          column_called(table, row,
                        {"target", "to", "dst", "receiver", "targetid", "node2", "agent2", "id2"}),
          column_called(table, row, {"weight", "value", "strength", "rating"}),
          column_called(table, row, {"sign"}),
          column_called(table, row, {"type"})};
}

std::optional<EdgeColumns> named_columns(const GraphTable& table) {
  for (int row = 0; row < std::min(table.rows(), kTitleRows); ++row) {
    const EdgeColumns columns = columns_in(table, row);
    if (columns.source >= 0 && columns.target >= 0) return columns;
  }
  return std::nullopt;
}

// Words above numbers are a header, whatever they say.
EdgeColumns find_edge_columns(const GraphTable& table) {
  if (const std::optional<EdgeColumns> named = named_columns(table)) return *named;
  const auto is_word = [&](int row, int column) {
    const std::string_view cell = table.cell(row, column);
    return !read_number(cell) && !is_missing_mark(cell) && cell != "+" && !cell.starts_with('{') &&
           !is_infinity(cell);
  };
  const auto numbers_below = [&](int column) {
    for (int row = 1; row < table.rows(); ++row) {
      if (is_word(row, column)) return false;
    }
    return table.rows() > 1 && is_word(0, column);
  };
  if (table.rows() == 0 || !((numbers_below(0) && numbers_below(1)) || numbers_below(2))) return {};
  EdgeColumns columns = columns_in(table, 0);
  columns.source = 0;
  columns.target = 1;
  if (columns.weight < 0 && columns.sign < 0) columns.weight = 2;
  return columns;
}

// The value of `key` in the dictionary that ends a line of NetworkX: {'weight': 0.5, 'sign': 1}
std::string_view dictionary_entry(const GraphTable& table, int row, std::string_view key) {
  const int width = table.width(row);
  for (int column = 2; column < width; ++column) {
    if (!table.cell(row, column).ends_with(key)) continue;
    const std::string_view value = table.cell(row, column + 1);
    return value.substr(0, value.find_last_not_of(",}") + 1);
  }
  return {};
}

void read_edge_values(const GraphTable& table, int row, const EdgeColumns& columns, char decimal,
                      const GraphBuilder& graph, Link& link) {
  std::string_view weight = table.cell(row, columns.weight);
  std::string_view sign = table.cell(row, columns.sign);
  if (weight.starts_with('{')) {
    weight = dictionary_entry(table, row, "'weight':");
    sign = dictionary_entry(table, row, "'sign':");
  } else if (columns.sign < 0 && is_one_of(weight, {"+", "-", "positive", "negative"})) {
    std::swap(weight, sign);
  }
  link.weight = graph.weight(weight, link.line, decimal);
  link.sign = graph.sign(sign, link.line);
  const std::string type = fold(table.cell(row, columns.type));
  if (type == "directed" || type == "undirected") link.directed = type == "directed";
}

}  // namespace

bool has_edge_list_header(const GraphTable& table) { return named_columns(table).has_value(); }

void read_edge_list(const GraphTable& table, GraphBuilder& graph) {
  const EdgeColumns columns = find_edge_columns(table);
  const int first = columns.header + 1;
  const char decimal = table.decimal_mark(first, columns.weight, columns.weight + 1);
  const int widest = columns.header < 0 ? table.width() : table.width(columns.header) + 1;
  graph.sort_nodes();
  bool has_edge = first == table.rows();
  for (int row = first; row < table.rows(); ++row) {
    const std::string source = as_name(table.cell(row, columns.source));
    const std::string target = as_name(table.cell(row, columns.target));
    if (source.empty()) graph.fail(table.line(row), "an edge has no source; fill it in");
    if (table.width(row) > widest) {
      graph.fail(table.line(row),
                 "has more cells than the header; quote those that hold the delimiter");
    }
    Link link{.source = graph.node(source),
              .directed = table.declared_directed(),
              .line = table.line(row)};
    if (target.empty()) {  // A node without edges.
      if (table.width(row) > columns.source + 1)
        graph.fail(link.line, "an edge has no target; fill it in");
      continue;
    }
    if (columns.header < 0 && target.find('.') != std::string::npos && read_number(target)) {
      graph.fail(
          link.line,
          fmt::format("'{}' looks like a weight, not a node; a matrix must be square, and a list "
                      "with such nodes needs the header source,target",
                      printable(target)));
    }
    link.target = graph.node(target);
    read_edge_values(table, row, columns, decimal, graph, link);
    graph.add(link);
    has_edge = true;
  }
  if (!has_edge) graph.fail(0, "no line holds two nodes; check that it is a graph file");
}

}  // namespace opinfer::io
