#include "sampler/priors.hpp"

#include <algorithm>
#include <numeric>

#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

// A finite stretch of an own coefficient's range, in which its values are looked for first.
Range working_range(Range range) {
  const double low = std::isfinite(range.low) ? range.low : std::min(range.high, 1.0) - 2;
  return {low, std::isfinite(range.high) ? range.high : std::max(low, -1.0) + 2};
}

}  // namespace

// Given the agent's deviation and its own coefficients the edges are independent; those are
// integrated on a grid.
double LinearPrior::log_all_positive(int count) const {
  if (count < log_all_positive_.size()) return log_all_positive_[count];
  std::vector<double> masses(count + 8);
  for (const auto& [shift, mass_of_shift] : shifts_by_own()) {
    for (int node = -6; node <= 6; ++node) {
      const double z = node / 2.0;
      const double mean = typical + shift + z * std::sqrt(agent_variance);
      const double positive = std::exp(log_normal_cdf(mean / std::sqrt(edge_variance)));
      double term = mass_of_shift * std::exp(-z * z / 2);
      for (double& mass : masses) mass += std::exchange(term, term * positive);
    }
  }
  log_all_positive_.clear();
  for (const double mass : masses) log_all_positive_.push_back(std::log(mass / masses.front()));
  return log_all_positive_[count];
}

// The own coefficients count by their sum, which is taken for one bounded normal.
std::vector<std::pair<double, double>> LinearPrior::shifts_by_own() const {
  if (own_slope == 0) return {{0, 1}};
  Range span{0, 0};  // Of the sum's deviation from its mean.
  double deviation = 0;
  for (const Own& one : own) {
    span = {span.low + one.range.low - one.mean, span.high + one.range.high - one.mean};
    deviation = std::hypot(deviation, one.deviation);
  }
  span = {std::max(span.low, -3 * deviation), std::min(span.high, 3 * deviation)};
  constexpr int kNodes = 9;
  std::vector<std::pair<double, double>> shifts;
  shifts.reserve(kNodes);
  for (int node = 0; node < kNodes; ++node) {
    const double offset = std::lerp(span.low, span.high, (node + 0.5) / kNodes);
    shifts.emplace_back(-own_slope * offset, std::exp(-square(offset / deviation) / 2));
  }
  return shifts;
}

void BoundPrior::set(double log_median, double log_width) {
  log_median_ = log_median;
  per_width_ = std::exp(-log_width);
}

double BoundPrior::below(double log_bound) const {
  return 1 / (1 + std::exp(std::min((log_median_ - log_bound) * per_width_, 500.0)));
}

double BoundPrior::quantile(double probability) const {
  return std::exp(log_median_ + std::log(probability / (1 - probability)) / per_width_);
}

RulePrior::RulePrior(const Capabilities& capabilities, const Capability& capability,
                     const std::string& name)
    : is_linear_(capability.positive.feature >= 0), is_average_(capability.is_average) {
  if (is_linear_) {
    // The logs of the typical strength, and of the two deviations relative to it.
    const Range relative{-kUnlimited, std::log(1.2)};
    // An average is expected to count the agent about as much as any one neighbour.
    learned_ = {
        {name + ".log_typical_weight", is_average_ ? 0 : std::log(0.5), is_average_ ? 0.4 : 1},
        {name + ".log_agent_spread", std::log(0.2), 1, relative},
        {name + ".log_edge_spread", std::log(0.3), 0.8, relative}};
    for (const int own : capability.own) {
      const Range range = capabilities.own_features[own].range;
      const auto [low, high] = working_range(range);
      const double width = std::max(high - low, 1e-6);
      const std::string own_name = name + ".own_" + std::to_string(linear_.own.size());
      learned_.emplace_back(own_name + ".mean", (low + high) / 2, width / 2, range);
      learned_.emplace_back(own_name + ".log_spread", std::log(width / 3), 1,
                            Range{std::log(width / 50), kUnlimited});
      linear_.own.push_back({range});
    }
  } else if (capability.bounded_confidence != nullptr) {
    learned_ = {{name + ".log_bound", std::log(0.7), 1},
                {name + ".log_bound_spread", std::log(0.3), 0.8, {std::log(0.04), std::log(2.0)}}};
  }
  refresh();
}

void RulePrior::refresh() {
  if (learned_.empty()) return;
  if (!is_linear_) {
    bound_.set(learned_[0].value, learned_[1].value);
    return;
  }
  double left = 1;
  int next = 3;
  for (LinearPrior::Own& own : linear_.own) {
    own.mean = learned_[next++].value;
    own.deviation = std::exp(learned_[next++].value);
    left -= is_average_ ? own.mean : 0;
    own.log_mass = log_normal_mass(own.range, own.mean, own.deviation);
  }
  linear_.typical = std::max(left, 0.05) * std::exp(learned_[0].value);
  linear_.own_slope =
      is_average_ && !linear_.own.empty() ? linear_.typical / std::max(left, 0.1) : 0;
  linear_.agent_variance = square(linear_.typical * std::exp(learned_[1].value));
  // Equal strengths would otherwise drive this to 0, and the typical strength down with it.
  constexpr double kLeastDeviation = 0.004;
  linear_.edge_variance =
      square(linear_.typical * std::exp(learned_[2].value)) + square(kLeastDeviation);
  linear_.log_all_positive_.clear();
}

Priors::Priors(const Problem& problem) {
  const Capabilities& capabilities = problem.capabilities;
  for (int rule = 0; rule < capabilities.rules.size(); ++rule) {
    const Capability& capability = capabilities.rules[rule];
    const std::string name =
        rule == capabilities.stand_in ? "any_rule" : problem.request.rules[rule].info.name;
    leanings_.emplace_back(name + ".log_share", 0, 0.5);
    rules.emplace_back(capability.shaped ? *capability.shaped : capabilities,
                       capability.shaped ? capability.shaped->rules.front() : capability, name);
    if (capability.is_sampled()) {
      variants.push_back({rule, Variant::kSampled});
    } else if (capability.linear != nullptr) {
      variants.push_back({rule, Variant::kUneven});
      if (capability.is_average) variants.push_back({rule, Variant::kEven});
    } else {
      variants.push_back({rule, capability.bounded_confidence != nullptr
                                    ? Variant::kBoundedConfidence
                                    : Variant::kGeneral});
    }
  }
  set_shares(capabilities, std::vector<double>(rules.size(), 1), 0.5);
}

void Priors::list_learned(std::vector<Learned*>& list) {
  for (RulePrior& rule : rules) {
    for (Learned& number : rule.learned()) list.push_back(&number);
  }
  for (Learned& number : leanings_) list.push_back(&number);
}

// The rules' shares are Dirichlet, with parameters α exp(leaning). With a low α one rule may have
// all agents, and with a high one the shares are near their expected values.
std::vector<double> Priors::draw_concentrations(const std::vector<double>& counts, Random& random) {
  constexpr std::array kConcentrations{0.2, 1.0, 5.0, 25.0};
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  const auto log_rising = [](double from, double steps) {
    return log_factorial(from + steps - 1) - log_factorial(from - 1);
  };
  std::vector<double> parameters(counts.size());
  const auto log_likelihood = [&](double concentration) {
    double sum = 0;
    for (int rule = 0; rule < counts.size(); ++rule) {
      parameters[rule] = concentration * std::exp(leanings_[rule].value);
      sum += log_rising(parameters[rule], counts[rule]);
    }
    return sum - log_rising(std::accumulate(parameters.begin(), parameters.end(), 0.0), total);
  };
  std::array<double, kConcentrations.size()> logs{};
  std::ranges::transform(kConcentrations, logs.begin(), log_likelihood);
  const double concentration = kConcentrations[draw_index(logs, random)];
  for (Learned& leaning : leanings_) {
    double value = leaning.value;
    metropolis_steps(1, value, 4 * leaning.deviation, random, [&](double at) {
      leaning.value = at;
      return leaning.log_prior(at) + log_likelihood(concentration);
    });
    leaning.value = value;
  }
  log_likelihood(concentration);
  return parameters;
}

void Priors::draw_shares(const Capabilities& capabilities, const std::vector<int>& variant_of_agent,
                         Random& random) {
  std::vector<double> weights(rules.size());
  double even = 0.5;
  double uneven = 0.5;
  for (const int index : variant_of_agent) {
    const Variant variant = variants[index];
    ++weights[variant.rule];
    if (capabilities.rules[variant.rule].is_average)
      ++(variant.kind == Variant::kEven ? even : uneven);
  }
  const std::vector<double> concentrations = draw_concentrations(weights, random);
  for (int rule = 0; rule < weights.size(); ++rule) {
    weights[rule] = std::max(random.gamma(weights[rule] + concentrations[rule]), 1e-9);
  }
  set_shares(capabilities, weights, draw_beta(even, uneven, random));
}

// The graph's prior says who has negative edges, so the shares are within each of the two groups.
void Priors::set_shares(const Capabilities& capabilities, const std::vector<double>& weights,
                        double evenness) {
  for (const bool negative : {false, true}) {
    const auto barred = negative ? NegativeEdges::kNever : NegativeEdges::kRequired;
    double total = 0;
    for (int rule = 0; rule < rules.size(); ++rule) {
      if (capabilities.rules[rule].negative_edges != barred) total += weights[rule];
    }
    std::vector<double>& shares = log_share[negative ? 1 : 0];
    shares.clear();
    for (const Variant variant : variants) {
      const Capability& capability = capabilities.rules[variant.rule];
      const double part = !capability.is_average           ? 1
                          : variant.kind == Variant::kEven ? evenness
                                                           : 1 - evenness;
      shares.push_back(capability.negative_edges == barred
                           ? kImpossible
                           : std::log(part * weights[variant.rule] / total));
    }
  }
}

}  // namespace opinfer::posterior
