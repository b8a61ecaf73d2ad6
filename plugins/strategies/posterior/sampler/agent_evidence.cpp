#include "sampler/agent_evidence.hpp"

#include <algorithm>
#include <bit>

#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

constexpr double kFarBehind = 8;  // In log evidence: such a variant adds nothing to the sum.

}  // namespace

AgentEvidence::AgentEvidence(ChainContext& context, int agent, Links links)
    : context_(context),
      rows_(context.problem.agents[agent]),
      space_(context.space.agents[agent]),
      links_(std::move(links)),
      attention_(context.priors.variants.size()),
      events_(space_.crossing_tables.size()),
      general_(space_.crossing_tables.size()),
      memory_(std::bit_ceil(16 * space_.pairs.size() + 1)) {
  for (int rule = 0; rule < events_.size(); ++rule) {
    if (space_.crossing_tables[rule])
      events_[rule] = space_.crossing_tables[rule]->events_of(links_);
  }
  use_general_rules(false);
}

void AgentEvidence::use_general_rules(bool use) {
  const Capabilities& capabilities = context_.problem.capabilities;
  const std::vector<Variant>& variants = context_.priors.variants;
  const auto is_general = [&](int rule) { return capabilities.rules[rule].is_general(); };
  variants_.clear();
  needs_negative_ = true;
  for (int index = 0; index < variants.size(); ++index) {
    const int rule = variants[index].rule;
    const bool in_play =
        rule == capabilities.stand_in
            ? !use && std::ranges::any_of(rows_.rules, is_general)
            : std::ranges::count(rows_.rules, rule) > 0 && (use || !is_general(rule));
    if (!in_play) continue;
    variants_.push_back(index);
    needs_negative_ &= capabilities.rules[rule].negative_edges == NegativeEdges::kRequired;
    if (is_general(rule)) general_[rule].emplace(context_.problem, space_.design.agent, rule);
  }
  std::ranges::stable_sort(variants_, {}, [&](int index) { return variants[index].kind; });
  epoch_ = Random(epoch_)();
}

void AgentEvidence::drop_hopeless_rules() {
  constexpr double kHopeless = 20;
  const std::vector<double> scores = variant_scores();
  const double best = std::ranges::max(scores);
  std::erase_if(variants_, [&](int index) {
    return context_.priors.variants[index].kind == Variant::kGeneral &&
           scores[index] < best - kHopeless;
  });
}

void AgentEvidence::set_links(const Links& links) {
  for (int rule = 0; rule < events_.size(); ++rule) {
    if (!space_.crossing_tables[rule]) continue;
    space_.crossing_tables[rule]->events_of(links, links_, events_[rule], context_.events);
    events_[rule].swap(context_.events);
  }
  links_ = links;
  promises_.clear();
  for (int feature = 0; feature < context_.problem.capabilities.edge_features.size(); ++feature) {
    for (const Link link : links_)
      gram_.prepare(space_.design.edge_column(feature, link.candidate));
  }
}

void AgentEvidence::set_noise(Whitening whitening, double deviation,
                              const Eigen::VectorXd& disturbed) {
  whitening_ = std::move(whitening);
  undisturbed_ = rows_.change;
  as_vector(undisturbed_) -= disturbed;
  precision_ = 1 / square(deviation);
  gram_.reset(space_.design, whitening_);
  context_.sampled.set_noise(space_.design.agent, whitening_, deviation, undisturbed_);
  ceiling_ = context_.sampled.ceiling(space_.design.agent);
  set_links(links_);
  epoch_ = Random(epoch_)();
  context_.work += space_.design.columns.size() * (links_.size() + 8) / 3.0;
}

double AgentEvidence::score(const Links& links) {
  std::uint64_t key = epoch_;
  for (const Link link : links) {
    key =
        (std::rotl(key, 27) ^ (2 * link.candidate + (link.sign > 0 ? 2 : 1))) * 0x9e3779b97f4a7c15;
  }
  Remembered& slot = memory_[(key >> 32) & (memory_.size() - 1)];
  context_.work += 60;
  if (slot.key != key) {
    score_variants(links, false, context_.logs);
    slot = {key, log_sum_exp(context_.logs)};
  }
  return slot.score;
}

// From the agent's likeliest linear rule, as far as it is likely to follow one.
std::vector<Promise> AgentEvidence::promises(const Links& links, int first, int count) {
  constexpr float kBenefitOfDoubt = 2;
  const bool negative = has_negative(links);
  double all = 0;
  double linear = 0;
  std::pair<double, int> likeliest{-1, 0};
  for (const int index : variants_) {
    if (log_share(index, negative) == kImpossible) continue;
    const Variant variant = context_.priors.variants[index];
    all += attention_.plausible(index);
    if (!variant.is_linear()) continue;
    linear += attention_.plausible(index);
    likeliest = std::max(likeliest, {attention_.plausible(index), variant.rule});
  }
  std::vector<Promise> result(count, {kBenefitOfDoubt, kBenefitOfDoubt});
  if (!(linear > 0.1 * all)) return result;

  const LinearEvidence::Input input = linear_input(likeliest.second, links);
  context_.linear.uneven(input, kUnlimited);
  const auto [feature, factor] = input.capability.positive;
  const std::vector<search::Cavity> cavities =
      context_.linear.cavities(input, space_.design.edge_column(feature, first), count);
  const double share = factor / (links.size() + 2);
  const double mean = share * input.prior.typical;
  const double variance = square(share) * (input.prior.agent_variance + input.prior.edge_variance);
  // A negative edge is taken to push as a positive one would pull.
  const auto guess = [&](const search::Cavity& cavity, int sign) -> float {
    const double log_factor = cavity.log_bayes_factor({sign * mean, variance});
    if (!(std::abs(log_factor) < 1e30)) return kBenefitOfDoubt;
    return kBenefitOfDoubt + linear / all * (log_factor - kBenefitOfDoubt);
  };
  for (int k = 0; k < count; ++k) result[k] = {guess(cavities[k], 1), guess(cavities[k], -1)};
  context_.work += 100 + square(links.size() + 2) * (8 + count / 8.0) + 10 * count;
  return result;
}

double AgentEvidence::promise(int candidate, int sign) {
  context_.work += 10;
  if (std::ranges::binary_search(links_, candidate, {}, &Link::candidate)) {
    Links others = links_;
    set_link(others, candidate, 0);
    return promises(others, candidate, 1).front().of(sign);
  }
  if (promises_.empty()) promises_ = promises(links_, 0, space_.pairs.size());
  return promises_[candidate].of(sign);
}

std::vector<double> AgentEvidence::variant_scores() {
  std::vector<double> logs;
  score_variants(links_, true, logs);
  return logs;
}

void AgentEvidence::score_variants(const Links& links, bool in_full, std::vector<double>& logs) {
  logs.assign(context_.priors.variants.size(), kImpossible);
  const bool negative = has_negative(links);
  double best = kImpossible;
  for (const int index : variants_) {
    const auto [rule, kind] = context_.priors.variants[index];
    if (!in_full && kind == Variant::kSampled &&
        context_.sampled[rule].is_dormant(space_.design.agent))
      continue;
    const double weight = in_full ? 0 : attention_.log_weight(index);
    if (weight == kImpossible) continue;
    logs[index] = weight + variant_score(index, links, negative, best - kFarBehind - weight);
    if (!in_full) best = std::max(best, logs[index]);
  }
}

double AgentEvidence::log_share(int variant, bool negative) const {
  // An agent whose only rules need a negative edge must still be able to lack one for a while.
  constexpr double kLogLacking = -10;
  if (needs_negative_ && !negative) return context_.priors.log_share[1][variant] + kLogLacking;
  const double share = context_.priors.log_share[negative ? 1 : 0][variant];
  constexpr double kLogUnseenNegative = -2.0;
  if (share > kImpossible || negative || !hears_unseen_) return share;
  return context_.priors.log_share[1][variant] + kLogUnseenNegative;
}

double AgentEvidence::variant_score(int variant, const Links& links, bool negative,
                                    double of_interest) {
  const double share = log_share(variant, negative);
  if (share == kImpossible) return kImpossible;
  const double evidence =
      log_evidence(context_.priors.variants[variant], links, of_interest - share);
  return std::isnan(evidence) ? kImpossible : share + evidence;
}

double AgentEvidence::log_evidence(Variant variant, const Links& links, double of_interest) {
  const double size = links.size() + 1;
  if (variant.kind == Variant::kBoundedConfidence) {
    const ConfidenceEvidence::Input input = confidence_input(variant.rule, links);
    context_.work += 100 + 6 * size * rows_.size();
    const double evidence = context_.confidence.log_evidence(input, of_interest);
    // A bound below one step of the scale admits only equal answers. Such an agent hears nobody,
    // and its one-way edges would come for free, at the prior's probability.
    const Problem& problem = context_.problem;
    const bool is_deaf =
        problem.directed() && !links.empty() && evidence > kImpossible &&
        !problem.record.model().answers.levels.empty() &&
        context_.confidence.best_bound(input) < std::sqrt(12.0) * problem.record.least_error();
    constexpr double kLogDeaf = -5;  // Not impossible, since the edges may be given.
    return is_deaf ? evidence + kLogDeaf : evidence;
  }
  if (variant.kind == Variant::kSampled) {
    return context_.sampled[variant.rule]
        .evidence(space_.design.agent)
        .log_evidence(links, links != links_);
  }
  if (variant.kind == Variant::kGeneral) {
    GeneralFits& fits = *general_[variant.rule];
    const int before = fits.count();
    const GeneralFit* fit = fits.fit(space_.design.neighbours(links));
    context_.work += 300 + (fits.count() - before) * 3000 * size * rows_.size();
    if (fit == nullptr) return kImpossible;
    // Schwarz's approximation: each unknown costs the factor by which the data narrow it down.
    const double signal = precision_ * whitening_.squares(rows_.change) / size;
    return -(precision_ * whitening_.squares(fit->errors) + fit->unknowns * std::log1p(signal)) / 2;
  }
  const LinearEvidence::Input input = linear_input(variant.rule, links);
  if (variant.kind == Variant::kEven) {
    context_.work += 50 + 2 * size * size;
    return context_.linear.even(input);
  }
  context_.work += 100 + size * size * (8 + size / 3);
  return context_.linear.uneven(input, of_interest);
}

LinearEvidence::Input AgentEvidence::linear_input(int rule, const Links& links) {
  return {space_.design,
          gram_,
          precision_,
          context_.problem.capabilities.rules[rule],
          context_.priors.rules[rule].linear(),
          links};
}

ConfidenceEvidence::Input AgentEvidence::confidence_input(int rule, const Links& links) {
  space_.crossing_tables[rule]->events_of(links, links_, events_[rule], context_.events);
  return {context_.events, rows_.change, undisturbed_,
          whitening_,      precision_,   context_.priors.rules[rule].bound()};
}

std::vector<double> AgentEvidence::linear_errors(const Capability& capability,
                                                 const std::vector<double>& coefficients) const {
  std::vector<int> columns;
  std::vector<double> factors;
  space_.design.terms(capability, links_, columns, factors);
  std::vector<double> errors = rows_.change;
  for (int row = 0; row < errors.size(); ++row) {
    for (int term = 0; term < columns.size(); ++term) {
      errors[row] -= coefficients[term] * factors[term] * space_.design.columns(row, columns[term]);
    }
  }
  return errors;
}

std::optional<Explanation> AgentEvidence::explain(int variant, Random* random) {
  const Variant chosen = context_.priors.variants[variant];
  const Problem& problem = context_.problem;
  const Capability& capability = problem.capabilities.rules[chosen.rule];
  if (!(log_evidence(chosen, links_, kImpossible) > kImpossible)) return {};

  Explanation result{variant};
  std::vector<Neighbour> neighbours = space_.design.neighbours(links_);
  if (chosen.kind == Variant::kGeneral) {
    const GeneralFit& fit = *general_[chosen.rule]->fit(neighbours);
    result.model = fit.model;
    result.errors = fit.errors;
  } else if (chosen.kind == Variant::kSampled) {
    context_.sampled[chosen.rule].explain(space_.design.agent, links_, random, result);
  } else if (chosen.kind == Variant::kBoundedConfidence) {
    const ConfidenceEvidence::Input input = confidence_input(chosen.rule, links_);
    ConfidenceEvidence& confidence = context_.confidence;
    const double bound =
        random != nullptr ? confidence.draw_bound(input, *random) : confidence.best_bound(input);
    result.model = bounded_confidence_model(*capability.bounded_confidence, std::move(neighbours),
                                            bound * problem.data_scale.spread);
    result.errors = confidence.errors(input, bound);
  } else {
    result.coefficients = context_.linear.coefficients(random);
    result.model =
        linear_model(problem.capabilities, capability, std::move(neighbours), result.coefficients);
    result.errors = linear_errors(capability, result.coefficients);
  }
  if (chosen.rule != problem.capabilities.stand_in) {
    result.model.rule = problem.request.rules[chosen.rule].info.name;
  }
  return result;
}

}  // namespace opinfer::posterior
