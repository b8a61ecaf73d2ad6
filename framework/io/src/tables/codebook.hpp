#pragma once

#include <vector>

#include "answers.hpp"
#include "covariates.hpp"
#include "text/names.hpp"

namespace opinfer::io {

// What cells mean. It is settled over all files at once, so that the groups of a study agree.
struct Codebook {
  Codebook(const std::vector<Source>& sources, const TableOptions& options,
           std::vector<Warning>& warnings);

  Answers answers;
  std::vector<Covariate> inputs;
  std::vector<Covariate> traits;
  Names topics;  // Sorted; none without --topic.
};

}  // namespace opinfer::io
