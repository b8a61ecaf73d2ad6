#include "opinfer/baseline/baseline.hpp"

OPINFER_PLUGIN(plugin) {
  opinfer::add_baseline(
      plugin, {.name = "ols", .summary = "Baseline: least squares on everyone's opinions."},
      {.predictor = "linear_regression"});
}
