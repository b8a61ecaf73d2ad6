#include "problem/capabilities.hpp"

#include <algorithm>

namespace opinfer::posterior {
namespace {

class SignedPull : public LinearForm {
 public:
  double edge_feature(const Situation& now, int neighbour, int sign) const override {
    return sign * now.gap(neighbour);
  }

  AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> /*strengths*/,
                   std::span<const double> /*own*/) const override {
    return {.neighbours = std::move(neighbours)};
  }
};

// `holds` takes a situation and another agent who is present in it.
template <typename Predicate>
bool always(const std::vector<Situation>& probes, const Predicate& holds) {
  bool was_tried = false;
  for (const Situation& now : probes) {
    for (int other = 0; other < now.opinions.size(); ++other) {
      if (other == now.agent || !now.present(other)) continue;
      if (!holds(now, other)) return false;
      was_tried = was_tried || now.gap(other) != 0;
    }
  }
  return was_tried;
}

bool is_multiple(EdgeFeature a, EdgeFeature b, double factor,
                 const std::vector<Situation>& probes) {
  return always(probes, [&](const Situation& now, int other) {
    return a.capability->edge_feature(now, other, a.sign) ==
           factor * b.capability->edge_feature(now, other, b.sign);
  });
}

FeatureUse share_feature(Capabilities& capabilities, EdgeFeature wanted,
                         const std::vector<Situation>& probes) {
  const int count = capabilities.edge_features.size();
  for (int feature = 0; feature < count; ++feature) {
    for (const double factor : {1.0, -1.0}) {
      if (is_multiple(wanted, capabilities.edge_features[feature], factor, probes))
        return {feature, factor};
    }
  }
  wanted.is_gap = always(probes, [&](const Situation& now, int other) {
    return wanted.capability->edge_feature(now, other, wanted.sign) == now.gap(other);
  });
  capabilities.edge_features.push_back(wanted);
  return {count, 1};
}

void add_capability(Capabilities& capabilities, Capability capability,
                    const std::vector<Situation>& probes) {
  if (capability.linear != nullptr) {
    capability.is_average = capability.linear->is_average();
    capability.positive = share_feature(capabilities, {capability.linear, 1}, probes);
    if (capability.takes_negative())
      capability.negative = share_feature(capabilities, {capability.linear, -1}, probes);
    for (const Range range : capability.linear->own_coefficients()) {
      capabilities.own_features.push_back(
          {capability.linear, static_cast<int>(capability.own.size()), range});
      capability.own.push_back(capabilities.own_features.size() - 1);
    }
  }
  if (const GatedMean* gate = capability.bounded_confidence) {
    capability.distance_is_gap = always(probes, [&](const Situation& now, int other) {
      return gate->distance(now, other) == std::abs(now.gap(other));
    });
  }
  capabilities.rules.push_back(std::move(capability));
}

// The features change with the parameters, so only their number and the ranges are kept.
std::shared_ptr<const Capabilities> shaped_capabilities(const LoadedRule& rule,
                                                        const Dimensions& dimensions) {
  AgentModel any;
  for (const ParameterSpec& spec : rule.info.parameters) {
    set_values(any, spec,
               std::vector(dimensions.count(spec.shape),
                           std::clamp(1.0, spec.range.low, spec.range.high)));
  }
  const std::unique_ptr<LinearForm> linear = rule->linear_form_at(any);
  Capability capability{.negative_edges = rule.info.negative_edges,
                        .is_average = linear->is_average(),
                        .positive = {0}};
  Capabilities capabilities{.edge_features = {{nullptr, 1}}};
  if (capability.takes_negative()) {
    capability.negative = {1};
    capabilities.edge_features.push_back({nullptr, -1});
  }
  for (const Range range : linear->own_coefficients()) {
    capability.own.push_back(capabilities.own_features.size());
    capabilities.own_features.push_back({nullptr, capability.own.back(), range});
  }
  capabilities.rules.push_back(std::move(capability));
  return std::make_shared<const Capabilities>(std::move(capabilities));
}

}  // namespace

bool Capabilities::any_sampled() const {
  return std::ranges::any_of(rules, &Capability::is_sampled);
}

Capabilities find_capabilities(const RuleSet& rules, const std::vector<Situation>& probes,
                               const Dimensions& dimensions) {
  Capabilities capabilities;
  bool any_general = false;
  NegativeEdges general_signs = NegativeEdges::kNever;
  for (const LoadedRule& rule : rules) {
    Capability capability{.negative_edges = rule.info.negative_edges,
                          .by_likelihood = rule.info.by_likelihood};
    if (!capability.by_likelihood &&
        std::ranges::any_of(rule.info.parameters, &ParameterSpec::nonlinear)) {
      capability.shaped = shaped_capabilities(rule, dimensions);
    }
    if (capability.is_general()) capability.linear = rule->linear_form();
    if (capability.is_general()) capability.bounded_confidence = rule->gated_mean();
    any_general |= capability.is_general();
    if (capability.is_general() && capability.takes_negative())
      general_signs = NegativeEdges::kAllowed;
    add_capability(capabilities, std::move(capability), probes);
  }
  if (any_general) {
    static const SignedPull stand_in;
    capabilities.stand_in = capabilities.rules.size();
    add_capability(capabilities, {.linear = &stand_in, .negative_edges = general_signs}, probes);
  }
  return capabilities;
}

}  // namespace opinfer::posterior
