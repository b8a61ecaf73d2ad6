#pragma once

#include <optional>
#include <string>
#include <vector>

#include "opinfer/core/model.hpp"

namespace opinfer {

// `source` influences `target`.
struct Edge {
  int source = 0;
  int target = 0;
  int sign = 1;
  std::optional<double> weight;  // Signed.

  bool operator==(const Edge&) const = default;
};

// A signed graph without self loops. An undirected link is two edges, one for each direction.
struct Network {
  std::vector<std::string> names;
  std::vector<Edge> edges;

  int size() const { return static_cast<int>(names.size()); }
};

Network network_of(const Model& model);

// For each agent, those who influence it, by rising index.
std::vector<std::vector<Neighbour>> neighbourhoods(const Network& network);

}  // namespace opinfer
