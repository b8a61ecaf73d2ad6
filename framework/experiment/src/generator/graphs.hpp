#pragma once

#include <functional>
#include <map>
#include <vector>

#include "opinfer/core/random.hpp"
#include "opinfer/experiment/generator.hpp"

namespace opinfer::generate {

// For each agent, those who influence it, by index.
using Graph = std::vector<std::map<int, Neighbour>>;

void link(Graph& graph, int a, int b, int sign = 1);
bool linked(const Graph& graph, int a, int b);  // In either direction.
bool is_connected(const Graph& graph);

// The chance of a positive link between two agents.
double link_density(const GeneratorOptions& options, int agents);

// One undirected graph of the family, connected or not. Throws InputError.
Graph draw_graph(const GeneratorOptions& options, int agents, Random& random);

// Visits each pair a < b of 0 ... count - 1 with this probability, in time linear in the visits.
void for_random_pairs(int count, double probability, Random& random,
                      const std::function<void(int, int)>& visit);

}  // namespace opinfer::generate
