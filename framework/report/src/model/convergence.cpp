#include "convergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "draw/plot.hpp"
#include "draw/words.hpp"

namespace opinfer::report {
namespace {

std::string r_hat_text(double r_hat) {
  return std::isfinite(r_hat) ? fmt::format("{:.3f}", r_hat) : "unlimited";
}

// The two that sum up the whole state come first in Diagnostics::quantities. The worst follow.
std::vector<const MonitoredQuantity*> quantities_to_trace(const Diagnostics& diagnostics) {
  constexpr std::size_t kLeading = 2;
  constexpr std::size_t kMostTraced = 6;
  std::vector<const MonitoredQuantity*> traced;
  for (const MonitoredQuantity& quantity : diagnostics.quantities) {
    if (!quantity.draws.empty() && !quantity.draws.front().empty()) traced.push_back(&quantity);
  }
  std::ranges::stable_sort(traced.begin() + std::min(kLeading, traced.size()), traced.end(),
                           std::greater(), [](const MonitoredQuantity* one) {
                             return std::isnan(one->r_hat) ? kUnlimited : one->r_hat;
                           });
  traced.resize(std::min(kMostTraced, traced.size()));
  return traced;
}

std::optional<Figure> chain_figure(const Diagnostics& diagnostics) {
  constexpr std::size_t kMostChains = 8;  // More lines could not be told apart.
  const std::vector<const MonitoredQuantity*> traced = quantities_to_trace(diagnostics);
  if (traced.empty()) return {};
  std::size_t chains = 0;
  std::size_t length = 0;
  std::vector<PanelSpec> panels;
  for (const MonitoredQuantity* quantity : traced) {
    std::vector<double> extent;
    for (const std::vector<double>& draws : quantity->draws) {
      extent.insert(extent.end(), draws.begin(), draws.end());
      length = std::max(length, draws.size());
    }
    chains = std::max(chains, quantity->draws.size());
    panels.push_back({fmt::format("{}: R-hat {}", spaced(shortened(quantity->name, 34)),
                                  r_hat_text(quantity->r_hat)),
                      {},
                      linear_axis("", extent, 3)});
  }
  Axis x = time_axis({}, static_cast<int>(length), 400);
  x.label = "stored draw";
  for (PanelSpec& panel : panels) panel.x = x;

  const int shown = static_cast<int>(std::min(chains, kMostChains));
  std::vector<LegendEntry> legend;
  legend.reserve(shown);
  for (int k = 0; k < shown; ++k) {
    legend.push_back(
        {.label = fmt::format("chain {}", k + 1), .line = Stroke{style_of(k).colour, 2}});
  }
  Canvas canvas;
  add_legend(canvas, legend);
  const auto plots = add_panels(canvas, panels, {.columns = 2, .height = 120, .shared_x = true});
  for (std::size_t p = 0; p < plots.size(); ++p) {
    for (int k = 0; k < shown && k < traced[p]->draws.size(); ++k) {
      plots[p].curve(series_of(traced[p]->draws[k]), {style_of(k).colour, 0.9, 0.75});
    }
  }
  std::string caption =
      "The draws after the warm-up, of the first two quantities and of those with the worst R-hat. "
      "Chains that have converged cover the same band and do not drift.";
  if (shown < chains) caption += fmt::format(" These are {} of {} chains.", shown, chains);
  return Figure{"chains", "Traces of the Markov chains", caption, std::move(canvas)};
}

}  // namespace

void add_convergence(Page& page, const Estimate& estimate) {
  if (!estimate.diagnostics) return;
  const Diagnostics& diagnostics = *estimate.diagnostics;
  page.heading("Convergence");
  page.facts(
      {{"Chains", std::to_string(diagnostics.chains)},
       {"Iterations of each",
        fmt::format("{}, after a warm-up of {}", diagnostics.iterations, diagnostics.warm_up)},
       {"Worst R-hat", r_hat_text(diagnostics.r_hat)},
       {"Least effective sample size", fmt::format("{:.0f}", diagnostics.effective_size)},
       {"Largest error of an edge", fmt::format("{:.2g}, as the Monte Carlo standard error of "
                                                "its probability",
                                                diagnostics.edge_error)}});
  page.figure(chain_figure(diagnostics));
  std::vector<Row> rows = {{"Quantity", "R-hat", "Effective sample size"}};
  for (const MonitoredQuantity& quantity : diagnostics.quantities) {
    rows.push_back({spaced(quantity.name), r_hat_text(quantity.r_hat),
                    fmt::format("{:.0f}", quantity.effective_size)});
  }
  page.table("All monitored quantities", rows, "model.json");
}

}  // namespace opinfer::report
