#pragma once

#include <optional>
#include <string>
#include <vector>

#include "draw/plot.hpp"
#include "fit.hpp"
#include "opinfer/io/stored_model.hpp"

// The figures of a learned model. One for which there is nothing to show is empty.
namespace opinfer::report {

// A rule has one style in all figures, and in all reports with the same candidates.
class RuleStyles {
 public:
  explicit RuleStyles(const StoredModel& stored);

  const std::vector<std::string>& rules() const { return rules_; }
  Style of_rule(std::string_view rule) const;
  Style of_agent(int agent) const { return of_rule(model_.agents[agent].rule); }
  // The rules that somebody follows, with how many do.
  std::vector<LegendEntry> legend() const;

 private:
  const Model& model_;
  std::vector<std::string> rules_;
};

// Beyond this many agents, neither the whole network nor a table of all pairs is drawn.
inline constexpr int kMostDrawnAgents = 1000;

// The agent with the most neighbours and those nearest to it, with the edges among them.
Model excerpt_of(const Model& model, int size);
Figure degree_figure(const Model& model);
Figure certainty_figure(const std::vector<EdgeBelief>& edges);

Figure network_figure(const Model& model, const RuleStyles& styles);
// The edge probabilities or, without any, the weights.
std::optional<Figure> edge_figure(const Estimate& estimate);
std::optional<Figure> rule_probability_figure(const Estimate& estimate, const RuleStyles& styles);
std::optional<Figure> trace_figure(const Estimate& estimate, int trace, const RuleStyles& styles);
std::optional<Figure> parameter_figure(const Estimate& estimate, const RuleStyles& styles);

Figure trajectory_figure(const Fit& fit, const RuleStyles& styles);
Figure state_figure(const Fit& fit);  // The same for discrete states.
std::optional<Figure> agent_fit_figure(const Fit& fit, const RuleStyles& styles);
Figure held_out_figure(const HeldOutForecast& forecast, Scaling scaling);

}  // namespace opinfer::report
