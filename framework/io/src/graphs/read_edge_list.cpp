#include "edge_columns.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

// The value of `key` in the dictionary that ends a line of NetworkX: {'weight': 0.5, 'sign': 1}
std::string_view dictionary_entry(std::string_view dictionary, std::string_view key) {
  const std::size_t at = dictionary.find(key);
  if (at == std::string_view::npos) return {};
  std::string_view value = trim(dictionary.substr(at + key.size()));
  value = value.substr(0, value.find_first_of(" ,})"));
  value.remove_prefix(value.find('(') + 1);  // NumPy 2 writes np.float64(0.5).
  return value.starts_with('\'') ? value.substr(1, value.size() - 2) : value;
}

// KONECT numbers both sets of nodes from 1. The second goes on after the first here, as in Pajek.
int size_of_first_set(const GraphTable& table, const GraphBuilder& graph) {
  double size = 0;
  for (int row = 0; row < table.rows(); ++row) {
    for (const int column : {0, 1}) {
      const std::string_view cell = table.cell(row, column);
      const double number = all_digits(cell) ? read_number(cell).value_or(0) : 0;
      if (number < 1 || number > limits::kAgents) {
        graph.fail(
            table.line(row),
            fmt::format("a bipartite list numbers its nodes from 1 to at most {}, but has '{}'",
                        limits::kAgents, printable(cell)));
      }
      if (column == 0) size = std::max(size, number);
    }
  }
  return static_cast<int>(size);
}

// Lines of many lengths are more likely neighbours than weights and time stamps.
void doubt_ragged_lines(const GraphTable& table, const GraphBuilder& graph) {
  bool ragged = false;
  for (int row = 0; row < table.rows(); ++row) {
    if (table.cell(row, 2).starts_with('{')) return;
    ragged = ragged || (table.width(row) > 1 && table.width(row) != table.width());
  }
  if (!ragged || table.width() < 4) return;
  graph.fail(0,
             "has lines of different lengths; if each lists a node and its neighbours, give "
             "--graph-format adjacency_list, and otherwise put the header source,target above it");
}

void read_edge_values(const GraphTable& table, int row, const EdgeColumns& columns, char decimal,
                      const GraphBuilder& graph, Link& link) {
  std::string_view weight = table.cell(row, columns.weight);
  std::string_view sign = table.cell(row, columns.sign);
  std::string dictionary;
  if (weight.starts_with('{')) {
    for (int column = columns.weight; column < table.width(row); ++column) {
      dictionary.append(table.cell(row, column)).push_back(' ');
    }
    weight = dictionary_entry(dictionary, "'weight':");
    if (weight.empty()) weight = dictionary_entry(dictionary, "'value':");
    sign = dictionary_entry(dictionary, "'sign':");
  } else if (columns.sign < 0 && is_one_of(weight, {"+", "-", "positive", "negative"})) {
    std::swap(weight, sign);
  }
  link.weight = graph.weight(weight, link.line, decimal);
  link.sign = graph.sign(sign, link.line);
  const std::string type = fold(table.cell(row, columns.type));
  if (type == "directed" || type == "undirected") link.directed = type == "directed";
}

}  // namespace

void read_edge_list(const GraphTable& table, GraphBuilder& graph) {
  const EdgeColumns columns = find_edge_columns(table, graph);
  if (columns.header < 0 && !table.declared_directed()) doubt_ragged_lines(table, graph);
  const int first_set = table.declared_bipartite() ? size_of_first_set(table, graph) : 0;
  const int first = columns.header + 1;
  const char decimal = table.decimal_mark(first, columns.weight, columns.weight + 1);
  graph.sort_nodes();
  bool has_edge = first == table.rows();
  for (int row = first; row < table.rows(); ++row) {
    const std::string source = as_name(table.cell(row, columns.source));
    const std::string target = as_name(table.cell(row, columns.target));
    if (source.empty()) graph.fail(table.line(row), "an edge has no source; fill it in");
    if (table.width(row) > columns.width) {
      graph.fail(table.line(row),
                 "has more cells than the header; quote those that hold the delimiter");
    }
    Link link{.source = graph.node(source, table.line(row)),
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
    link.target = graph.node(
        first_set == 0 ? target : fmt::format("{}", first_set + read_number(target).value_or(0)),
        link.line);
    if (columns.relation >= 0) graph.start_relation("", table.cell(row, columns.relation));
    read_edge_values(table, row, columns, decimal, graph, link);
    graph.add(link);
    has_edge = true;
  }
  if (first_set > 0) graph.warn_of_two_modes(first_set);
  if (!has_edge) graph.fail(0, "no line holds two nodes; check that it is a graph file");
}

}  // namespace opinfer::io
