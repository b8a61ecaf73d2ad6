#include "problem/design_matrix.hpp"

#include <algorithm>
#include <numeric>

namespace opinfer::posterior {

void set_link(Links& links, int candidate, int sign) {
  const auto place = std::ranges::lower_bound(links, candidate, {}, &Link::candidate);
  if (place == links.end() || place->candidate != candidate) {
    if (sign != 0) links.insert(place, {candidate, sign});
  } else if (sign == 0) {
    links.erase(place);
  } else {
    place->sign = sign;
  }
}

bool has_negative(const Links& links) {
  return std::ranges::any_of(links, [](Link link) { return link.sign < 0; });
}

DesignMatrix::DesignMatrix(const Problem& problem, int target, std::vector<int> sources)
    : agent(target),
      candidates(std::move(sources)),
      first_own(problem.capabilities.edge_features.size() * candidates.size()),
      columns(problem.agents[target].size(),
              first_own + problem.capabilities.own_features.size() + 1) {
  const AgentRows& rows = problem.agents[target];
  const double per_spread = 1 / problem.data_scale.spread;
  for (int row = 0; row < rows.size(); ++row) {
    const Situation& now = rows.transitions[row].before;
    int column = 0;
    for (const auto [capability, sign, is_gap] : problem.capabilities.edge_features) {
      for (const int other : candidates) {
        columns(row, column++) =
            now.present(other) ? capability->edge_feature(now, other, sign) * per_spread : 0;
      }
    }
    for (const OwnFeature& own : problem.capabilities.own_features) {
      columns(row, column++) = own.capability->own_feature(now, own.index) * per_spread;
    }
    columns(row, column) = rows.change[row];
  }
}

std::vector<Neighbour> DesignMatrix::neighbours(const Links& links) const {
  std::vector<Neighbour> result;
  result.reserve(links.size());
  for (const Link link : links) result.push_back({candidates[link.candidate], link.sign});
  return result;
}

void DesignMatrix::terms(const Capability& capability, const Links& links,
                         std::vector<int>& indices, std::vector<double>& factors) const {
  indices.clear();
  factors.clear();
  for (const Link link : links) {
    indices.push_back(edge_column(capability.use(link.sign).feature, link.candidate));
    factors.push_back(capability.use(link.sign).factor);
  }
  for (const int own : capability.own) {
    indices.push_back(own_column(own));
    factors.push_back(1);
  }
}

AgentModel linear_model(const Capabilities& capabilities, const Capability& capability,
                        std::vector<Neighbour> neighbours, std::vector<double> coefficients) {
  constexpr double kLeastStrength = 1e-9;
  const std::span<double> strengths(coefficients.data(), neighbours.size());
  const std::span<double> own(coefficients.data() + neighbours.size(), capability.own.size());
  for (double& strength : strengths) strength = std::max(strength, kLeastStrength);
  for (std::size_t k = 0; k < own.size(); ++k) {
    const Range range = capabilities.own_features[capability.own[k]].range;
    own[k] = std::clamp(own[k], range.low, range.high);
  }
  const double room = std::max(1 - std::accumulate(own.begin(), own.end(), 0.0), kLeastStrength);
  const double total = std::accumulate(strengths.begin(), strengths.end(), 0.0);
  if (capability.is_average && total > room) {
    for (double& strength : strengths) strength *= room / total;
  }
  return capability.linear->model(std::move(neighbours), strengths, own);
}

}  // namespace opinfer::posterior
