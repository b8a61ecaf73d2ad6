// The generator's settings for what moves opinions beside the network, and for the record.
#include <algorithm>

#include "binding.hpp"

namespace opinfer::config {

void bind_disturbance_settings(GeneratorOptions& target, std::vector<Binding>& table) {
  constexpr Range kChance{0, 1};
  constexpr Range kRate{-2, 2};
  constexpr Range kAnySize{-1e50, 1e50};
  constexpr Range kSpread{0, 1e50};
  constexpr Range kFew{0, 20};
  const auto add = [&](Field field, std::string name, const char* value, const char* help,
                       Range range = {}) {
    const std::string path = "generate." + name;
    std::ranges::replace(name, '_', '-');
    table.emplace_back(std::move(field), Setting{path, "--" + name, value, help, range});
  };
  constexpr const char* kRange = "LOW..HIGH";
  DisturbanceOptions& d = target.disturbances;
  add(&target.independent, "independent", "", "No edges at all: nobody sees anybody");
  add(&target.hidden, "hidden", "N", "Further agents who take part but are not recorded",
      {0, limits::kAgents});
  add(&d.momentum, "momentum", kRange, "The share of its last move that an agent repeats", kRate);
  add(&d.trend, "trend", kRange, "An agent's drift in each step", kAnySize);
  add(&d.own_level, "own_level", kRange, "The pull towards a level of the agent's own", kRate);
  add(&d.settling, "settling", kRange, "The pull towards the mean in the first step only", kRate);
  add(&d.source, "source", kRange, "The pull towards each unseen source", kRate);
  add(&d.sources, "sources", "N", "The number of such sources", {1, kFew.high});
  add(&d.source_step, "source_step", "SD", "How far a source wanders in a step", kSpread);
  add(&d.shock, "shock", "SD", "A Gaussian shock in each step, which all agents share", kSpread);
  add(&d.shock_reach, "shock_reach", kRange, "How strongly it reaches an agent", kAnySize);
  add(&d.group_mean, "group_mean", kRange, "The pull towards the mean of the others", kRate);
  add(&d.signals, "signals", "N", "Recorded inputs that are the same for all agents", kFew);
  add(&d.treatments, "treatments", "N", "Recorded inputs that are 0 or 1 for each agent", kFew);
  add(&d.input_effect, "input_effect", kRange, "The move for one unit of an input", kAnySize);
  add(&d.input_lead, "input_lead", "N",
      "0 where an input shows in the next opinion, and 1 where in that of the same time", {0, 1});
  add(&target.answer_levels, "answer_levels", "N",
      "Record on an ordered scale of this many levels, over the range of initial opinions",
      {2, 10'001});
  table.back().setting.unset = table.back().setting.fallback = "none";
  add(&target.heaping, "heaping", "P", "The chance that an answer is a round number", kChance);
  add(&target.heap, "heap", "X", "Round numbers are the multiples of this", {1e-50, 1e50});
  add(&target.unchanged, "unchanged", "P", "The chance that an answer just repeats the last one",
      kChance);
}

}  // namespace opinfer::config
