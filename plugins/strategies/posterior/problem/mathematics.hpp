#pragma once

#include <Eigen/Core>
#include <vector>

#include "opinfer/mcmc/block.hpp"

namespace opinfer::posterior {

using namespace mcmc;

inline Eigen::Map<Eigen::VectorXd> as_vector(std::vector<double>& values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

}  // namespace opinfer::posterior
