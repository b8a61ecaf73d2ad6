#include "opinfer/core/network.hpp"

#include <algorithm>

namespace opinfer {

Network network_of(const Model& model) {
  Network network{.names = model.names};
  for (int target = 0; target < model.size(); ++target) {
    for (const Neighbour& neighbour : model.agents[target].neighbours) {
      network.edges.push_back({neighbour.agent, target, neighbour.sign, neighbour.weight});
    }
  }
  return network;
}

std::vector<std::vector<Neighbour>> neighbourhoods(const Network& network) {
  std::vector<std::vector<Neighbour>> result(network.size());
  for (const Edge& edge : network.edges) {
    result[edge.target].push_back({edge.source, edge.sign, edge.weight});
  }
  for (auto& neighbours : result) std::ranges::sort(neighbours, {}, &Neighbour::agent);
  return result;
}

}  // namespace opinfer
