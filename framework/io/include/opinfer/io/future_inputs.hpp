#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "opinfer/core/estimate.hpp"

namespace opinfer {

// The value that an input takes from one step of a forecast on.
struct InputValue {
  int input = 0;
  int step = 0;    // 0 is the start.
  int agent = -1;  // Or everybody.
  double value = 0;
};

// Reads a table with a column `step`, perhaps a column `agent`, and a column for some of `inputs`.
// Empty cells give no value. Throws InputError.
std::vector<InputValue> read_future_inputs(const std::filesystem::path& file,
                                           const std::vector<std::string>& agents,
                                           const std::vector<std::string>& inputs,
                                           std::vector<Warning>& warnings);

}  // namespace opinfer
