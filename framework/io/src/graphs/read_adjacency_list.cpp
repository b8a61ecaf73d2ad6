// A line for each node: its name, and then those of its targets.
#include <set>

#include "graph_table.hpp"
#include "text/strings.hpp"

namespace opinfer::io {

bool is_adjacency_list(const GraphTable& table) {
  if (table.width() < 3 || has_edge_list_header(table)) return false;
  std::set<std::string_view> nodes;
  bool ragged = false;
  for (int row = 0; row < table.rows(); ++row) {
    if (!nodes.insert(table.cell(row, 0)).second) return false;
    ragged = ragged || table.width(row) != table.width();
  }
  for (int row = 0; row < table.rows(); ++row) {
    std::set<std::string_view> named;
    for (int column = 0; column < table.width(row); ++column) {
      const std::string_view name = table.cell(row, column);
      if (name.empty() || !nodes.contains(name) || !named.insert(name).second) return false;
    }
  }
  return ragged;
}

void read_adjacency_list(const GraphTable& table, GraphBuilder& graph) {
  graph.sort_nodes();
  for (int row = 0; row < table.rows(); ++row) {
    Link link{.directed = table.declared_directed(), .line = table.line(row)};
    for (int column = 0; column < table.width(row); ++column) {
      const std::string name = as_name(table.cell(row, column));
      if (name.empty()) graph.fail(link.line, "a node has no name; fill it in");
      (column == 0 ? link.source : link.target) = graph.node(name, link.line);
      if (column > 0) graph.add(link);
    }
  }
}

}  // namespace opinfer::io
