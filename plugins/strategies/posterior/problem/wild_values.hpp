#pragma once

#include <optional>

#include "opinfer/core/panel.hpp"

namespace opinfer::posterior {

// A slip such as 9e9 would ruin the data's scale, the exact search and the survey. So for those, a
// lone value that lies far outside the group counts as missing. The chains start with it as wild.
struct TamedPanel {
  Panel panel;
  std::vector<int> agents;  // Who lost a value, by rising index.
};

// Empty where there is no such value.
std::optional<TamedPanel> without_wild_values(const Panel& panel);

}  // namespace opinfer::posterior
