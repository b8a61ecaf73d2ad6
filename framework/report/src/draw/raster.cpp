#include "raster.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "words.hpp"

namespace opinfer::report {
namespace {

int level_index(const AnswerScale& answers, double level) {
  return std::ranges::find(answers.levels, level) - answers.levels.begin();
}

}  // namespace

std::string answer_text(const AnswerScale& answers, double level) {
  const int index = level_index(answers, level);
  return index < answers.labels.size() ? answers.labels[index] : fmt::format("{:.5g}", level);
}

std::vector<LegendEntry> state_legend(const AnswerScale& answers) {
  std::vector<LegendEntry> entries(answers.levels.size());
  for (int k = 0; k < entries.size(); ++k) {
    entries[k] = {shortened(answer_text(answers, answers.levels[k])),
                  Style{style_of(k).colour, Shape::kSquare}};
  }
  return entries;
}

Axis raster_axis(const std::vector<std::string>& names, const std::vector<int>& agents,
                 double height) {
  constexpr double kLineHeight = 13;
  std::vector<std::string> shown(agents.size());
  std::ranges::transform(agents, shown.begin(), [&](int i) { return shortened(names[i], 16); });
  Axis axis = list_axis(shown);
  const long stride = std::lround(std::ceil(kLineHeight * agents.size() / height));
  std::erase_if(axis.ticks,
                [&](const Tick& tick) { return std::lround(tick.value) % stride != 0; });
  return axis;
}

void draw_raster(const Plot& plot, const std::vector<State>& states, const std::vector<int>& agents,
                 const AnswerScale& answers, int first, const std::vector<State>& certainty) {
  constexpr int kMostColumns = 200;
  constexpr int kStrengths = 10;
  std::vector<int> times = spread_indices(states.size(), kMostColumns);
  times.push_back(states.size());
  std::map<std::pair<int, int>, Path> paths;  // By level and strength.
  for (int row = 0; row < agents.size(); ++row) {
    const auto look = [&](int column) {
      const int t = times[column];
      const double share = certainty.empty() ? 1 : certainty[t][agents[row]];
      return std::pair<int, int>(level_index(answers, states[t][agents[row]]),
                                 std::lround(kStrengths * std::fmin(share, 1)));
    };
    // A run of equal cells is one box.
    for (int from = 0, to = 1; to < times.size(); ++to) {
      if (to + 1 < times.size() && look(to) == look(from)) continue;
      const Point corner = plot.at({first + times[from] - 0.5, 0.45 - row});
      const Point opposite = plot.at({first + times[to] - 0.5, -0.45 - row});
      paths[look(from)].box({corner.x, corner.y, opposite.x - corner.x, opposite.y - corner.y});
      from = to;
    }
  }
  for (const auto& [look, path] : paths) {
    if (look.first == answers.levels.size()) continue;  // Missing.
    plot.canvas().fill(path, style_of(look.first).colour, 1.0 * look.second / kStrengths);
  }
}

}  // namespace opinfer::report
