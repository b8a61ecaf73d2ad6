#include "opinfer/baseline/baseline.hpp"

OPINFER_PLUGIN(plugin) {
  opinfer::add_baseline(
      plugin,
      {.name = "sparse", .summary = "Baseline: the weights of least l1 norm that fit every step."},
      {.predictor = "linear_regression", .support = opinfer::Support::kSparse});
}
