#pragma once

#include <optional>

#include "draw/canvas.hpp"
#include "opinfer/io/stored_study.hpp"

// Each is empty where the study has nothing to draw.
namespace opinfer::report {

std::optional<Figure> condition_weights_figure(const StoredStudy& study);
std::optional<Figure> condition_spread_figure(const StoredStudy& study);
std::optional<Figure> condition_shares_figure(const StoredStudy& study);
std::optional<Figure> weight_differences_figure(const StoredStudy& study);
std::optional<Figure> share_differences_figure(const StoredStudy& study);

}  // namespace opinfer::report
