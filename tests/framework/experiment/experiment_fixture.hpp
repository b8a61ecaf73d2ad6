#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>
#include <vector>

#include "opinfer/core/error.hpp"
#include "opinfer/experiment/experiment.hpp"
#include "support/scratch_folder.hpp"

namespace opinfer::test {

using testing::ElementsAre;
using testing::HasSubstr;

inline std::string refusal_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

class ExperimentFixture : public testing::Test {
 protected:
  Experiment load(const std::string& yaml, const std::vector<std::string>& assignments = {}) {
    std::vector<Override> overrides;
    overrides.reserve(assignments.size());
    for (const std::string& text : assignments) overrides.push_back(Override::parse(text));
    return Experiment(scratch_.write("e.yaml", yaml), overrides);
  }

  std::string refusal(const std::string& yaml, const std::vector<std::string>& assignments = {}) {
    return refusal_of([&] { load(yaml, assignments); });
  }

  ScratchFolder scratch_;
};

}  // namespace opinfer::test
