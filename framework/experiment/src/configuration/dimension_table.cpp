// The generator's settings for what some rules need: states, topics, traits and turns.
#include "binding.hpp"

namespace opinfer::config {

void bind_dimension_settings(GeneratorOptions& target, std::vector<Binding>& table) {
  constexpr double kMost = 20;
  table.emplace_back(&target.states,
                     Setting{"generate.states",
                             "--states",
                             "N",
                             "The answers that there are under rules for states; by default 2",
                             {2, kMost}});
  table.emplace_back(
      &target.topics,
      Setting{"generate.topics",
              "--topics",
              "N",
              "Topics in each discussion; by default 1, or 3 where a rule needs several",
              {1, kMost}});
  table.emplace_back(
      &target.traits,
      Setting{"generate.traits",
              "--traits",
              "N",
              "Recorded traits of each agent, from 0 to 1; a rule that needs more gets them",
              {0, kMost}});
  Setting schedule{
      "generate.schedule", "--schedule", "NAME",
      "Who moves in a step: together, one_agent or one_pair; by default as the rules say"};
  for (const Schedule one : {Schedule::kTogether, Schedule::kOneAgent, Schedule::kOnePair}) {
    schedule.choices.emplace_back(schedule_name(one));
  }
  table.emplace_back(
      Store([&target](const std::string& text) { target.schedule = parse_schedule(text); }),
      schedule);
}

}  // namespace opinfer::config
