#include "graph/builder.hpp"
#include "text/strings.hpp"

namespace opinfer {
namespace io {
namespace {

std::string_view without_comments(std::string_view content) {
  for (content = trim(content); content.starts_with('%') || content.starts_with('#');) {
    content = trim(content.substr(std::min(content.find_first_of("\r\n"), content.size())));
  }
  return content;
}

// kAuto stands for a table, which needs a closer look.
GraphFormat format_by_content(std::string_view content) {
  const std::string start = fold(without_comments(content).substr(0, 4000));
  for (const std::string_view mark : {"<?xml", "<!", "<graphml", "<gexf"}) {
    if (start.starts_with(mark)) return GraphFormat::kGraphml;
  }
  if (start.starts_with('<') && start.find(":graphml") != std::string::npos)
    return GraphFormat::kGraphml;
  if (start.starts_with("*vertices") || start.starts_with("*network")) return GraphFormat::kPajek;
  std::string packed = start;
  std::erase_if(packed, [](char c) { return c == '\t' || is_line_end(c); });
  const bool has_preamble = packed.starts_with("creator") || packed.starts_with("version") ||
                            packed.starts_with("comment");
  const std::size_t graph = packed.find("graph[");
  return graph == 0 || (has_preamble && graph != std::string::npos) ? GraphFormat::kGml
                                                                    : GraphFormat::kAuto;
}

}  // namespace
}  // namespace io

const std::vector<std::string>& graph_format_names() {
  static const std::vector<std::string> names = {"auto",    "edge_list", "matrix",
                                                 "graphml", "gml",       "pajek"};
  return names;
}

GraphFormat parse_graph_format(std::string_view name) {
  const std::vector<std::string>& names = graph_format_names();
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    io::refuse("unknown graph format '{}'; {}", printable(name), suggest(name, names));
  return static_cast<GraphFormat>(found - names.begin());
}

NetworkData parse_network(const Text& text, const GraphOptions& options) {
  limits::check(std::ssize(text.content), limits::kGraphFileBytes, text.name, "bytes");
  GraphFormat format =
      options.format == GraphFormat::kAuto ? io::format_by_content(text.content) : options.format;
  io::GraphBuilder graph(text.name);
  switch (format) {
    case GraphFormat::kGraphml:
      io::read_graphml(text.content, graph);
      break;
    case GraphFormat::kGml:
      io::read_gml(text.content, graph);
      break;
    case GraphFormat::kPajek:
      io::read_pajek(text.content, graph);
      break;
    default:
      format = io::read_graph_table(text.content, format, graph);
  }
  NetworkData data = graph.finish(options);
  if (text.encoding_guessed && !io::all_ascii(data.network.names)) {
    data.warnings.push_back(
        {"assumed_encoding",
         fmt::format("{} is not Unicode, and is read as {}; if names look wrong, save it as UTF-8.",
                     text.name, text.encoding)});
  }
  data.format = format;
  return data;
}

NetworkData read_network(const std::filesystem::path& path, const GraphOptions& options) {
  return parse_network(read_text(path, {options.encoding, limits::kGraphFileBytes}), options);
}

std::string describe(const NetworkData& data) {
  const auto counts = [&](const Edge& edge) { return data.directed || edge.source < edge.target; };
  const std::vector<Edge>& edges = data.network.edges;
  const auto negative =
      std::ranges::count_if(edges, [&](const Edge& edge) { return counts(edge) && edge.sign < 0; });
  return fmt::format("{}, {} ({} negative), {}", io::counted(data.network.size(), "node"),
                     io::counted(std::ranges::count_if(edges, counts), "edge"), negative,
                     data.directed ? "directed" : "undirected");
}

}  // namespace opinfer
