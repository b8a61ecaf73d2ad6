#pragma once

#include <string>

#include "opinfer/core/estimate.hpp"

// An estimate for spreadsheets, data frames and graph tools.
namespace opinfer::io {

std::string agents_csv(const Estimate& estimate);
std::string edges_csv(const Estimate& estimate, bool directed);
std::string edge_probabilities_csv(const Estimate& estimate);
std::string traces_csv(const Estimate& estimate);
std::string estimate_graphml(const Estimate& estimate);

}  // namespace opinfer::io
