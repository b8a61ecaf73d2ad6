#pragma once

#include <vector>

#include "opinfer/plugin/rule_set.hpp"

namespace opinfer::posterior {

// A function of an agent and a neighbour. Several rules often share one, such as x_j - x_i.
struct EdgeFeature {
  const LinearForm* form;
  int sign;
};

struct OwnFeature {
  const LinearForm* form;
  int index;
  Range range;
};

// A rule's edge feature for one sign: `factor` times a shared feature.
struct FeatureUse {
  int feature = -1;
  double factor = 1;
};

// How a candidate rule can be searched. With neither capability, its own learner does the fitting.
struct RuleForm {
  const LinearForm* linear = nullptr;
  const GatedMean* gated = nullptr;
  NegativeEdges negative_edges = NegativeEdges::kNever;
  bool is_average = false;
  FeatureUse positive;
  FeatureUse negative;
  std::vector<int> own;  // Indices into Forms::own_features.

  bool is_general() const { return linear == nullptr && gated == nullptr; }
  bool takes_negative() const { return negative_edges != NegativeEdges::kNever; }
  const FeatureUse& use(int sign) const { return sign > 0 ? positive : negative; }
};

struct Forms {
  std::vector<EdgeFeature> edge_features;
  std::vector<OwnFeature> own_features;
  // One for each candidate. Where a candidate has no capability, a stand-in follows: a plain
  // signed pull that guides the search before that rule's slower learner takes over.
  std::vector<RuleForm> rules;
  int stand_in = -1;
};

// `probes` are the situations on which features are compared.
Forms analyse_forms(const RuleSet& rules, const std::vector<Situation>& probes);

}  // namespace opinfer::posterior
