#pragma once

#include <memory>
#include <vector>

#include "opinfer/plugin/rule.hpp"

namespace opinfer {

struct LinearFitOptions {
  NegativeEdges negative_edges = NegativeEdges::kNever;  // As in the rule's RuleInfo.
  double min_strength = 1e-3;                            // Of a required neighbour.
  double edge_threshold = 1e-6;  // A sparse fit takes a weaker strength for no edge.
  double tolerance = 1e-9;       // The relative residual that a sparse fit takes for 0.
  // Whether what the coefficients leave of 1 is the agent's weight on itself, as in the paper's
  // rules. It then counts in the norms, and is treated like a required neighbour's strength.
  bool self_loop = false;

  // The options min_weight, edge_threshold and tolerance, for RuleInfo::options.
  static std::vector<OptionSpec> specs();
  // The values of those options.
  static LinearFitOptions from(const Options& options);
};

// The exact learner of any linear form, which must outlive it.
//
// Support::kSparse gives the strengths of least l1 norm that reproduce every transition.
// Support::kFixed gives least squares. Where a sign is open and only negates the feature, the
// strength is left unbounded; other open signs are chosen by a local search.
std::unique_ptr<Learner> linear_learner(const LinearForm& form, const LearnerRequest& request,
                                        const LinearFitOptions& options = {});

}  // namespace opinfer
