#pragma once

#include <memory>
#include <vector>

#include "opinfer/plugin/rule_set.hpp"

namespace opinfer::posterior {

// A function of an agent and a neighbour. Several rules often share one, such as x_j - x_i.
struct EdgeFeature {
  const LinearForm* capability;
  int sign;
  bool is_gap = false;  // Whether it is x_j - x_i, which needs no call of the rule.
};

struct OwnFeature {
  const LinearForm* capability;
  int index;
  Range range;
};

// A rule's edge feature for one sign: `factor` times a shared feature.
struct FeatureUse {
  int feature = -1;
  double factor = 1;
};

struct Capabilities;

// How a candidate rule can be searched. With no capability, its own learner does the fitting.
struct Capability {
  const LinearForm* linear = nullptr;
  const GatedMean* bounded_confidence = nullptr;
  NegativeEdges negative_edges = NegativeEdges::kNever;
  bool is_average = false;
  bool distance_is_gap = false;  // Whether bounded confidence goes by |x_j - x_i|.
  FeatureUse positive;
  FeatureUse negative;
  std::vector<int> own;  // Indices into Capabilities::own_features.
  bool by_likelihood = false;
  // Where it is linear given its nonlinear parameters: the layout of its own columns.
  std::shared_ptr<const Capabilities> shaped;

  bool is_sampled() const { return by_likelihood || shaped != nullptr; }
  bool is_general() const {
    return linear == nullptr && bounded_confidence == nullptr && !is_sampled();
  }
  bool takes_negative() const { return negative_edges != NegativeEdges::kNever; }
  const FeatureUse& use(int sign) const { return sign > 0 ? positive : negative; }
};

struct Capabilities {
  std::vector<EdgeFeature> edge_features;
  std::vector<OwnFeature> own_features;
  // One for each candidate. Where a candidate has no capability, a stand-in follows: a plain
  // signed pull that guides the search before that rule's slower learner takes over.
  std::vector<Capability> rules;
  int stand_in = -1;

  bool any_sampled() const;
};

// `probes` are the situations on which features are compared.
Capabilities find_capabilities(const RuleSet& rules, const std::vector<Situation>& probes,
                               const Dimensions& dimensions);

}  // namespace opinfer::posterior
