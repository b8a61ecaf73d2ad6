#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/estimate.hpp"
#include "opinfer/core/network.hpp"
#include "opinfer/io/text.hpp"

namespace opinfer {

enum class GraphFormat : std::int8_t {
  kAuto,
  kEdgeList,
  kMatrix,
  kGraphml,
  kGml,
  kPajek,
  kAdjacencyList,
  kMatrixMarket
};

// "auto", "edge_list", "matrix", "graphml", "gml", "pajek", "adjacency_list" and "matrix_market",
// in the order of GraphFormat. The last two are only read.
const std::vector<std::string>& graph_format_names();
GraphFormat parse_graph_format(std::string_view name);  // Throws InputError.

struct GraphOptions {
  GraphFormat format = GraphFormat::kAuto;  // Found from the content.
  // False makes every link hold both ways. True makes a link one-way unless the file says that it
  // is not. Unset follows the file; an edge list that does not say is undirected, unless it lists
  // some pairs in both directions and others in one.
  std::optional<bool> directed;
  std::string encoding;
  std::string relation;         // Its name or number, where the file has several; or "all".
  std::vector<double> missing;  // Codes that stand in the place of a weight, and mean no edge.
};

struct NetworkData {
  Network network;  // An undirected link is two edges.
  GraphFormat format = GraphFormat::kAuto;
  bool directed = false;
  // Pairs listed with weight or sign 0, which says that there is no edge. Empty for a matrix.
  std::vector<Edge> absent;
  // For each node its `rule` attribute or nothing; empty where the file has no such attribute.
  std::vector<std::string> rules;
  std::vector<Warning> warnings;
};

// Throws InputError. Self loops are left out, with a warning.
NetworkData read_network(const std::filesystem::path& path, const GraphOptions& options = {});
NetworkData parse_network(const Text& text, const GraphOptions& options = {});

// "16 nodes, 58 edges (29 negative), undirected"
std::string describe(const NetworkData& data);

// Takes out the nodes with these names, and their edges.
void remove_nodes(NetworkData& data, const std::vector<std::string>& names);

// The same edges, numbered as in `agents`. Nodes are matched by name; where no name is shared and
// both nodes and agents are just numbered, as 1..n and a0..a(n-1), by position. Throws InputError,
// with `file`, for a node that is no agent.
Network align_network(const Network& network, const std::vector<std::string>& agents,
                      const std::string& file);

// kAuto chooses by the extension: .graphml, .gml, .net, and otherwise an edge list.
void write_network(const std::filesystem::path& path, const Network& network,
                   GraphFormat format = GraphFormat::kAuto);
std::string network_text(const Network& network, GraphFormat format);

}  // namespace opinfer
