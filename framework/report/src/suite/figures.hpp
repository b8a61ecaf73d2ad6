#pragma once

#include <optional>
#include <string>
#include <vector>

#include "view.hpp"

// The figures of a suite. One for which there is nothing to show is empty.
namespace opinfer::report {

using Strategies = std::vector<std::string>;

inline constexpr int kMostPanels = 24;

// A panel for each point of the sweep.
std::optional<Figure> roc_figure(const SuiteView& suite, const Strategies& among);
std::optional<Figure> box_figure(const SuiteView& suite, const Strategies& among,
                                 std::string_view metric);
std::optional<Figure> rule_accuracy_figure(const SuiteView& suite, const Strategies& among);
std::optional<Figure> calibration_figure(const SuiteView& suite);

// Against the swept setting.
std::optional<Figure> accuracy_figure(const SuiteView& suite);
std::optional<Figure> influence_found_figure(const SuiteView& suite);
std::optional<Figure> cost_figure(const SuiteView& suite);
// Each strategy minus the first, on the same instances.
std::optional<Figure> difference_figure(const SuiteView& suite, const Strategies& among);

// A mean with its interval, `shift` pixels beside its place so that several do not cover each
// other.
Point draw_mean(const Plot& plot, double x, double shift, const Statistic& statistic,
                const Style& style, const std::string& name);

// What to say where a figure has room for only some of its panels.
std::string panel_note(std::size_t shown, std::size_t all);

}  // namespace opinfer::report
