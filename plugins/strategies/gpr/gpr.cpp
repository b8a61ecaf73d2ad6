#include "opinfer/baseline/baseline.hpp"

OPINFER_PLUGIN(plugin) {
  opinfer::add_baseline(
      plugin,
      {.name = "gpr",
       .summary = "Baseline: Gaussian process regression. It predicts, but finds no network.",
       .learns_network = false},
      {.predictor = "gaussian_process"});
}
