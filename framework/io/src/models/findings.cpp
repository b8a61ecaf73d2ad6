#include "opinfer/io/findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "opinfer/core/network.hpp"
#include "opinfer/io/csv.hpp"

namespace opinfer {
namespace {

using DisturbanceKind = Disturbance::Kind;

struct DisturbanceWords {
  std::string_view title;
  std::string_view effect;  // The effect takes the place of {}.
};

DisturbanceWords words_for(DisturbanceKind kind) {
  switch (kind) {
    case DisturbanceKind::kMomentum:
      return {"Momentum", "agents repeat a share {} of their last move"};
    case DisturbanceKind::kTrend:
      return {"Trends", "each agent drifts at its own pace, on average by {} a step"};
    case DisturbanceKind::kLevel:
      return {"Own levels", "each step closes a share {} of the gap to a level of the agent's own"};
    case DisturbanceKind::kSettling:
      return {"Settling", "the first step closes a share {} of the gap to the others' mean"};
    case DisturbanceKind::kSource:
      return {"Unseen source", "each step closes a share {} of the gap to it"};
    case DisturbanceKind::kShock:
      return {"Shared shocks", "a typical one moves an opinion by {}"};
    case DisturbanceKind::kInput:
      return {"Inputs", "one unit moves an opinion by {}"};
    case DisturbanceKind::kGroupMean:
      return {"The group's mean", "each step closes a share {} of the gap to it"};
    case DisturbanceKind::kUnseen:
      break;
  }
  return {"Unrecorded members", "they pull like the group's mean, by a share {} of the gap"};
}

std::string movement_label(std::string_view name) {
  for (int k = 0; k <= static_cast<int>(DisturbanceKind::kUnseen); ++k) {
    const auto kind = static_cast<DisturbanceKind>(k);
    if (disturbance_name(kind) != name) continue;
    std::string label(words_for(kind).title);
    label[0] += 'a' - 'A';
    return label;
  }
  return std::string(name == "anchor" ? "anchors" : name);
}

std::string scale_text(const AnswerScale& answers) {
  constexpr std::size_t kMostListed = 7;
  const auto level = [&](std::size_t k) {
    return k < answers.labels.size() ? answers.labels[k] : fmt::format("{:g}", answers.levels[k]);
  };
  const std::size_t count = answers.levels.size();
  if (answers.ordered) {
    return fmt::format("an ordered scale of {} levels from {} to {}", count, level(0),
                       level(count - 1));
  }
  std::vector<std::string> states(std::min(count, kMostListed));
  for (std::size_t k = 0; k < states.size(); ++k) states[k] = level(k);
  return fmt::format("{} states without an order ({}{})", count, fmt::join(states, ", "),
                     count > kMostListed ? ", ..." : "");
}

bool has_units(DisturbanceKind kind) {
  return kind == DisturbanceKind::kTrend || kind == DisturbanceKind::kShock ||
         kind == DisturbanceKind::kInput;
}

// Four times the work halves a Monte Carlo error.
std::string remedy_for_short_chains(const Settings& options) {
  const auto effort = options.find("effort");
  if (effort == options.end()) return "";
  return fmt::format("; --set effort={:g} lets them run longer",
                     4 * parse_number(effort->second).value_or(1));
}

}  // namespace

std::string_view finding_name(InfluenceVerdict::Finding finding) {
  constexpr std::array<std::string_view, 4> kNames{"none", "network", "group_mean",
                                                   "source_or_mean"};
  return kNames.at(static_cast<std::size_t>(finding));
}

std::string verdict(const InfluenceVerdict& influence) {
  using Finding = InfluenceVerdict::Finding;
  const std::string p =
      influence.p_value < 0.001 ? "p < 0.001" : fmt::format("p = {:.2g}", influence.p_value);
  switch (influence.finding) {
    case Finding::kNetwork:
      return fmt::format("There is influence in this group: some agents move others ({}).", p);
    case Finding::kGroupMean:
      return fmt::format(
          "There is influence in this group: agents move towards their mean opinion, though the "
          "data cannot tell who listens to whom ({}).",
          p);
    case Finding::kSourceOrMean:
      return fmt::format(
          "Agents move towards a common point, but the data cannot tell whether that is their "
          "mean opinion, which would be influence, or a source outside the group ({}).",
          p);
    case Finding::kNone:
      break;
  }
  return fmt::format(
      "The data show no influence in this group: chance and causes other than the agents can "
      "account for the moves ({}).",
      p);
}

std::string caution_on_edges(const Estimate& estimate) {
  if (!estimate.influence || estimate.influence->finding == InfluenceVerdict::Finding::kNetwork ||
      network_of(estimate.model).edges.empty()) {
    return "";
  }
  return "The test of influence does not bear out single edges, so take any that you did not "
         "give as guesses.";
}

std::string describe_convergence(const StoredModel& stored) {
  if (!stored.estimate.diagnostics) return "";
  const Diagnostics& diagnostics = *stored.estimate.diagnostics;
  const std::string measures = fmt::format(
      "R-hat {}, effective sample size {:.0f}",
      std::isfinite(diagnostics.r_hat) ? fmt::format("{:.2f}", diagnostics.r_hat) : "unlimited",
      diagnostics.effective_size);
  if (!stored.estimate.finished) {
    return fmt::format("The Markov chains were cut short ({}), so the probabilities may be off.",
                       measures);
  }
  if (diagnostics.converged) return fmt::format("The Markov chains converged ({}).", measures);
  return fmt::format(
      "The Markov chains reached their cap of work before they converged ({}), so the "
      "probabilities may be off{}.",
      measures, remedy_for_short_chains(stored.strategy_options));
}

std::string describe_direction(const Estimate& estimate) {
  if (!estimate.mutual_share || network_of(estimate.model).edges.empty()) return "";
  return fmt::format("About {:.0f}% of the linked pairs influence each other both ways.",
                     100 * *estimate.mutual_share);
}

DisturbanceBelief in_user_units(DisturbanceBelief belief, const Variables& variables) {
  if (!has_units(belief.kind)) return belief;
  for (double* value : {&belief.effect, &belief.interval.low, &belief.interval.high}) {
    *value *= variables.opinion_unit;
  }
  return belief;
}

std::vector<DisturbanceBelief> notable_disturbances(const Estimate& estimate) {
  const std::vector<DisturbanceBelief>& beliefs = estimate.disturbances;
  std::vector<DisturbanceBelief> notable;
  for (const DisturbanceBelief& belief : beliefs) {
    const auto is_likelier_timing = [&](const DisturbanceBelief& other) {
      return other.kind == belief.kind && other.input == belief.input &&
             std::pair(other.probability, -other.lead) >
                 std::pair(belief.probability, -belief.lead);
    };
    if (belief.probability > 0.5 || (belief.kind == DisturbanceKind::kInput &&
                                     std::ranges::none_of(beliefs, is_likelier_timing))) {
      notable.push_back(belief);
    }
  }
  return notable;
}

std::string title_of(const DisturbanceBelief& belief, const Variables& variables) {
  if (belief.kind != DisturbanceKind::kInput) return std::string(words_for(belief.kind).title);
  return fmt::format("Input '{}'", variables.input_name(belief.input));
}

std::string describe(const DisturbanceBelief& belief, const Variables& variables) {
  const DisturbanceBelief shown = in_user_units(belief, variables);
  std::string text =
      fmt::format(fmt::runtime(words_for(belief.kind).effect), fmt::format("{:.3g}", shown.effect));
  if (belief.kind == DisturbanceKind::kInput) {
    text += belief.lead == 0 ? " at the next time" : " already at the same time";
  }
  const Transform::Kind transform = variables.scale.transform.kind;
  if (has_units(belief.kind) && transform != Transform::Kind::kIdentity) {
    text += transform == Transform::Kind::kLog ? ", in its logarithm" : ", in its log-odds";
  }
  return fmt::format("{} (90% interval {:.3g} to {:.3g}; probability that it acts {:.2f})", text,
                     shown.interval.low, shown.interval.high, belief.probability);
}

std::vector<std::pair<std::string, double>> movement_shares(const Estimate& estimate) {
  std::vector<std::pair<std::string, double>> shares(estimate.movement.begin(),
                                                     estimate.movement.end());
  const auto place = [](const auto& share) {
    return std::pair((share.first == "noise") - (share.first == "neighbours"), -share.second);
  };
  std::ranges::stable_sort(shares, {}, place);
  for (auto& [name, share] : shares) name = movement_label(name);
  return shares;
}

std::string describe_unlisted(const Estimate& estimate) {
  if (!estimate.edges || estimate.unlisted_probability == 0) return "";
  return fmt::format(
      "edge_probabilities.csv lists {} ordered pairs. Each other possible pair has a mean "
      "probability of {:.2g}.",
      estimate.edges->size(), estimate.unlisted_probability);
}

std::string describe(const RecordModel& record) {
  std::vector<std::string> parts;
  if (!record.answers.levels.empty()) {
    parts.push_back(scale_text(record.answers) +
                    (record.found ? ", found from the data (--levels sets it)" : ""));
  }
  if (!record.heaps.empty()) {
    parts.push_back(fmt::format("heaped on the multiples of {:g}", fmt::join(record.heaps, ", ")));
  }
  if (record.unchanged >= 0.005) {
    parts.push_back(fmt::format("{:.0f}% come without an update", 100 * record.unchanged));
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

}  // namespace opinfer
