#include "opinfer/linear/weights.hpp"

#include <cmath>

namespace opinfer {

double weighted_sum(const AgentModel& model, const Situation& now) {
  double sum = 0;
  double remainder = 1;
  for (const Neighbour& neighbour : model.neighbours) {
    const double weight = neighbour.weight.value_or(0);
    sum += weight * now.seen(neighbour.agent);
    remainder -= weight;
  }
  return sum + model.self_weight.value_or(remainder) * now.own();
}

AgentModel weight_row(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                      double divisor) {
  double remainder = 1;
  for (std::size_t j = 0; j < neighbours.size(); ++j) {
    const double weight = neighbours[j].sign * strengths[j] / divisor;
    neighbours[j].weight = weight;
    remainder -= weight;
  }
  return {.neighbours = std::move(neighbours), .self_weight = remainder};
}

std::vector<double> relative_sizes(const std::vector<Neighbour>& neighbours) {
  std::vector<double> sizes;
  sizes.reserve(neighbours.size());
  double mean = 0;
  for (const Neighbour& neighbour : neighbours) {
    sizes.push_back(std::abs(neighbour.weight.value_or(1)));
    mean += sizes.back() / neighbours.size();
  }
  for (double& size : sizes) size = mean > 0 ? size / mean : 1;
  return sizes;
}

DrawSpec average_weight_spec() {
  return {"weight",
          {1, 1},
          {1e-9, 1e9},
          "Relative size of each weight, the agent's own included; the row is scaled to sum to 1."};
}

AgentModel draw_average(const DrawRequest& request) {
  std::vector<Neighbour> neighbours = request.neighbours;
  std::vector<double> sizes = relative_sizes(neighbours);
  double total = request.draw("weight");
  for (std::size_t j = 0; j < neighbours.size(); ++j) {
    neighbours[j].sign = 1;
    sizes[j] *= request.draw("weight");
    total += sizes[j];
  }
  return weight_row(std::move(neighbours), sizes, total);
}

}  // namespace opinfer
