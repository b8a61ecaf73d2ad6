#include "opinfer/bandit/bandit.hpp"

OPINFER_PLUGIN(plugin) {
  opinfer::add_bandit(plugin,
                      {.name = "initial",
                       .summary = "One sparse fit for each rule: where the paper's search starts."},
                      {.iterations = 0});
}
