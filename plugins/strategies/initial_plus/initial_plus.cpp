#include "opinfer/bandit/bandit.hpp"

OPINFER_PLUGIN(plugin) {
  opinfer::add_bandit(plugin,
                      {.name = "initial_plus",
                       .summary = "One sparse fit for each rule, under all its constraints."},
                      {.plus = true, .iterations = 0});
}
