#include "model_tables.hpp"

#include <map>
#include <set>

#include "graphs/writers.hpp"
#include "opinfer/core/network.hpp"
#include "opinfer/core/panel.hpp"
#include "opinfer/io/csv.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

// Adds a column only where some row has a value in it.
template <typename Value>
void add_attribute(std::vector<Attribute>& attributes, std::string name, int rows,
                   const Value& value) {
  Attribute attribute{.name = std::move(name)};
  attribute.values.reserve(rows);
  for (int row = 0; row < rows; ++row) attribute.values.push_back(value(row));
  if (all_missing(attribute.values)) return;
  // A rule may call its parameter anything, even by the name of another column.
  while (is_one_of(attribute.name, {"name", "rule"}) ||
         std::ranges::count(attributes, attribute.name, &Attribute::name) > 0) {
    attribute.name += '_';
  }
  attributes.push_back(std::move(attribute));
}

template <typename Value>
Value value_or(const ByName<Value>& values, const std::string& name, Value otherwise) {
  const auto found = values.find(name);
  return found == values.end() ? otherwise : found->second;
}

constexpr Range kNoRange{kMissing, kMissing};

std::vector<Attribute> agent_attributes(const Estimate& estimate) {
  const std::vector<AgentModel>& agents = estimate.model.agents;
  std::vector<AgentBelief> beliefs = estimate.agents;
  beliefs.resize(agents.size());
  std::set<std::string> parameters;
  std::set<std::string> rules;
  for (std::size_t i = 0; i < agents.size(); ++i) {
    for (const auto& entry : agents[i].parameters) parameters.insert(entry.first);
    for (const auto& entry : beliefs[i].rule_probabilities) rules.insert(entry.first);
  }

  std::vector<Attribute> columns;
  const auto add = [&](const std::string& name, const auto& value) {
    add_attribute(columns, name, estimate.model.size(), value);
  };
  add("rule_probability",
      [&](int i) { return value_or(beliefs[i].rule_probabilities, agents[i].rule, kMissing); });
  add("neighbours", [&](int i) { return static_cast<double>(agents[i].neighbours.size()); });
  add("self_weight", [&](int i) { return agents[i].self_weight.value_or(kMissing); });
  for (const std::string& name : parameters) {
    add(name, [&](int i) { return value_or(agents[i].parameters, name, kMissing); });
    add(name + "_low", [&](int i) { return value_or(beliefs[i].parameters, name, kNoRange).low; });
    add(name + "_high",
        [&](int i) { return value_or(beliefs[i].parameters, name, kNoRange).high; });
  }
  add("noise", [&](int i) { return beliefs[i].noise.value_or(kMissing); });
  for (const std::string& rule : rules) {
    add("probability_" + rule,
        [&](int i) { return value_or(beliefs[i].rule_probabilities, rule, 0.0); });
  }
  return columns;
}

std::vector<Attribute> edge_attributes(const Estimate& estimate, const Network& network) {
  if (!estimate.edges) return {};
  std::map<std::pair<int, int>, EdgeBelief> beliefs;
  for (const EdgeBelief& belief : *estimate.edges) beliefs[{belief.source, belief.target}] = belief;
  const auto belief = [&](int k) {
    return beliefs[{network.edges[k].source, network.edges[k].target}];
  };

  const int rows = static_cast<int>(network.edges.size());
  std::vector<Attribute> columns;
  add_attribute(columns, "probability", rows, [&](int k) { return belief(k).probability; });
  add_attribute(columns, "weight_low", rows,
                [&](int k) { return belief(k).weight.value_or(kNoRange).low; });
  add_attribute(columns, "weight_high", rows,
                [&](int k) { return belief(k).weight.value_or(kNoRange).high; });
  return columns;
}

}  // namespace

std::string agents_csv(const Estimate& estimate) {
  const std::vector<Attribute> columns = agent_attributes(estimate);
  CsvWriter csv;
  csv.text("name").text("rule");
  for (const Attribute& column : columns) csv.text(column.name);
  csv.end_row();
  for (int i = 0; i < estimate.model.size(); ++i) {
    csv.text(estimate.model.names[i]).text(estimate.model.agents[i].rule);
    for (const Attribute& column : columns) csv.number(column.values[i]);
    csv.end_row();
  }
  return csv.str();
}

std::string edges_csv(const Estimate& estimate, bool directed) {
  const Network network = network_of(estimate.model);
  return edge_list_text(network, edge_attributes(estimate, network), directed);
}

std::string edge_probabilities_csv(const Estimate& estimate) {
  const std::vector<std::string>& names = estimate.model.names;
  const std::vector<EdgeBelief> none;
  const std::vector<EdgeBelief>& edges = estimate.edges ? *estimate.edges : none;
  const bool has_errors = std::ranges::any_of(
      edges, [](const EdgeBelief& edge) { return edge.monte_carlo_error.has_value(); });
  CsvWriter csv;
  csv.text("source").text("target").text("probability");
  if (has_errors) csv.text("monte_carlo_error");
  csv.end_row();
  for (const EdgeBelief& edge : edges) {
    csv.text(names[edge.source]).text(names[edge.target]).number(edge.probability);
    if (has_errors) csv.number(edge.monte_carlo_error.value_or(kMissing));
    csv.end_row();
  }
  return csv.str();
}

std::string traces_csv(const Estimate& estimate) {
  CsvWriter csv({"trace", "iteration", "agent", "rule", "value"});
  for (const Trace& trace : estimate.traces) {
    for (int iteration = 0; iteration < trace.values.size(); ++iteration) {
      for (int agent = 0; agent < trace.values[iteration].size(); ++agent) {
        const std::vector<double>& values = trace.values[iteration][agent];
        for (int rule = 0; rule < values.size(); ++rule) {
          csv.text(trace.name).integer(iteration).text(estimate.model.names.at(agent));
          csv.text(trace.rules.at(rule)).number(values[rule]).end_row();
        }
      }
    }
  }
  return csv.str();
}

std::string estimate_graphml(const Estimate& estimate) {
  const Network network = network_of(estimate.model);
  Annotations annotations{.nodes = agent_attributes(estimate),
                          .edges = edge_attributes(estimate, network)};
  annotations.rules.reserve(network.size());
  for (const AgentModel& agent : estimate.model.agents) annotations.rules.push_back(agent.rule);
  return graphml_text(network, annotations);
}

}  // namespace opinfer::io
