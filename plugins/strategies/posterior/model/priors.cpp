#include "model/priors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "opinfer/core/error.hpp"

namespace opinfer::posterior {
namespace {

struct NumberOption {
  const char* name;
  double Priors::*field;
  Range range;
  const char* help;
};

struct LawOption {
  const char* name;
  NormalLaw Priors::*field;
  const char* quantity;
};

constexpr Range kChance{1e-9, 1 - 1e-9};
constexpr Range kPositive{1e-6, 1e6};

constexpr NumberOption kNumberOptions[] = {
    {"degree", &Priors::degree, {0.1, 1e6}, "The expected number of neighbours."},
    {"no_network", &Priors::no_network, kChance, "The chance of next to no edge."},
    {"agents_per_rule", &Priors::agents_per_rule, kPositive,
     "The weight of each rule in the prior on who has negative edges."},
    {"weight_variation",
     &Priors::weight_variation,
     {0.01, 10},
     "The most that weights vary, relative to the typical one."},
    {"least_openness", &Priors::least_openness, kChance,
     "What an average leaves to others at least."},
    {"source_distance", &Priors::source_distance, kPositive,
     "How far a source may start, in spreads."},
    {"least_level", &Priors::least_level, {1e-6, 1}, "The least noise, relative to the rounding."},
    {"most_level", &Priors::most_level, {2, 1e6}, "The most noise, in spreads."},
    {"disturbance", &Priors::disturbance, kChance, "The chance that a kind of disturbance acts."},
    {"further_series", &Priors::further_series, kChance,
     "The factor on that chance for each further source or shock."},
    {"input", &Priors::input, kChance, "The chance that an input acts at a given timing."},
    {"disturbance_doubt", &Priors::disturbance_doubt, kPositive,
     "The deviation of the log odds of those chances."},
    {"undisturbed_count", &Priors::undisturbed_count, kPositive,
     "The prior count of agents without a personal term."},
    {"level_count", &Priors::level_count, kPositive,
     "The prior count of agents at each strength of a level."},
    {"unseen_count", &Priors::unseen_count, kPositive,
     "The prior count of agents at each strength of unseen members."},
    {"repeat_rounds", &Priors::repeat_rounds, kPositive,
     "How many of an agent's rounds the group's rate of repeats is worth."},
    {"wild_answer_scale", &Priors::wild_answer_scale, kPositive,
     "The scale of wild answers, in spreads."},
    {"random_state", &Priors::random_state, kChance, "The chance that a state is drawn at random."},
};

constexpr LawOption kLawOptions[] = {
    {"reciprocity", &Priors::reciprocity, "the log odds that a link is mutual"},
    {"rule_share", &Priors::rule_share, "the log of each rule's share"},
    {"evenness", &Priors::evenness, "the log odds that an average has equal weights"},
    {"average_weight", &Priors::average_weight, "the log of an average's typical weight"},
    {"other_weight", &Priors::other_weight, "the log of another rule's typical weight"},
    {"agent_variation", &Priors::agent_variation, "the log variation of weights between agents"},
    {"edge_variation", &Priors::edge_variation, "the log variation of weights between edges"},
    {"parameter_centre", &Priors::parameter_centre, "the centre of a sampled parameter"},
    {"parameter_scale", &Priors::parameter_scale, "the log scale of a sampled parameter"},
    {"bound", &Priors::bound, "the log of the typical confidence bound"},
    {"noise", &Priors::noise, "the log of the typical noise level"},
    {"noise_disparity", &Priors::noise_disparity, "the log of how far noise levels differ"},
    {"slip_share", &Priors::slip_share, "the log odds of the observation noise's share"},
    {"noise_growth", &Priors::noise_growth, "the log growth of noise away from the group"},
    {"wide_move", &Priors::wide_move, "the log odds of a move with wide noise"},
    {"wild_move", &Priors::wild_move, "the log odds of a move with wild noise"},
    {"rest", &Priors::rest, "the log odds of a round without an update"},
    {"repeat", &Priors::repeat, "the log odds of a repeated answer"},
    {"wild_answer", &Priors::wild_answer, "the log odds of a wild answer"},
    {"state_shock", &Priors::state_shock, "the size of a shock on states"},
    {"heap", &Priors::heap, "the log odds of rounding to a heap"},
    {"presence", &Priors::presence, "the log odds that someone silent was there"},
};

std::string option_name(std::string_view field) { return fmt::format("prior_{}", field); }

NormalLaw parse_law(const std::string& option, const std::string& text) {
  std::string words = text;
  std::ranges::replace(words, ',', ' ');
  std::istringstream stream(words);
  stream.imbue(std::locale::classic());
  NormalLaw law;
  std::string rest;
  constexpr double kLargest = 20;  // On a log scale, this already spans any data.
  if (!(stream >> law.mean >> law.deviation) || stream >> rest || std::abs(law.mean) > kLargest ||
      !Range{1e-3, kLargest}.contains(law.deviation)) {
    throw InputError(fmt::format(
        "the option '{}' is '{}', but must be a mean from -20 to 20 and a standard deviation from "
        "0.001 to 20, such as '0,1.5'",
        option, text));
  }
  return law;
}

}  // namespace

std::vector<OptionSpec> Priors::options() {
  const Priors defaults;
  std::vector<OptionSpec> specs;
  for (const auto& [name, field, range, help] : kNumberOptions)
    specs.push_back({option_name(name), defaults.*field, help, range});
  for (const auto& [name, field, quantity] : kLawOptions) {
    const NormalLaw law = defaults.*field;
    specs.push_back({option_name(name), fmt::format("{:.2g},{:.2g}", law.mean, law.deviation),
                     fmt::format("Mean and deviation of {}.", quantity)});
  }
  return specs;
}

Priors Priors::from(const Options& options) {
  Priors priors;
  for (const NumberOption& one : kNumberOptions)
    priors.*one.field = options.number(option_name(one.name));
  for (const LawOption& one : kLawOptions)
    priors.*one.field = parse_law(option_name(one.name), options.text(option_name(one.name)));
  return priors;
}

}  // namespace opinfer::posterior
