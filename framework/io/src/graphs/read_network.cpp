#include "builder.hpp"
#include "opinfer/io/csv.hpp"
#include "tables/cells.hpp"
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

// igraph's LGL: "# NODE" above the lines of that node's neighbours.
bool is_lgl(std::string_view content) {
  int heads = 0;
  bool has_single = false;
  const std::vector<std::string> lines = split(trim(content.substr(0, 4000)), '\n');
  for (const std::string& line : lines) {
    const auto spaces = std::ranges::count(line, ' ');
    if (spaces > 1 || line.find_first_of(",;\t") != std::string::npos) return false;
    heads += line.starts_with("# ") && has_single ? 1 : 0;
    has_single = has_single || !line.starts_with('#');
  }
  return lines[0].starts_with("# ") && heads > 0;
}

// Each of these would otherwise pass for a list of oddly named nodes.
void refuse_other_formats(const Text& text) {
  std::string_view content = without_comments(text.content);
  if (content.starts_with("/*") || content.starts_with("//")) {
    content = trim(content.substr(std::min(content.find('\n'), content.size())));
  }
  const std::string line =
      fold(content.substr(0, std::min<std::size_t>(200, content.find_first_of("\r\n"))));
  const std::string start = fold(content.substr(0, 200));
  const auto refuse_as = [&](std::string_view format) {
    refuse("{}: is in {}, which is not read; save it as GraphML or an edge list", text.name,
           format);
  };
  for (const std::string_view word : {"graph", "digraph", "strict"}) {
    const bool opens =
        line.find('{') != std::string::npos || start.substr(line.size()).starts_with("\n{");
    if (line.starts_with(word) && opens && line.find("{'") == std::string::npos &&
        !line.ends_with("{}"))
      refuse_as("Graphviz's DOT");
  }
  if (line == "ledagraph") refuse_as("LEDA's format");
  if (line == "dl" || line.starts_with("dln=") || line.starts_with("dl,n=") ||
      line.starts_with("dlnr="))
    refuse_as("UCINET's DL");
  if (line.starts_with("nodedef>")) refuse_as("the GDF of GUESS");
  if (line.starts_with(">>graph6") || line.starts_with(">>sparse6")) refuse_as("graph6 or sparse6");
  if (is_one_of(line, {"{", "["}) || line.starts_with("{\"") || line.starts_with("[{") ||
      line.starts_with("[["))
    refuse_as("JSON");
  for (const std::string_view problem : {"p max ", "p edge ", "p sp "}) {
    const std::size_t at = content.substr(0, 4000).find(problem);
    if (at == 0 || (at != std::string_view::npos && content[at - 1] == '\n' && content[0] == 'c'))
      refuse_as("the format of DIMACS");
  }
  if (is_lgl(text.content)) refuse_as("LGL");
}

// An edge list or a matrix in a workbook, or in a file of Stata or SPSS.
Text as_csv(const Cells& cells) {
  CsvWriter csv;
  for (int row = 0; row < cells.grid.rows(); ++row) {
    for (int c = 0; c < cells.grid.width(row); ++c) csv.text(cells.grid.cell(row, c));
    csv.end_row();
  }
  return {cells.name, csv.str(), cells.encoding};
}

// kAuto stands for a table, which needs a closer look.
GraphFormat format_by_content(const Text& text) {
  const std::string_view content = text.content;
  if (fold(content.substr(0, 100)).find("%matrixmarket") < 2) return GraphFormat::kMatrixMarket;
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
  if (graph == 0 || (has_preamble && graph != std::string::npos)) return GraphFormat::kGml;
  refuse_other_formats(text);
  // Where all nodes have two neighbours, only the name tells this from a weighted list.
  const bool adjacency = text.name.ends_with(".adjlist") || text.name.ends_with(".adjlist.gz");
  return adjacency ? GraphFormat::kAdjacencyList : GraphFormat::kAuto;
}

}  // namespace
}  // namespace io

const std::vector<std::string>& graph_format_names() {
  static const std::vector<std::string> names = {
      "auto", "edge_list", "matrix", "graphml", "gml", "pajek", "adjacency_list", "matrix_market"};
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
      options.format == GraphFormat::kAuto ? io::format_by_content(text) : options.format;
  io::GraphBuilder graph(text.name, options);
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
    case GraphFormat::kMatrixMarket:
      io::read_matrix_market(text.content, graph);
      break;
    default:
      format = io::read_graph_table(text.content, format, graph);
  }
  NetworkData data = graph.finish();
  if (text.encoding_guessed && !io::all_ascii(data.network.names)) {
    data.warnings.push_back(
        {"assumed_encoding",
         fmt::format(
             "{} is not Unicode, and is read as {}; if names look wrong, give --graph-encoding.",
             text.name, text.encoding)});
  }
  data.format = format;
  return data;
}

NetworkData read_network(const std::filesystem::path& path, const GraphOptions& options) {
  std::int64_t room = limits::kGraphFileBytes;
  io::UnpackedFile file = std::move(io::unpack(io::read_raw(path, room), {}, room)[0]);
  if (file.kind != io::FileKind::kText) {
    return parse_network(
        io::as_csv(io::cells_in(std::move(file), {.encoding = options.encoding})[0]), options);
  }
  return parse_network(std::move(file).decoded({options.encoding, limits::kGraphFileBytes}),
                       options);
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
