#include <functional>
#include <unordered_map>

#include "diagnostics_json.hpp"
#include "findings_json.hpp"
#include "json.hpp"
#include "opinfer/io/stored_model.hpp"
#include "text/strings.hpp"
#include "variables_json.hpp"

namespace opinfer {
namespace io {
namespace {

Settings read_settings(const JsonValue& object) {
  return read_each(object.members(), &JsonValue::text);
}

int read_sign(const JsonValue& value) {
  if (value.finite() != 1 && value.finite() != -1) value.fail("must be 1 or -1");
  return static_cast<int>(value.finite());
}

AgentModel read_rule(const JsonValue& agent) {
  return {.rule = agent["rule"].text(),
          .self_weight = read_optional(agent, "self_weight", &JsonValue::finite),
          .parameters = read_each(agent.members_of("parameters"), &JsonValue::number),
          .arrays = read_each(agent.members_of("arrays"), read_numbers)};
}

AgentBelief read_agent_belief(const JsonValue& agent) {
  return {read_each(agent.members_of("rule_probabilities"), read_probability),
          read_each(agent.members_of("parameter_intervals"), read_range),
          read_optional(agent, "noise", &JsonValue::number)};
}

Schedule read_schedule(const JsonValue& value) try {
  return parse_schedule(printable(value.text()));
} catch (const InputError&) {
  value.fail("must be together, one_agent or one_pair");
}

void order_neighbours(Model& model, const JsonValue& place) {
  for (int agent = 0; agent < model.size(); ++agent) {
    std::vector<Neighbour>& neighbours = model.agents[agent].neighbours;
    std::ranges::sort(neighbours, {}, &Neighbour::agent);
    if (std::ranges::adjacent_find(neighbours, {}, &Neighbour::agent) != neighbours.end() ||
        std::ranges::binary_search(neighbours, agent, {}, &Neighbour::agent)) {
      place.fail(fmt::format("has a repeated edge or a self loop into '{}'",
                             printable(model.names[agent])));
    }
  }
}

// Reads the parts that refer to agents.
class EstimateReader {
 public:
  explicit EstimateReader(const JsonValue& file) : file_(file) {}

  Estimate read() {
    read_agents();
    read_edges();
    estimate_.model.schedule =
        read_optional(file_, "schedule", read_schedule).value_or(Schedule::kTogether);
    estimate_.edges = read_optional(file_, "edge_probabilities", [&](const JsonValue& list) {
      return read_each(list.items(), std::bind_front(&EstimateReader::edge_belief, this));
    });
    estimate_.unlisted_probability =
        read_optional(file_, "unlisted_probability", read_probability).value_or(0);
    estimate_.noise = read_optional(file_, "noise", [](const JsonValue& noise) {
      return Noise{noise["process"].number(), noise["observation"].number()};
    });
    estimate_.samples = each("samples", &EstimateReader::sample);
    estimate_.traces = each("traces", &EstimateReader::trace);
    estimate_.warnings = each("warnings", &EstimateReader::warning);
    estimate_.finished = read_optional(file_, "finished", &JsonValue::flag).value_or(true);
    return std::move(estimate_);
  }

 private:
  template <typename Part>
  std::vector<Part> each(const char* key, Part (EstimateReader::*read_part)(const JsonValue&)) {
    return read_each(file_.items_of(key),
                     [&](const JsonValue& item) { return (this->*read_part)(item); });
  }

  int index_of(const JsonValue& name) const {
    const auto found = indices_.find(name.text());
    if (found == indices_.end()) {
      name.fail(fmt::format("is '{}', which is no agent", printable(name.text())));
    }
    return found->second;
  }

  void read_agents() {
    const std::vector<JsonValue> agents = file_["agents"].items();
    if (agents.empty() || agents.size() > limits::kAgents) {
      file_["agents"].fail(fmt::format("must list from 1 to {} agents", limits::kAgents));
    }
    estimate_.model.names = read_each(agents, [&](const JsonValue& agent) {
      const std::string& name = agent["name"].text();
      if (name.size() > limits::kNameBytes) agent["name"].fail("is longer than the limit");
      if (!indices_.emplace(name, indices_.size()).second) {
        agent["name"].fail(fmt::format("repeats '{}'", printable(name)));
      }
      return name;
    });
    estimate_.model.agents = read_each(agents, read_rule);
    if (agents.front().find("rule_probabilities")) {
      estimate_.agents = read_each(agents, read_agent_belief);
    }
  }

  void read_edges() {
    for (const JsonValue& edge : file_["edges"].items()) {
      estimate_.model.agents[index_of(edge["target"])].neighbours.push_back(
          {index_of(edge["source"]), read_sign(edge["sign"]),
           read_optional(edge, "weight", &JsonValue::finite)});
    }
    order_neighbours(estimate_.model, file_["edges"]);
  }

  EdgeBelief edge_belief(const JsonValue& edge) const {
    return {index_of(edge["source"]), index_of(edge["target"]),
            read_probability(edge["probability"]),
            read_optional(edge, "weight_interval", read_range),
            read_optional(edge, "monte_carlo_error", &JsonValue::number)};
  }

  Neighbour neighbour(const JsonValue& value) const {
    const std::vector<JsonValue> parts = value.items(3);
    return {static_cast<int>(parts[0].integer(0, estimate_.model.size() - 1)), read_sign(parts[1]),
            parts[2].is_null() ? std::nullopt : std::optional(parts[2].finite())};
  }

  Model sample(const JsonValue& value) {
    const std::vector<JsonValue> agents = value.items(estimate_.model.size());
    Model model{estimate_.model.names,
                std::vector<AgentModel>(agents.size()),
                {},
                estimate_.model.schedule};
    for (int k = 0; k < model.size(); ++k) {
      copied_bytes_ += model.names[k].size();
      if (agents[k].is_null()) {
        count_copy(estimate_.model.agents[k]);
        model.agents[k] = estimate_.model.agents[k];
        continue;
      }
      model.agents[k] = read_rule(agents[k]);
      model.agents[k].neighbours = read_each(agents[k]["neighbours"].items(),
                                             std::bind_front(&EstimateReader::neighbour, this));
    }
    if (copied_bytes_ > limits::kFileBytes) value.fail("takes the samples past the size limit");
    order_neighbours(model, value);
    return model;
  }

  // A null stands for a whole agent, so a small file could otherwise unfold without bound.
  void count_copy(const AgentModel& agent) {
    constexpr std::size_t kPerEntry = 100;
    copied_bytes_ += sizeof agent + agent.rule.size() + sizeof(Neighbour) * agent.neighbours.size();
    for (const auto& [name, value] : agent.parameters) copied_bytes_ += kPerEntry + name.size();
    for (const auto& [name, values] : agent.arrays) {
      copied_bytes_ += kPerEntry + name.size() + sizeof(double) * values.size();
    }
  }

  Trace trace(const JsonValue& value) {
    Trace result{.name = value["name"].text(), .rules = value.texts_of("rules")};
    result.values = read_each(value["values"].items(), [&](const JsonValue& iteration) {
      return read_each(iteration.items(estimate_.model.size()), [&](const JsonValue& agent) {
        return read_each(agent.items(result.rules.size()), &JsonValue::number);
      });
    });
    return result;
  }

  Warning warning(const JsonValue& value) {
    return {value["code"].text(), value["message"].text(),
            read_each(value.items_of("agents"), std::bind_front(&EstimateReader::index_of, this))};
  }

  JsonValue file_;
  Estimate estimate_;
  std::unordered_map<std::string, int> indices_;
  std::size_t copied_bytes_ = 0;
};

ReadSummary read_summary(const JsonValue& data) {
  const auto read_gap = [](const JsonValue& gap) {
    return Gap{gap["trajectory"].text(), gap["first"].text(), gap["last"].text(),
               read_count(gap["steps"])};
  };
  return {.files = data.texts_of("files"),
          .layout = text_or_empty(data, "layout"),
          .encoding = text_or_empty(data, "encoding"),
          .delimiter = text_or_empty(data, "delimiter"),
          .agents = read_count(data["agents"]),
          .steps = read_count(data["steps"]),
          .trajectories = read_count(data["trajectories"]),
          .missing_cells = read_count(data["missing_cells"]),
          .gaps = read_each(data.items_of("gaps"), read_gap)};
}

HeldOutForecast read_held_out(const JsonValue& forecast) {
  HeldOutForecast result{read_count(forecast["transitions"]), forecast["model"].number(),
                         forecast["nobody_moves"].number(), forecast["towards_mean"].number()};
  if (const auto error = forecast.find("no_network")) {
    result.no_network = {error->number(), read_optional(forecast, "gain_interval", read_range)};
  }
  result.accuracy = read_optional(forecast, "accuracy", [](const JsonValue& accuracy) {
    return HeldOutAccuracy{read_probability(accuracy["model"]),
                           read_probability(accuracy["nobody_moves"])};
  });
  return result;
}

Scaling read_scaling(const JsonValue& value) {
  if (!is_one_of(value.text(), {"none", "robust", "log", "logit"})) {
    value.fail("must be none, robust, log or logit");
  }
  return parse_scaling(value.text());
}

StoredModel read_stored_model(const JsonValue& file) {
  StoredModel stored{.estimate = EstimateReader(file).read()};
  stored.strategy = text_or_empty(file, "strategy");
  stored.strategy_options = read_each(file.members_of("strategy_options"), &JsonValue::text);
  stored.rules = file.texts_of("rules");
  stored.rule_options = read_each(file.members_of("rule_options"), read_settings);
  stored.seed = read_optional(file, "seed", &JsonValue::unsigned_integer).value_or(0);
  stored.opinfer_version = text_or_empty(file, "opinfer_version");
  stored.directed = read_optional(file, "directed", &JsonValue::flag).value_or(false);
  stored.scaling = read_optional(file, "scale", read_scaling).value_or(Scaling::kNone);
  if (read_optional(file, "scale_found", &JsonValue::flag).value_or(false)) {
    stored.scaling = Scaling::kAuto;
  }
  stored.undirected = read_optional(file, "undirected", &JsonValue::flag).value_or(false);
  stored.estimate.diagnostics = read_diagnostics(file);
  stored.held_out = read_optional(file, "held_out", read_held_out);
  stored.scores = read_each(file.members_of("scores"), &JsonValue::number);
  stored.data = read_optional(file, "data", read_summary);
  stored.variables = read_variables(file);
  read_findings(file, stored);
  return stored;
}

}  // namespace
}  // namespace io

StoredModel parse_model(const Text& text) {
  return io::read_stored_model(io::JsonFile(text, kModelFormatVersion).root());
}

StoredModel load_model(const std::filesystem::path& path) { return parse_model(read_text(path)); }

}  // namespace opinfer
