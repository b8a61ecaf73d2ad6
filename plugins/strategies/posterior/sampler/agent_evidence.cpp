#include "sampler/agent_evidence.hpp"

#include <algorithm>
#include <bit>

#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

constexpr double kFarBehind = 8;  // In log evidence: such a variant adds nothing to the sum.

}  // namespace

AgentEvidence::AgentEvidence(Workshop& workshop, int agent, Links links)
    : workshop_(workshop),
      rows_(workshop.problem.agents[agent]),
      space_(workshop.space.agents[agent]),
      links_(std::move(links)),
      events_(space_.gates.size()),
      general_(space_.gates.size()),
      memory_(std::bit_ceil(16 * space_.pairs.size() + 1)) {
  for (int rule = 0; rule < events_.size(); ++rule) {
    if (space_.gates[rule]) events_[rule] = space_.gates[rule]->events_of(links_);
  }
  use_general_rules(false);
}

void AgentEvidence::use_general_rules(bool use) {
  const Forms& forms = workshop_.problem.forms;
  const std::vector<Variant>& variants = workshop_.priors.variants;
  const auto is_general = [&](int rule) { return forms.rules[rule].is_general(); };
  variants_.clear();
  needs_negative_ = true;
  for (int index = 0; index < variants.size(); ++index) {
    const int rule = variants[index].rule;
    const bool in_play =
        rule == forms.stand_in
            ? !use && std::ranges::any_of(rows_.rules, is_general)
            : std::ranges::count(rows_.rules, rule) > 0 && (use || !is_general(rule));
    if (!in_play) continue;
    variants_.push_back(index);
    needs_negative_ &= forms.rules[rule].negative_edges == NegativeEdges::kRequired;
    if (is_general(rule)) general_[rule].emplace(workshop_.problem, space_.design.agent, rule);
  }
  std::ranges::stable_sort(variants_, {}, [&](int index) { return variants[index].kind; });
  ++epoch_;
}

void AgentEvidence::drop_hopeless_rules() {
  constexpr double kHopeless = 20;
  const std::vector<double> scores = variant_scores();
  const double best = std::ranges::max(scores);
  std::erase_if(variants_, [&](int index) {
    return workshop_.priors.variants[index].kind == Variant::kGeneral &&
           scores[index] < best - kHopeless;
  });
}

void AgentEvidence::set_links(const Links& links) {
  for (int rule = 0; rule < events_.size(); ++rule) {
    if (!space_.gates[rule]) continue;
    space_.gates[rule]->events_of(links, links_, events_[rule], workshop_.events);
    events_[rule].swap(workshop_.events);
  }
  links_ = links;
  for (int feature = 0; feature < workshop_.problem.forms.edge_features.size(); ++feature) {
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
  workshop_.sampled.set_noise(space_.design.agent, whitening_, deviation, undisturbed_);
  ceiling_ = workshop_.sampled.ceiling(space_.design.agent);
  set_links(links_);
  ++epoch_;
  workshop_.work += space_.design.columns.size() * (links_.size() + 8) / 3.0;
}

double AgentEvidence::score(const Links& links) {
  std::uint64_t key = Random(epoch_)();
  for (const Link link : links) {
    key =
        (std::rotl(key, 27) ^ (2 * link.candidate + (link.sign > 0 ? 2 : 1))) * 0x9e3779b97f4a7c15;
  }
  Remembered& slot = memory_[(key >> 32) & (memory_.size() - 1)];
  workshop_.work += 60;
  if (slot.key != key) {
    score_variants(links, false, workshop_.logs);
    slot = {key, log_sum_exp(workshop_.logs)};
  }
  return slot.score;
}

std::vector<double> AgentEvidence::variant_scores() {
  std::vector<double> logs;
  score_variants(links_, true, logs);
  return logs;
}

void AgentEvidence::score_variants(const Links& links, bool in_full, std::vector<double>& logs) {
  logs.assign(workshop_.priors.variants.size(), kImpossible);
  const bool negative = has_negative(links);
  double best = kImpossible;
  for (const int index : variants_) {
    const auto [rule, kind] = workshop_.priors.variants[index];
    if (!in_full && kind == Variant::kSampled &&
        workshop_.sampled[rule].is_dormant(space_.design.agent))
      continue;
    logs[index] = variant_score(index, links, negative, best - kFarBehind);
    if (!in_full) best = std::max(best, logs[index]);
  }
}

double AgentEvidence::log_share(int variant, bool negative) const {
  // An agent whose only rules need a negative edge must still be able to lack one for a while.
  constexpr double kLogLacking = -10;
  if (needs_negative_ && !negative) return workshop_.priors.log_share[1][variant] + kLogLacking;
  const double share = workshop_.priors.log_share[negative ? 1 : 0][variant];
  const double kLogUnseenNegative = tune("N", -2.0);
  if (share > kImpossible || negative || !hears_unseen_) return share;
  return workshop_.priors.log_share[1][variant] + kLogUnseenNegative;
}

double AgentEvidence::variant_score(int variant, const Links& links, bool negative,
                                    double of_interest) {
  const double share = log_share(variant, negative);
  if (share == kImpossible) return kImpossible;
  const double evidence =
      log_evidence(workshop_.priors.variants[variant], links, of_interest - share);
  return std::isnan(evidence) ? kImpossible : share + evidence;
}

double AgentEvidence::log_evidence(Variant variant, const Links& links, double of_interest) {
  const double size = links.size() + 1;
  if (variant.kind == Variant::kGated) {
    const GateEvidence::Input input = gate_input(variant.rule, links);
    workshop_.work += 100 + 6 * size * rows_.size();
    return workshop_.gate.log_evidence(input, of_interest);
  }
  if (variant.kind == Variant::kSampled) {
    return workshop_.sampled[variant.rule]
        .evidence(space_.design.agent)
        .log_evidence(links, links != links_);
  }
  if (variant.kind == Variant::kGeneral) {
    GeneralFits& fits = *general_[variant.rule];
    const int before = fits.count();
    const GeneralFit* fit = fits.fit(space_.design.neighbours(links));
    workshop_.work += 300 + (fits.count() - before) * 3000 * size * rows_.size();
    if (fit == nullptr) return kImpossible;
    // Schwarz's approximation: each unknown costs the factor by which the data narrow it down.
    const double signal = precision_ * whitening_.squares(rows_.change) / size;
    return -(precision_ * whitening_.squares(fit->errors) + fit->unknowns * std::log1p(signal)) / 2;
  }
  const LinearEvidence::Input input{space_.design,
                                    gram_,
                                    precision_,
                                    workshop_.problem.forms.rules[variant.rule],
                                    workshop_.priors.rules[variant.rule].linear(),
                                    links};
  if (variant.kind == Variant::kEven) {
    workshop_.work += 50 + 2 * size * size;
    return workshop_.linear.even(input);
  }
  workshop_.work += 100 + size * size * (8 + size / 3);
  return workshop_.linear.uneven(input, of_interest);
}

GateEvidence::Input AgentEvidence::gate_input(int rule, const Links& links) {
  space_.gates[rule]->events_of(links, links_, events_[rule], workshop_.events);
  return {workshop_.events, rows_.change, undisturbed_,
          whitening_,       precision_,   workshop_.priors.rules[rule].bound()};
}

std::vector<double> AgentEvidence::linear_errors(const RuleForm& form,
                                                 const std::vector<double>& coefficients) const {
  std::vector<int> columns;
  std::vector<double> factors;
  space_.design.terms(form, links_, columns, factors);
  std::vector<double> errors = rows_.change;
  for (int row = 0; row < errors.size(); ++row) {
    for (int term = 0; term < columns.size(); ++term) {
      errors[row] -= coefficients[term] * factors[term] * space_.design.columns(row, columns[term]);
    }
  }
  return errors;
}

std::optional<Explanation> AgentEvidence::explain(int variant, Random* random) {
  const Variant chosen = workshop_.priors.variants[variant];
  const Problem& problem = workshop_.problem;
  const RuleForm& form = problem.forms.rules[chosen.rule];
  if (!(log_evidence(chosen, links_, kImpossible) > kImpossible)) return {};

  Explanation result{variant};
  std::vector<Neighbour> neighbours = space_.design.neighbours(links_);
  if (chosen.kind == Variant::kGeneral) {
    const GeneralFit& fit = *general_[chosen.rule]->fit(neighbours);
    result.model = fit.model;
    result.errors = fit.errors;
  } else if (chosen.kind == Variant::kSampled) {
    workshop_.sampled[chosen.rule].explain(space_.design.agent, links_, random, result);
  } else if (chosen.kind == Variant::kGated) {
    const GateEvidence::Input input = gate_input(chosen.rule, links_);
    GateEvidence& gate = workshop_.gate;
    const double bound =
        random != nullptr ? gate.draw_bound(input, *random) : gate.best_bound(input);
    result.model = gated_model(*form.gated, std::move(neighbours), bound * problem.units.spread);
    result.errors = gate.errors(input, bound);
  } else {
    result.coefficients = workshop_.linear.coefficients(random);
    result.model = linear_model(problem.forms, form, std::move(neighbours), result.coefficients);
    result.errors = linear_errors(form, result.coefficients);
  }
  if (chosen.rule != problem.forms.stand_in) {
    result.model.rule = problem.request.rules[chosen.rule].info.name;
  }
  return result;
}

}  // namespace opinfer::posterior
