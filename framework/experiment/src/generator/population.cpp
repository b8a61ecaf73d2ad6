#include "population.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "opinfer/core/error.hpp"
#include "opinfer/io/limits.hpp"

namespace opinfer::generate {
namespace {

struct Share {
  const LoadedRule* rule;
  double share;
};

bool takes_negative(const LoadedRule* rule) {
  return rule->info.negative_edges != NegativeEdges::kNever;
}

bool needs_negative(const LoadedRule* rule) {
  return rule->info.negative_edges == NegativeEdges::kRequired;
}

bool has_negative(const Graph& graph, int agent) {
  return std::ranges::any_of(graph[agent], [](const auto& edge) { return edge.second.sign < 0; });
}

std::vector<Share> shares_of(const GeneratorOptions& options, const RuleSet& rules) {
  for (const auto& [name, share] : options.shares) find_rule(rules, name);
  std::vector<Share> shares;
  for (const LoadedRule& rule : rules) {
    const auto given = options.shares.find(rule.info.name);
    const double share = options.shares.empty()          ? 1
                         : given == options.shares.end() ? 0
                                                         : given->second;
    if (share > 0 && rule.info.generative) shares.push_back({&rule, share});
  }
  if (shares.empty()) {
    throw InputError("no rule has any agents; give one a share under 'generate.shares'");
  }
  return shares;
}

// Hands out rules one by one, each time the one that lags furthest behind its share.
class Dealer {
 public:
  explicit Dealer(std::vector<Share> shares) : shares_(std::move(shares)), dealt_(shares_.size()) {}

  // Null where no rule suits.
  const LoadedRule* deal(const std::function<bool(const LoadedRule*)>& suits) {
    int best = -1;
    const auto claim = [&](int k) { return shares_[k].share / (dealt_[k] + 0.5); };
    for (int k = 0; k < shares_.size(); ++k) {
      if (suits(shares_[k].rule) && (best < 0 || claim(k) > claim(best))) best = k;
    }
    if (best < 0) return nullptr;
    ++dealt_[best];
    return shares_[best].rule;
  }

 private:
  std::vector<Share> shares_;
  std::vector<int> dealt_;
};

std::vector<const LoadedRule*> deal_rules(const std::vector<Share>& shares, int agents) {
  Dealer dealer(shares);
  std::vector<const LoadedRule*> rules(agents);
  for (auto& rule : rules) rule = dealer.deal([](const LoadedRule*) { return true; });
  // A negative link has two ends, so a lone agent who needs one takes over the last other place.
  const auto needy = std::ranges::find_if(rules, needs_negative);
  if (needy != rules.end() && std::ranges::count_if(rules, takes_negative) == 1) {
    *std::find_if_not(rules.rbegin(), rules.rend(), takes_negative) = *needy;
  }
  return rules;
}

// False where an agent who needs a negative link has nobody left to take it.
bool add_negative_links(Population& population, double probability, Random& random) {
  Graph& graph = population.graph;
  std::vector<int> takers;
  for (int i = 0; i < graph.size(); ++i) {
    if (takes_negative(population.rules[i])) takers.push_back(i);
  }
  limits::check(probability * takers.size() * takers.size(), limits::kEdges, "generate",
                "negative edges", "lower 'generate.negative_probability'");
  for_random_pairs(takers.size(), probability, random, [&](int a, int b) {
    if (!linked(graph, takers[a], takers[b])) link(graph, takers[a], takers[b], -1);
  });
  for (const int agent : takers) {
    const bool needs = needs_negative(population.rules[agent]);
    if (has_negative(graph, agent) || (!needs && probability == 0)) continue;
    std::vector<int> free;
    for (const int other : takers) {
      if (other != agent && !linked(graph, agent, other)) free.push_back(other);
    }
    if (free.empty() && needs) return false;
    if (!free.empty()) link(graph, agent, free[random.below(free.size())], -1);
  }
  return true;
}

void make_links_one_way(Graph& graph, double probability, Random& random) {
  if (probability == 0) return;
  const Graph before = graph;
  for (int a = 0; a < before.size(); ++a) {
    for (const auto& [b, neighbour] : before[a]) {
      if (b < a || neighbour.sign < 0 || !random.chance(probability)) continue;
      random.chance(0.5) ? graph[a].erase(b) : graph[b].erase(a);
    }
  }
}

Graph graph_of(const Network& network) {
  Graph graph(network.size());
  for (const Edge& edge : network.edges) {
    graph[edge.target][edge.source] = {edge.source, edge.sign, edge.weight};
  }
  return graph;
}

// The signs are fixed, so the shares are met only as far as they allow.
Population populate_signed(const GeneratorOptions& options, const Network& network,
                           const std::vector<Share>& shares, Random& random) {
  Population population{graph_of(network), std::vector<const LoadedRule*>(network.size())};
  std::vector<int> order(network.size());
  std::iota(order.begin(), order.end(), 0);
  random.shuffle(order);
  std::stable_partition(order.begin(), order.end(),
                        [&](int i) { return has_negative(population.graph, i); });

  const bool any_negative = has_negative(population.graph, order.front());
  for (const Share& share : shares) {
    if (any_negative || options.shares.empty() || !needs_negative(share.rule)) continue;
    throw InputError(
        fmt::format("the rule '{}' needs negative edges, but the graph file has none; set "
                    "'generate.negative_probability' to add some, or take away its share",
                    share.rule->info.name));
  }
  Dealer dealer(shares);
  for (const int agent : order) {
    const bool negative = has_negative(population.graph, agent);
    population.rules[agent] = dealer.deal([&](const LoadedRule* rule) {
      return negative ? takes_negative(rule) : !needs_negative(rule);
    });
    if (population.rules[agent] != nullptr) continue;
    throw InputError(fmt::format(
        "'{}' has {} negative edge in the graph file, which none of the rules allows; add a rule "
        "that does ('opinfer list' shows them)",
        network.names[agent], negative ? "a" : "no"));
  }
  return population;
}

Population populate_independent(const GeneratorOptions& options, std::vector<Share> shares,
                                int agents, Random& random) {
  if (options.network) {
    throw InputError("'generate.independent' leaves no use for a graph file; keep one");
  }
  std::erase_if(shares, [](const Share& share) { return needs_negative(share.rule); });
  if (shares.empty()) {
    throw InputError(
        "these rules need negative edges, but 'generate.independent' allows none; add another "
        "rule");
  }
  Population population{Graph(agents), deal_rules(shares, agents)};
  random.shuffle(population.rules);
  return population;
}

}  // namespace

Population draw_population(const GeneratorOptions& options, const RuleSet& rules, int agents,
                           Random& random) {
  const std::vector<Share> shares = shares_of(options, rules);
  if (options.independent) return populate_independent(options, shares, agents, random);
  if (options.network) {
    const bool is_signed =
        std::ranges::any_of(options.network->edges, [](const Edge& edge) { return edge.sign < 0; });
    if (is_signed && options.negative_probability) {
      throw InputError(
          "the graph file has signs of its own; remove 'generate.negative_probability'");
    }
    if (!options.negative_probability) {
      return populate_signed(options, *options.network, shares, random);
    }
  }

  // Hopeless settings are refused within about a second, whatever their size.
  const double density = link_density(options, agents);
  const int attempts = std::clamp(4e6 / (agents * (1 + density * agents)), 20.0, 5000.0);
  Population population{.rules = deal_rules(shares, agents)};
  bool ever_connected = false;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    population.graph =
        options.network ? graph_of(*options.network) : draw_graph(options, agents, random);
    if (!options.network && !is_connected(population.graph)) continue;
    ever_connected = true;
    random.shuffle(population.rules);
    if (!add_negative_links(population, options.negative_probability.value_or(density), random)) {
      continue;
    }
    if (!options.network) make_links_one_way(population.graph, options.one_way, random);
    return population;
  }
  if (!ever_connected) {
    throw InputError(fmt::format(
        "none of {} {} graphs of {} agents was connected; raise 'generate.edge_probability' or "
        "'generate.degree'{}",
        attempts, options.graph, agents,
        options.graph == "block_model" ? ", or 'generate.mixing'" : ""));
  }
  throw InputError(fmt::format(
      "in none of {} attempts did the positive links among {} agents leave room for the negative "
      "links that the rules need; use more agents, a lower density or other rules",
      attempts, agents));
}

}  // namespace opinfer::generate
