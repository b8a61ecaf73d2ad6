#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/estimate.hpp"

namespace opinfer {

// Such as "ann, bob and cy". Beyond the first `most`, they are only counted.
std::string name_agents(const std::vector<int>& agents, const std::vector<std::string>& names,
                        std::size_t most = 30);

// Adds one warning about all of `agents`, unless there are none. Their names take the place of
// "{}" in `message`; a long list is cut short there, but whole in Warning::agents.
void warn_about(Estimate& estimate, const std::vector<int>& agents,
                const std::vector<std::string>& names, std::string_view code,
                std::string_view message);

}  // namespace opinfer
