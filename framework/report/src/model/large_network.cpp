// A drawing of thousands of agents shows nothing. These figures take its place.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "draw/words.hpp"
#include "figures.hpp"

namespace opinfer::report {
namespace {

// The bins have this width, and the first starts at `low`.
Canvas histogram(const std::string& quantity, const std::string& things,
                 const std::vector<double>& counts, double low, double width) {
  Canvas canvas(680);
  const Axis x = linear_axis(quantity, {low, low + width * counts.size()}, 8);
  const Axis y = linear_axis(things, {0, std::max(1.0, std::ranges::max(counts))}, 4);
  const Plot plot = add_panels(canvas, {{"", x, y}}, {.height = 170}).front();
  for (int k = 0; k < counts.size(); ++k) {
    plot.area({low + width * (k + 0.05), counts[k]}, {low + width * (k + 0.95), 0}, kBlue);
  }
  return canvas;
}

std::size_t neighbour_count(const AgentModel& agent) { return agent.neighbours.size(); }

}  // namespace

Model excerpt_of(const Model& model, int size) {
  const int centre =
      std::ranges::max_element(model.agents, {}, neighbour_count) - model.agents.begin();
  Model excerpt;
  std::vector<int> found = {centre};
  std::map<int, int> places = {{centre, 0}};
  for (int next = 0; next < found.size(); ++next) {
    AgentModel shown{model.agents[found[next]].rule};
    for (Neighbour neighbour : model.agents[found[next]].neighbours) {
      if (places.size() < size && places.emplace(neighbour.agent, places.size()).second) {
        found.push_back(neighbour.agent);
      }
      if (!places.contains(neighbour.agent)) continue;
      neighbour.agent = places[neighbour.agent];
      shown.neighbours.push_back(neighbour);
    }
    excerpt.names.push_back(model.names[found[next]]);
    excerpt.agents.push_back(std::move(shown));
  }
  return excerpt;
}

Figure degree_figure(const Model& model) {
  constexpr std::size_t kMostBins = 80;
  const std::size_t most =
      neighbour_count(*std::ranges::max_element(model.agents, {}, neighbour_count));
  const std::size_t width = most / kMostBins + 1;
  std::vector<double> counts(most / width + 1);
  for (const AgentModel& agent : model.agents) ++counts[neighbour_count(agent) / width];
  return {"degrees", "Neighbours", "How many others influence an agent, over the whole group.",
          histogram("neighbours", "agents", counts, -0.5, width)};
}

Figure certainty_figure(const std::vector<EdgeBelief>& edges) {
  constexpr int kBins = 20;
  std::vector<double> counts(kBins);
  for (const EdgeBelief& edge : edges) {
    ++counts[std::clamp(static_cast<int>(edge.probability * kBins), 0, kBins - 1)];
  }
  const double unlikely = counts.front();
  counts.erase(counts.begin());
  return {"edge_probabilities", "Edge probabilities",
          fmt::format("The pairs with a probability of 0.05 or more; {:.0f} further pairs in "
                      "edge_probabilities.csv have less. Bars in the middle are pairs that the "
                      "data leave open.",
                      unlikely),
          histogram("probability of an edge", "ordered pairs", counts, 1.0 / kBins, 1.0 / kBins)};
}

}  // namespace opinfer::report
