#pragma once

#include <optional>

#include "opinfer/core/panel.hpp"

namespace opinfer::posterior {

// A slip such as 9e9 would be a wild regressor in everybody else's moves, which no law of their own
// noise can discount. So a lone value that lies far outside the group counts as missing.
struct TamedPanel {
  Panel panel;
  std::vector<int> agents;  // Who lost a value, by rising index.
};

// Empty where there is no such value.
std::optional<TamedPanel> without_wild_values(const Panel& panel);

}  // namespace opinfer::posterior
