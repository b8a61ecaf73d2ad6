#include "opinfer/experiment/metrics.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace opinfer {
namespace {

using SignedPairs = std::map<std::pair<int, int>, int>;

// A ratio that is left out where it has no denominator.
struct Ratio {
  double sum = 0;
  double count = 0;

  void add(double value) {
    sum += value;
    ++count;
  }
  void record(std::string_view name, Scores& scores) const {
    if (count > 0 && std::isfinite(sum)) scores.metrics[std::string(name)] = sum / count;
  }
};

SignedPairs signed_pairs(const Network& network) {
  SignedPairs pairs;
  for (const Edge& edge : network.edges) pairs[{edge.source, edge.target}] = edge.sign;
  return pairs;
}

void score_probabilities(const SignedPairs& real, double pairs,
                         const std::vector<EdgeBelief>& beliefs, double unlisted_probability,
                         Scores& scores) {
  struct Tally {
    double real = 0;
    double unreal = 0;
  };
  Calibration calibration;
  std::map<double, Tally> by_probability;
  Tally unlisted{static_cast<double>(real.size()), pairs - real.size()};
  for (const EdgeBelief& belief : beliefs) {
    const bool is_real = real.contains({belief.source, belief.target});
    calibration.add(belief.probability, is_real);
    Tally& tally = by_probability[belief.probability];
    ++(is_real ? tally.real : tally.unreal);
    --(is_real ? unlisted.real : unlisted.unreal);
  }
  calibration.add(unlisted_probability, unlisted.real, unlisted.unreal);
  // Their probability is only a mean; they were left out for being less likely than those listed.
  by_probability[0].real += unlisted.real;
  by_probability[0].unreal += unlisted.unreal;

  // The chance that a real edge outranks a pair without one; a tie counts half.
  Ratio auc{.count = real.size() * (pairs - real.size())};
  double unreal_below = 0;
  for (const auto& [probability, tally] : by_probability) {
    auc.sum += tally.real * (unreal_below + tally.unreal / 2);
    unreal_below += tally.unreal;
  }
  auc.record(metric::kAuc, scores);
  Ratio{calibration.expected_error(), 1}.record(metric::kCalibrationError, scores);
  if (const auto precision = calibration.confident_precision()) {
    Ratio{*precision, 1}.record(metric::kConfidentPrecision, scores);
  }
  scores.calibration = calibration;
}

// An unlimited parameter counts as the width of the opinions, beyond which bounds are alike.
void add_parameter_errors(const AgentModel& real, const AgentModel& found, double width,
                          Ratio& error) {
  const auto limited = [&](double value) {
    return std::isinf(value) ? std::copysign(width, value) : value;
  };
  for (const auto& [name, value] : real.parameters) {
    const auto estimate = found.parameters.find(name);
    if (estimate == found.parameters.end()) continue;
    error.add(std::abs(limited(value) - limited(estimate->second)));
  }
}

// Over the neighbours in either model; an edge that the other lacks has weight 0 there.
void add_weight_errors(const AgentModel& real, const AgentModel& found, Ratio& error) {
  std::map<int, double> differences;
  for (const Neighbour& neighbour : real.neighbours) {
    if (neighbour.weight) differences[neighbour.agent] += *neighbour.weight;
  }
  for (const Neighbour& neighbour : found.neighbours) {
    if (neighbour.weight) differences[neighbour.agent] -= *neighbour.weight;
  }
  for (const auto& [agent, difference] : differences) error.add(std::abs(difference));
}

// From random opinions, with as many true steps as the rules look back.
std::vector<Trajectory> fresh_discussion(const Truth& truth, const Dynamics& dynamics,
                                         Random& random) {
  const auto draw = [&](int count, Range range) {
    std::vector states(count, State(dynamics.model().size()));
    for (State& state : states) std::ranges::generate(state, [&] { return random.uniform(range); });
    return states;
  };
  const Dimensions& sizes = truth.dimensions;
  const std::vector<State> traits = draw(sizes.traits, {0, 1});
  std::vector<Trajectory> discussion;
  for (int topic = 0; topic < sizes.topics; ++topic) {
    discussion.push_back({.states = draw(1, truth.opinions),
                          .traits = traits,
                          .topic = topic,
                          .topic_count = sizes.topics});
    for (int k = 0; k < sizes.inputs; ++k) {
      discussion.back().inputs.push_back(draw(dynamics.depth() + 2, truth.opinions));
    }
  }
  for (int t = 0; t < dynamics.depth(); ++t) dynamics.advance(discussion);
  return discussion;
}

}  // namespace

Truth truth_of(const Model& model, const RuleSet& rules, Range opinions) {
  Truth truth{network_of(model), {}, Dynamics(model, rules), opinions};
  for (const AgentModel& agent : model.agents) truth.rules.push_back(agent.rule);
  return truth;
}

void score_network(const Truth& truth, const Estimate& estimate, Scores& scores) {
  const SignedPairs real = signed_pairs(truth.network);
  const SignedPairs found = signed_pairs(network_of(estimate.model));
  Ratio right_signs;
  for (const auto& [pair, sign] : found) {
    const auto match = real.find(pair);
    if (match != real.end()) right_signs.add(match->second == sign ? 1 : 0);
  }
  const double pairs = estimate.model.size() * (estimate.model.size() - 1.0);
  const double hits = right_signs.count;
  const double real_count = real.size();
  const double found_count = found.size();
  Ratio{hits, real_count}.record(metric::kTpr, scores);
  Ratio{found_count - hits, pairs - real_count}.record(metric::kFpr, scores);
  Ratio{hits, found_count}.record(metric::kPrecision, scores);
  Ratio{2 * hits, real_count + found_count}.record(metric::kF1, scores);
  right_signs.record(metric::kSignAccuracy, scores);
  if (estimate.edges) {
    score_probabilities(real, pairs, *estimate.edges, estimate.unlisted_probability, scores);
  }
}

void score_rules(const Truth& truth, const Model& found, Scores& scores) {
  ByName<Ratio> ratios;
  for (int i = 0; i < truth.rules.size(); ++i) {
    if (truth.rules[i].empty()) continue;
    const bool right = found.agents[i].rule == truth.rules[i];
    ratios[std::string(metric::kRuleAccuracy)].add(right ? 1 : 0);
    ratios[std::string(metric::kRuleAccuracyOf) + truth.rules[i]].add(right ? 1 : 0);
    if (!right || !truth.dynamics) continue;
    const AgentModel& real = truth.dynamics->model().agents[i];
    add_parameter_errors(real, found.agents[i], truth.opinions.high - truth.opinions.low,
                         ratios[std::string(metric::kParameterError)]);
    add_weight_errors(real, found.agents[i], ratios[std::string(metric::kWeightError)]);
  }
  for (const auto& [name, ratio] : ratios) ratio.record(name, scores);
}

void score_prediction(const Truth& truth, const Dynamics& found, std::uint64_t seed,
                      Scores& scores) {
  constexpr int kFreshStates = 50;
  constexpr std::uint64_t kFreshLabel = 0x6672657368;  // Apart from the learner's streams.
  // Between states there is no distance to square.
  if (!truth.dynamics || truth.dynamics->is_discrete() || found.is_discrete()) return;
  Random random = Random(seed).fork(kFreshLabel);
  double squares = 0;
  for (int k = 0; k < kFreshStates; ++k) {
    std::vector<Trajectory> real = fresh_discussion(truth, *truth.dynamics, random);
    std::vector<Trajectory> predicted = real;
    truth.dynamics->advance(real);
    found.advance(predicted);
    for (int topic = 0; topic < real.size(); ++topic) {
      for (int i = 0; i < found.model().size(); ++i) {
        squares += std::pow(predicted[topic].states.back()[i] - real[topic].states.back()[i], 2);
      }
    }
  }
  Ratio{std::sqrt(squares / (kFreshStates * truth.dimensions.topics)), 1}.record(
      metric::kPredictionRmse, scores);
}

}  // namespace opinfer
