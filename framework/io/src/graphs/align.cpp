#include "opinfer/io/graph.hpp"
#include "text/names.hpp"
#include "text/strings.hpp"

namespace opinfer {
namespace io {
namespace {

// The position that each name stands for, where the names are 0..n-1, 1..n or a0..a(n-1).
std::vector<int> numbered_positions(const Names& names, int count) {
  for (const int style : {0, 1, 2}) {
    std::vector<int> positions(names.size(), -1);
    for (int k = 0; k < count; ++k) {
      const int node = names.find(style == 2 ? default_name(k) : std::to_string(k + style));
      if (node >= 0) positions[node] = k;
    }
    // With nodes left out at both ends, 1..n could also be 0..n-1.
    const bool starts = style != 0 || names.find("0") >= 0;
    const bool ends = style != 1 || names.find(std::to_string(count)) >= 0;
    if (starts && ends && std::ranges::count(positions, -1) == 0) return positions;
  }
  return {};
}

}  // namespace
}  // namespace io

void remove_nodes(NetworkData& data, const std::vector<std::string>& names) {
  io::Names unwanted;
  for (const std::string& name : names) unwanted.add(name);
  std::vector<int> new_index(data.network.size(), -1);
  std::vector<std::string> kept;
  for (int node = 0; node < data.network.size(); ++node) {
    if (unwanted.find(data.network.names[node]) >= 0) continue;
    new_index[node] = static_cast<int>(kept.size());
    if (!data.rules.empty()) std::swap(data.rules[kept.size()], data.rules[node]);
    kept.push_back(data.network.names[node]);
  }
  if (!data.rules.empty()) data.rules.resize(kept.size());
  data.network.names = std::move(kept);
  for (std::vector<Edge>* edges : {&data.network.edges, &data.absent}) {
    for (Edge& edge : *edges) {
      edge.source = new_index[edge.source];
      edge.target = new_index[edge.target];
    }
    std::erase_if(*edges, [](const Edge& edge) { return edge.source < 0 || edge.target < 0; });
  }
}

Network align_network(const Network& network, const std::vector<std::string>& agents,
                      const std::string& file) {
  io::Names known;
  io::Names nodes;
  for (const std::string& agent : agents) known.add(agent);
  std::vector<int> positions;
  positions.reserve(network.size());
  for (const std::string& name : network.names) {
    nodes.add(name);
    positions.push_back(known.find(name));
  }
  if (std::ranges::count(positions, -1) == network.size() && io::are_numbered(agents)) {
    std::vector<int> numbered = io::numbered_positions(nodes, known.size());
    if (!numbered.empty()) positions = std::move(numbered);
  }
  if (const auto unknown = std::ranges::find(positions, -1); unknown != positions.end()) {
    const std::string& name = network.names[unknown - positions.begin()];
    if (io::are_numbered(agents) && io::all_digits(name)) {
      io::refuse(
          "{}: the node '{}' is no agent of the data, and the nodes do not plainly count from 0 or "
          "from 1; use the agents' names, such as '{}'",
          file, printable(name), printable(agents[0]));
    }
    io::refuse(
        "{}: the node '{}' is no agent of the data; {} (--drop-unknown-nodes leaves such nodes "
        "out)",
        file, printable(name), printable(suggest(name, agents), 400));
  }
  Network aligned{agents, network.edges};
  for (Edge& edge : aligned.edges) {
    edge.source = positions[edge.source];
    edge.target = positions[edge.target];
  }
  return aligned;
}

}  // namespace opinfer
