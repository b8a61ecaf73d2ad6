#include "graphs.hpp"

#include <fmt/format.h>

#include <cmath>

#include "opinfer/core/error.hpp"
#include "opinfer/io/limits.hpp"

namespace opinfer {
namespace generate {
namespace {

// How many links each agent brings to a ring or to a growing graph: half the mean degree.
int links_each(const GeneratorOptions& options, int agents) {
  const double degree = link_density(options, agents) * (agents - 1);
  const int half = std::lround(degree / 2);
  if (half < 1 || 2 * half >= agents || (options.degree && *options.degree != 2 * half)) {
    throw InputError(fmt::format(
        "a {} graph needs an even 'generate.degree' from 2 to below the {} agents, not {:g}",
        options.graph, agents, degree));
  }
  return half;
}

Graph erdos_renyi(const GeneratorOptions& options, int agents, Random& random) {
  Graph graph(agents);
  for_random_pairs(agents, link_density(options, agents), random,
                   [&](int a, int b) { link(graph, a, b); });
  return graph;
}

// Watts and Strogatz: a ring, of which some links move one end at random.
Graph small_world(const GeneratorOptions& options, int agents, Random& random) {
  const int reach = links_each(options, agents);
  Graph graph(agents);
  for (int a = 0; a < agents; ++a) {
    for (int k = 1; k <= reach; ++k) link(graph, a, (a + k) % agents);
  }
  for (int k = 1; k <= reach; ++k) {
    for (int a = 0; a < agents; ++a) {
      if (!random.chance(options.rewiring) || graph[a].size() + 1 == agents) continue;
      int b = a;
      while (b == a || linked(graph, a, b)) b = random.below(agents);
      graph[a].erase((a + k) % agents);
      graph[(a + k) % agents].erase(a);
      link(graph, a, b);
    }
  }
  return graph;
}

// Barabasi and Albert: from a star on, each newcomer links to others in proportion to their degree.
Graph scale_free(const GeneratorOptions& options, int agents, Random& random) {
  const int links = links_each(options, agents);
  Graph graph(agents);
  std::vector<int> link_ends;
  for (int a = links; a < agents; ++a) {
    for (int b = 0; graph[a].size() < links; ++b) {
      link(graph, a, a == links ? b : link_ends[random.below(link_ends.size())]);
    }
    for (const auto& [b, neighbour] : graph[a]) link_ends.insert(link_ends.end(), {a, b});
  }
  return graph;
}

// Blocks of successive agents, as equal in size as can be.
Graph block_model(const GeneratorOptions& options, int agents, Random& random) {
  const auto block = [&](int agent) { return agent * options.blocks / agents; };
  std::vector<int> sizes(options.blocks);
  double pairs_within = 0;
  for (int a = 0; a < agents; ++a) pairs_within += sizes[block(a)]++;
  const double pairs = agents * (agents - 1.0) / 2;
  const double links = link_density(options, agents) * pairs;
  const double within = (1 - options.mixing) * links / pairs_within;
  const double between = options.mixing * links / (pairs - pairs_within);
  if (!(within <= 1 && between <= 1)) {
    throw InputError(fmt::format(
        "{} blocks of {} agents cannot hold this many links with 'generate.mixing' {}; use fewer "
        "'generate.blocks' or a lower 'generate.degree'",
        options.blocks, agents, options.mixing));
  }
  Graph graph(agents);
  for (const bool same : {true, false}) {
    for_random_pairs(agents, same ? within : between, random, [&](int a, int b) {
      if ((block(a) == block(b)) == same) link(graph, a, b);
    });
  }
  return graph;
}

struct Family {
  Graph (*draw)(const GeneratorOptions&, int, Random&);
  std::optional<double> default_degree;
};

const ByName<Family>& families() {
  static const ByName<Family> all = {{"erdos_renyi", {erdos_renyi}},
                                     {"small_world", {small_world, 4}},
                                     {"scale_free", {scale_free, 4}},
                                     {"block_model", {block_model}}};
  return all;
}

}  // namespace

void link(Graph& graph, int a, int b, int sign) {
  graph[a][b] = {b, sign};
  graph[b][a] = {a, sign};
}

bool linked(const Graph& graph, int a, int b) {
  return graph[a].contains(b) || graph[b].contains(a);
}

bool is_connected(const Graph& graph) {
  std::vector<bool> reached(graph.size());
  std::vector<int> order = {0};
  reached[0] = true;
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const auto& [other, neighbour] : graph[order[next]]) {
      if (!reached[other]) order.push_back(other);
      reached[other] = true;
    }
  }
  return order.size() == graph.size();
}

double link_density(const GeneratorOptions& options, int agents) {
  if (options.edge_probability && options.degree) {
    throw InputError(
        "'generate.edge_probability' and 'generate.degree' both set the density; keep one");
  }
  if (options.edge_probability) return *options.edge_probability;
  if (options.degree > agents - 1) {
    throw InputError(fmt::format("'generate.degree' is {}, but must be below the {} agents",
                                 *options.degree, agents));
  }
  const auto family = families().find(options.graph);
  std::optional<double> degree = options.degree;
  if (!degree && family != families().end()) degree = family->second.default_degree;
  return degree ? *degree / (agents - 1) : 1.1 * std::log(agents) / agents;
}

Graph draw_graph(const GeneratorOptions& options, int agents, Random& random) {
  const auto family = families().find(options.graph);
  if (family == families().end()) {
    throw InputError(fmt::format("unknown family of graphs '{}'; {}", options.graph,
                                 suggest(options.graph, graph_families())));
  }
  limits::check(link_density(options, agents) * agents * (agents - 1), limits::kEdges, "generate",
                "edges", "use fewer agents or a lower density");
  return family->second.draw(options, agents, random);
}

// Batagelj and Brandes: the number of pairs between two visits is geometric.
void for_random_pairs(int count, double probability, Random& random,
                      const std::function<void(int, int)>& visit) {
  if (probability <= 0) return;
  double a = -1;
  for (int b = 1; b < count;) {
    const double skipped = std::log(1 - random.uniform()) / std::log1p(-probability);
    a += 1 + (probability < 1 ? std::floor(skipped) : 0);
    while (a >= b && b < count) a -= b++;
    if (b < count) visit(static_cast<int>(a), b);
  }
}

}  // namespace generate

const std::vector<std::string>& graph_families() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> keys;
    for (const auto& [name, family] : generate::families()) keys.push_back(name);
    return keys;
  }();
  return names;
}

}  // namespace opinfer
