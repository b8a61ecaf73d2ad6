#include "likelihood/sampled_rule.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "sampler/agent_evidence.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

constexpr double kMeanDeviation = 1.5;
constexpr double kUsualDeviation = 0.4;
constexpr double kDormantBehind = 10;  // In log evidence.
// How fast step sizes adapt.
constexpr double kQuickly = 0.5;
constexpr double kSlowly = 0.15;

double log_standard_normal(double z) { return -z * z / 2; }

double log_deviation_prior(double deviation) {
  constexpr Range kAllowed{0.02, 2};
  return kAllowed.contains(deviation) ? log_standard_normal(std::log(deviation / kUsualDeviation))
                                      : kImpossible;
}

// The agent's evidence with its rule summed out.
double with_rivals(double log_evidence, double rivals) {
  return rivals == kImpossible ? log_evidence : log_sum_exp(std::array{log_evidence, rivals});
}

bool accepts(double log_ratio, Random& random) { return std::log(random.uniform()) < log_ratio; }

}  // namespace

double SampledRule::Reach::draw(Random& random) const {
  const double size = size_ * std::exp(1 - 2 * random.uniform());
  return size * random.normal();
}

// It comes to rest where two steps in five are accepted.
void SampledRule::Reach::adapt(bool accepted, double rate) {
  size_ = std::clamp(size_ * std::exp(rate * (accepted ? 1.5 : -1)), 1e-7, 2.0);
}

SampledRule::SampledRule(const Problem& problem, const SearchSpace& space, int rule,
                         const RulePrior& prior, const StateShocks& shocks, double& work)
    : coordinates_(problem, problem.request.rules[rule].info),
      is_discrete_(problem.request.rules[rule].info.is_discrete()),
      may_have_links_(!space.pairs.empty()),
      members_(problem.size()) {
  for (int k = 0; k < coordinates_.size(); ++k) {
    const double start = coordinates_.start()[k];
    laws_.push_back({start, coordinates_.is_shared(k) ? 0 : kUsualDeviation, start});
  }
  for (int i = 0; i < problem.size(); ++i) {
    Member& member = members_[i];
    const EvidenceSource source{problem, space.agents[i].design, rule, coordinates_, prior, shocks,
                                work};
    member.evidence = problem.capabilities.rules[rule].by_likelihood ? chance_evidence(source)
                                                                     : shaped_evidence(source);
    member.z = coordinates_.start();
    member.reach.resize(coordinates_.size() + 1);
    member.evidence->set_coordinates(member.z);
  }
}

double SampledRule::evaluate(Member& member) {
  member.evidence->set_coordinates(member.z);
  const double log_evidence = member.evidence->log_evidence(member.standing.links, false);
  return std::isnan(log_evidence) ? kImpossible : log_evidence;
}

// A Metropolis step on each of the agent's own coordinates, and on the weight of each link.
void SampledRule::step_member(Member& member, double rivals, double rate, Random& random) {
  const auto step = [&](double& value, double mean, double deviation, Reach& reach) {
    const double before = std::exchange(value, value + deviation * reach.draw(random));
    const double proposed = evaluate(member);
    const bool accepted =
        accepts(with_rivals(proposed, rivals) - with_rivals(member.log_evidence, rivals) +
                    log_standard_normal((value - mean) / deviation) -
                    log_standard_normal((before - mean) / deviation),
                random);
    if (member.log_evidence > rivals) reach.adapt(accepted, rate);
    if (accepted) {
      member.log_evidence = proposed;
    } else {
      value = before;
    }
  };
  for (int k = 0; k < laws_.size(); ++k) {
    if (!coordinates_.is_shared(k))
      step(member.z[k], laws_[k].mean, laws_[k].deviation, member.reach[k]);
  }
  const std::span<double> deviates = member.evidence->deviates();
  if (deviates.empty()) return;
  for (const Link link : member.standing.links)
    step(deviates[link.candidate], 0, 1, member.reach.back());
}

// Values that explain nothing follow their prior.
void SampledRule::redraw_member(Member& member, Random& random) {
  for (int k = 0; k < laws_.size(); ++k)
    member.z[k] = laws_[k].mean + laws_[k].deviation * random.normal();
  for (double& deviate : member.evidence->deviates()) deviate = random.normal();
}

// The law given the agents' values, which is quick where the data pin those down.
void SampledRule::draw_law(int k, Random& random) {
  Law& law = laws_[k];
  double sum = 0;
  for (const Member& member : members_) sum += member.z[k];
  const double precision = members_.size() / square(law.deviation) + 1 / square(kMeanDeviation);
  law.mean = sum / square(law.deviation) / precision + random.normal() / std::sqrt(precision);
  double squares = 0;
  for (const Member& member : members_) squares += square(member.z[k] - law.mean);
  double log_deviation = std::log(law.deviation);
  metropolis_steps(4, log_deviation, 1, random, [&](double at) {
    return log_deviation_prior(std::exp(at)) - at * members_.size() -
           squares * std::exp(-2 * at) / 2;
  });
  law.deviation = std::exp(log_deviation);
}

// Shifts or stretches the law and all the agents' values with it, which is quick where the data say
// little on each (Yu and Meng 2011). `alone` ignores the rival rules.
void SampledRule::move_together(int k, bool stretch, bool alone, double rate, Random& random) {
  Law& law = laws_[k];
  Reach& reach = stretch ? law.stretch : law.shift;
  const double step = reach.draw(random) / 2;
  const double mean = stretch ? law.mean : law.mean + step;
  const double factor = stretch ? std::exp(step) : 1;
  double log_ratio =
      stretch ? log_deviation_prior(factor * law.deviation) - log_deviation_prior(law.deviation)
              : log_standard_normal(mean / kMeanDeviation) -
                    log_standard_normal(law.mean / kMeanDeviation);
  if (log_ratio == kImpossible) return;

  std::vector<std::pair<double, double>> before;
  before.reserve(members_.size());
  for (Member& member : members_) {
    before.emplace_back(member.z[k], member.log_evidence);
    member.z[k] = mean + factor * (member.z[k] - law.mean);
    if ((member.dormant && !alone) || member.is_barred()) continue;
    const double rivals = alone ? kImpossible : member.standing.rivals;
    const double earlier = std::exchange(member.log_evidence, evaluate(member));
    if (earlier != member.log_evidence)
      log_ratio += with_rivals(member.log_evidence, rivals) - with_rivals(earlier, rivals);
  }
  const bool accepted = accepts(log_ratio, random);
  reach.adapt(accepted, rate);
  if (accepted) {
    law.mean = mean;
    law.deviation *= factor;
    return;
  }
  for (int i = 0; i < members_.size(); ++i)
    std::tie(members_[i].z[k], members_[i].log_evidence) = before[i];
}

void SampledRule::update(const std::vector<Standing>& standings, bool rehearsal, Random& random) {
  const double rate = rehearsal ? kQuickly : kSlowly;
  const auto is_behind = [](const Member& member) {
    return !member.is_barred() && member.log_evidence < member.standing.rivals - kDormantBehind;
  };
  bool leads_anywhere = false;
  for (int i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    member.standing = standings[i];
    const std::span<double> deviates = member.evidence->deviates();
    auto link = member.standing.links.begin();
    for (int candidate = 0; candidate < deviates.size(); ++candidate) {
      if (link != member.standing.links.end() && link->candidate == candidate) {
        ++link;
      } else {
        deviates[candidate] = random.normal();
      }
    }
    member.log_evidence = evaluate(member);
    member.dormant = is_behind(member);
    if (rehearsal || !member.dormant) {
      step_member(member, rehearsal || member.is_barred() ? kImpossible : member.standing.rivals,
                  rate, random);
      member.dormant = is_behind(member);
    } else {
      redraw_member(member, random);
    }
    leads_anywhere =
        leads_anywhere || (!member.dormant && member.log_evidence > member.standing.rivals);
  }
  const bool alone = rehearsal && !leads_anywhere;
  // Before the first edge, shared numbers would be bent to do the neighbours' work.
  const bool too_early =
      rehearsal && may_have_links_ &&
      std::ranges::all_of(standings, [](const Standing& one) { return one.links.empty(); });
  for (int k = 0; k < laws_.size() && !too_early; ++k) {
    const bool shared = coordinates_.is_shared(k);
    if (!shared) draw_law(k, random);
    move_together(k, !shared && random.chance(0.4), alone, rate, random);
    laws_[k].recent_mean += (laws_[k].mean - laws_[k].recent_mean) / 8;
  }
  for (Member& member : members_) {
    member.log_evidence = evaluate(member);
    member.firm = member.log_evidence > member.standing.rivals + kDormantBehind;
    // On numbers one more neighbour can make up any lead.
    member.dormant = is_behind(member) && (is_discrete_ || !rehearsal);
  }
}

void SampledRule::explain(int agent, const Links& links, Random* random, Explanation& explanation) {
  Member& member = members_[agent];
  member.standing = {links, kImpossible};
  if (random == nullptr) {
    settle(member, Random(agent));
  } else if (member.settled) {
    step_member(member, kImpossible, kSlowly, *random);  // No update() will do it.
  }
  member.log_evidence = evaluate(member);
  member.evidence->explain(links, random, member.firm, explanation);
}

void SampledRule::settle(Member& member, Random random) {
  constexpr int kWarmUp = 20;
  constexpr int kAveraged = 60;
  for (int k = 0; k < laws_.size(); ++k) {
    if (coordinates_.is_shared(k)) member.z[k] = laws_[k].recent_mean;
  }
  member.log_evidence = evaluate(member);
  const std::span<double> deviates = member.evidence->deviates();
  std::vector<double> mean_z = member.z;
  std::vector<double> mean_deviates(deviates.size());
  for (int round = -kWarmUp; round < kAveraged; ++round) {
    step_member(member, kImpossible, round < 0 ? kQuickly : kSlowly, random);
    const double weight = 1.0 / std::max(round + 1, 1);
    for (int k = 0; k < mean_z.size(); ++k) mean_z[k] += weight * (member.z[k] - mean_z[k]);
    for (int j = 0; j < deviates.size(); ++j)
      mean_deviates[j] += weight * (deviates[j] - mean_deviates[j]);
  }
  member.z = std::move(mean_z);
  std::ranges::copy(mean_deviates, deviates.begin());
  member.settled = true;
}

}  // namespace opinfer::posterior
