#include <set>

#include "opinfer/io/csv.hpp"
#include "opinfer/io/graph.hpp"
#include "opinfer/io/output.hpp"
#include "text/strings.hpp"
#include "writers.hpp"

namespace opinfer {
namespace io {
namespace {

double weight_or_sign(const Edge& edge) { return edge.weight.value_or(edge.sign); }

bool has_one_way_edge(const Network& network) {
  std::set<std::pair<int, int>> pairs;
  for (const Edge& edge : network.edges) pairs.emplace(edge.source, edge.target);
  return std::ranges::any_of(network.edges, [&](const Edge& edge) {
    return !pairs.contains({edge.target, edge.source});
  });
}

std::string matrix_text(const Network& network) {
  std::vector<std::vector<Edge>> outgoing(network.size());
  for (const Edge& edge : network.edges) outgoing[edge.source].push_back(edge);
  CsvWriter csv;
  csv.text("").row(network.names);
  for (int source = 0; source < network.size(); ++source) {
    std::vector<double> row(network.size());
    for (const Edge& edge : outgoing[source]) row[edge.target] = weight_or_sign(edge);
    csv.text(network.names[source]);
    for (const double value : row) csv.number(value);
    csv.end_row();
  }
  return csv.str();
}

// GML is ASCII, with character references as in HTML.
std::string gml_escaped(std::string_view name) {
  std::string text;
  while (!name.empty()) {
    const char32_t c = take_character(name);
    if (c >= ' ' && c <= '~' && c != '"' && c != '&') {
      text += static_cast<char>(c);
    } else {
      text += fmt::format("&#{};", c == kBadCharacter ? 0xFFFD : static_cast<int>(c));
    }
  }
  return text;
}

std::string gml_text(const Network& network) {
  std::string text = "graph [\n  directed 1\n";
  for (int i = 0; i < network.size(); ++i) {
    text += fmt::format("  node [ id {} label \"{}\" ]\n", i, gml_escaped(network.names[i]));
  }
  for (const Edge& edge : network.edges) {
    text +=
        fmt::format("  edge [ source {} target {} sign {}", edge.source, edge.target, edge.sign);
    if (edge.weight)
      text += fmt::format(" weight {:.16e}", *edge.weight);  // A real needs its point.
    text += " ]\n";
  }
  return text + "]\n";
}

std::string pajek_escaped(std::string_view name) {
  std::string text;
  for (const char c : name) {
    if (c == '#' && text.ends_with('&')) text += "#38;";  // Or it would start a reference.
    if (c == '"' || c == '\\') text += '\\';
    text += is_line_end(c) ? ' ' : c;
  }
  return text;
}

std::string pajek_text(const Network& network) {
  std::string text = fmt::format("*Vertices {}\n", network.size());
  for (int i = 0; i < network.size(); ++i) {
    text += fmt::format("{} \"{}\"\n", i + 1, pajek_escaped(network.names[i]));
  }
  text += "*Arcs\n";
  for (const Edge& edge : network.edges) {
    text += fmt::format("{} {} {}\n", edge.source + 1, edge.target + 1, weight_or_sign(edge));
  }
  return text;
}

GraphFormat format_by_extension(const std::filesystem::path& path) {
  const std::string extension = fold(path.extension().string());
  if (extension == "graphml") return GraphFormat::kGraphml;
  if (extension == "gml") return GraphFormat::kGml;
  return extension == "net" ? GraphFormat::kPajek : GraphFormat::kEdgeList;
}

}  // namespace

std::string edge_list_text(const Network& network, const std::vector<Attribute>& attributes,
                           bool directed) {
  directed = directed || has_one_way_edge(network);
  CsvWriter csv;
  csv.text("source").text("target").text("sign").text("weight");
  for (const Attribute& attribute : attributes) csv.text(attribute.name);
  if (directed) csv.text("type");
  csv.end_row();
  for (std::size_t k = 0; k < network.edges.size(); ++k) {
    const Edge& edge = network.edges[k];
    csv.text(network.names[edge.source]).text(network.names[edge.target]);
    csv.integer(edge.sign).number(edge.weight);
    for (const Attribute& attribute : attributes) csv.number(attribute.values[k]);
    if (directed) csv.text("directed");
    csv.end_row();
  }
  return csv.str();
}

}  // namespace io

std::string network_text(const Network& network, GraphFormat format) {
  switch (format) {
    case GraphFormat::kMatrix:
      return io::matrix_text(network);
    case GraphFormat::kGraphml:
      return io::graphml_text(network, {});
    case GraphFormat::kGml:
      return io::gml_text(network);
    case GraphFormat::kPajek:
      return io::pajek_text(network);
    case GraphFormat::kAdjacencyList:
    case GraphFormat::kMatrixMarket:
      io::refuse("the format '{}' is only read; write an edge list",
                 graph_format_names()[static_cast<int>(format)]);
    default:
      return io::edge_list_text(network, {}, false);
  }
}

void write_network(const std::filesystem::path& path, const Network& network, GraphFormat format) {
  if (format == GraphFormat::kAuto) format = io::format_by_extension(path);
  write_file(path, network_text(network, format));
}

}  // namespace opinfer
