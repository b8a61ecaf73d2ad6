#pragma once

#include <vector>

namespace opinfer::io {

// Regresses `target` on the first of `features`, and on as few of the others as forward selection
// takes. Gives each row's error when it is left out of the fit of the chosen features.
std::vector<double> sparse_fit_errors(std::vector<std::vector<double>> features,
                                      const std::vector<double>& target);

}  // namespace opinfer::io
