#include "findings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "draw/plot.hpp"
#include "draw/words.hpp"
#include "opinfer/io/findings.hpp"

namespace opinfer::report {
namespace {

std::optional<Figure> movement_figure(const Estimate& estimate) {
  std::vector<Bar> bars;
  for (const auto& [label, share] : movement_shares(estimate)) {
    bars.push_back({shortened(label, 40), 100 * share, fmt::format("{:.0f}%", 100 * share),
                    label == "neighbours" ? kBlue
                    : label == "noise"    ? kGrey
                                          : kVermilion});
  }
  if (bars.empty()) return {};
  return Figure{"movement", "Shares of the movement",
                "How much of the squared moves the model puts down to each cause.",
                bar_chart("share of the movement, in %", bars)};
}

std::string_view timing_of(const DisturbanceBelief& belief) {
  if (belief.kind != Disturbance::Kind::kInput) return "";
  return belief.lead == 0 ? "next time" : "same time";
}

std::optional<Figure> input_figure(const StoredModel& stored) {
  std::vector<DisturbanceBelief> effects;
  std::vector<std::string> names;
  std::vector<double> extent = {0};
  for (const DisturbanceBelief& belief : stored.estimate.disturbances) {
    if (belief.kind != Disturbance::Kind::kInput) continue;
    const Range interval = effects.emplace_back(in_user_units(belief, stored.variables)).interval;
    extent.insert(extent.end(), {interval.low, interval.high, effects.back().effect});
    names.push_back(fmt::format("{}, {}", shortened(stored.variables.input_name(belief.input)),
                                timing_of(belief)));
  }
  if (effects.empty()) return {};
  Canvas canvas(680);
  const Axis x = linear_axis("move of an opinion for one unit of the input", extent);
  const Plot plot =
      add_panels(canvas, {{"", x, list_axis(names)}}, {.height = 16 + 24.0 * names.size()}).front();
  plot.line({0, -kUnlimited}, {0, kUnlimited}, {kGrey, 1, 1, true});
  for (int k = 0; k < effects.size(); ++k) {
    const Range interval = effects[k].interval;
    const std::string_view colour = interval.contains(0) ? kGrey : kBlue;
    plot.line({interval.low, -1.0 * k}, {interval.high, -1.0 * k}, {colour, 2});
    plot.marker({effects[k].effect, -1.0 * k}, {colour}, 4, rounded(effects[k].effect));
  }
  return Figure{"inputs", "Effects of the inputs",
                "Means over the agents, with 90% intervals. An input may show in the opinion of "
                "the next time, or already in that of the same time.",
                std::move(canvas)};
}

std::vector<Row> disturbance_rows(const StoredModel& stored) {
  std::vector<Row> rows = {{"Disturbance", "Timing", "Probability", "Mean effect, if it acts"}};
  for (const DisturbanceBelief& belief : stored.estimate.disturbances) {
    const DisturbanceBelief shown = in_user_units(belief, stored.variables);
    rows.push_back({title_of(belief, stored.variables), std::string(timing_of(belief)),
                    fmt::format("{:.2f}", belief.probability),
                    with_interval(shown.effect, shown.interval)});
  }
  return rows;
}

}  // namespace

void add_verdict(Page& page, const Estimate& estimate) {
  if (estimate.influence) page.headline(verdict(*estimate.influence));
}

void add_causes(Page& page, const StoredModel& stored) {
  const Estimate& estimate = stored.estimate;
  if (estimate.movement.empty() && estimate.disturbances.empty()) return;
  page.heading("What moves opinions");
  page.figure(movement_figure(estimate));
  std::vector<std::string> items;
  for (const DisturbanceBelief& belief : notable_disturbances(estimate)) {
    items.push_back(fmt::format("{}: {}.", title_of(belief, stored.variables),
                                describe(belief, stored.variables)));
  }
  if (!items.empty()) {
    page.list(items);
  } else if (!estimate.disturbances.empty()) {
    page.paragraph("None of the disturbances that were allowed for is likely to act.");
  }
  page.figure(input_figure(stored));
  page.table("All disturbances that were allowed for", disturbance_rows(stored));
}

}  // namespace opinfer::report
