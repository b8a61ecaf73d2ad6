#include "needs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "opinfer/core/error.hpp"
#include "opinfer/plugin/suitability.hpp"

namespace opinfer::generate {
namespace {

RuleSet followed_rules(const GeneratorOptions& options, RuleSet rules) {
  std::erase_if(rules, [&](const LoadedRule& rule) {
    const auto share = options.shares.find(rule.info.name);
    return !rule.info.generative ||
           (!options.shares.empty() && (share == options.shares.end() || share->second <= 0));
  });
  return rules;
}

void refuse_settings_for_numbers(const GeneratorOptions& options, const std::string& rule) {
  for (const auto& [name, is_set] : {std::pair{"process_noise", options.process_noise > 0},
                                     {"observation_noise", options.observation_noise > 0},
                                     {"decimals", options.decimals.has_value()},
                                     {"answer_levels", options.answer_levels.has_value()},
                                     {"heaping", options.heaping > 0}}) {
    if (!is_set) continue;
    throw InputError(
        fmt::format("'generate.{}' is for numbers, but the rule '{}' is for states and has its own "
                    "chance; remove it",
                    name, rule));
  }
}

Schedule usual_schedule(const RuleSet& rules) {
  for (const LoadedRule& rule : rules) {
    if (rule.info.schedule == rules.front().info.schedule) continue;
    throw InputError(
        fmt::format("the rules '{}' and '{}' differ on who moves when; set 'generate.schedule'",
                    rules.front().info.name, rule.info.name));
  }
  return rules.empty() ? Schedule::kTogether : rules.front().info.schedule;
}

}  // namespace

GeneratorOptions with_needs_met(GeneratorOptions options, const RuleSet& rules) {
  constexpr int kUsualTopics = 3;
  const RuleSet followed = followed_rules(options, rules);
  check_comparable(followed);
  if (!options.schedule) options.schedule = usual_schedule(followed);
  if (are_discrete(followed)) {
    refuse_settings_for_numbers(options, followed.front().info.name);
    options.states = options.states.value_or(2);
  } else if (options.states) {
    throw InputError("'generate.states' needs rules for states; 'opinfer list rules' marks them");
  }
  DisturbanceOptions& inputs = options.disturbances;
  // Signals that only the rules asked for act through the rules alone.
  if (inputs.signals + inputs.treatments == 0) inputs.input_effect = {0, 0};
  for (const LoadedRule& rule : followed) {
    if (rule.info.topics && !options.topics) options.topics = kUsualTopics;
    if (rule.info.topics && options.topics == 1) {
      throw InputError(fmt::format("the rule '{}' needs several topics; raise 'generate.topics'",
                                   rule.info.name));
    }
    if (rule.info.opinions == Opinions::kTwoStates && options.states != 2) {
      throw InputError(
          fmt::format("the rule '{}' needs two states; remove 'generate.states'", rule.info.name));
    }
    inputs.signals = std::max(inputs.signals, rule.info.inputs - inputs.treatments);
    options.traits = std::max(options.traits, rule.info.traits);
  }
  return options;
}

Dimensions dimensions_for(const GeneratorOptions& options) {
  Dimensions dimensions{.states = std::vector<double>(options.states.value_or(0)),
                        .topics = options.topics.value_or(1),
                        .inputs = options.disturbances.signals + options.disturbances.treatments,
                        .traits = options.traits};
  std::iota(dimensions.states.begin(), dimensions.states.end(), 1);
  return dimensions;
}

// The names are in alphabetical order, so that a file reads back with the same numbers.
void name_dimensions(const Dimensions& dimensions, Panel& panel) {
  const auto lettered = [](const char* word, int count) {
    std::vector<std::string> names(count);
    for (int k = 0; k < count; ++k) names[k] = fmt::format("{}_{:c}", word, 'a' + k);
    return names;
  };
  if (dimensions.topics > 1) panel.topics = lettered("topic", dimensions.topics);
  panel.traits = lettered("trait", dimensions.traits);
  if (dimensions.states.size() == 2) panel.answers = {dimensions.states, {"no", "yes"}};
  if (dimensions.states.size() > 2) {
    panel.answers = {dimensions.states, lettered("option", dimensions.states.size()), false};
  }
}

}  // namespace opinfer::generate
