#include "start/survey/shared_laws.hpp"

#include <algorithm>

#include "problem/mathematics.hpp"
#include "problem/quantile.hpp"

namespace opinfer::posterior::search {
namespace {

constexpr double kFirstDegree = 4;  // As under the chains' prior.
constexpr Normal kBroadStrength{0.5, 0.1};
constexpr Normal kBroadOwnTerm{0, 0.1};
constexpr double kPace = 0.3;  // The share of its way that a slow quantity goes in one round.

// An agent with more neighbours gives each less. The degree is itself an estimate, and following it
// in full would let a wrong one confirm itself.
double share_of_strength(const Member& member) {
  return std::pow((kFirstDegree + 1) / (member.degree + 1), 0.6) / (kFirstDegree + 1);
}

}  // namespace

SharedLaws::SharedLaws(const Problem& problem)
    : least_noise_(square(problem.least_noise())),
      noise_(std::max(square(problem.high_noise() / 4), least_noise_)),
      strength_{kBroadStrength, kBroadStrength},
      own_laws_(Regression::own_term_count(problem), {0.005, kBroadOwnTerm}) {
  for (int i = 0; i < problem.size(); ++i) possible_ends_ += problem.known.possible_count(i);
  const double ends = kFirstDegree * problem.size();
  density_[0] = ends / (possible_ends_ + 2 * ends);
  density_[1] = density_[0] / 10;
  for (int k = 0; k < problem.capabilities.own_features.size(); ++k) own_laws_[1 + k].share = 0.5;
}

void SharedLaws::introduce(Member& member) const {
  member.degree = member.missing = kFirstDegree;
  member.errors = {noise_, kFirstDegree * slab(member, 0).second_moment(), correlation_};
  member.errors.pull = kFirstDegree * slab(member, 0).mean;
  member.own.clear();
  for (const auto& [share, law] : own_laws_)
    member.own.push_back({{share * law.mean, share * law.second_moment()}});
}

Normal SharedLaws::slab(const Member& member, int sign) const {
  const double share = share_of_strength(member);
  return {kSigns[sign] * strength_[sign].mean * share, strength_[sign].variance * share * share};
}

double SharedLaws::prior_log_odds(int sign) const {
  return std::log(density_[sign] / (1 - density_[0] - density_[1]));
}

void SharedLaws::count_edge(const Member& member, int sign, Normal coefficient,
                            double probability) {
  if (!(std::abs(coefficient.mean) < kWildestWeight)) return;
  const double share = share_of_strength(member);
  counted_[sign].add(
      {kSigns[sign] * coefficient.mean / share, coefficient.variance / (share * share)},
      probability);
}

void SharedLaws::update_edges(const std::vector<Member>& members) {
  double missing = 0;
  for (const Member& member : members) missing += member.takes_part ? member.missing : 0;
  const double found = counted_[0].weight + counted_[1].weight + 1;
  for (int sign = 0; sign < 2; ++sign) {
    const double ends = (counted_[sign].weight + 0.5) * (1 + missing / found);
    density_[sign] = std::lerp(density_[sign], std::min(ends / possible_ends_, 0.4), kPace);
    counted_[sign].add(kBroadStrength, 4);
    // A narrower slab would refuse weak edges, and a wider one would reach across 0.
    const double mean = std::max(counted_[sign].law.mean, 0.01);
    strength_[sign] = {
        mean, std::clamp(counted_[sign].law.variance, square(0.3 * mean), square(0.55 * mean))};
  }
  counted_ = {};
}

// Neither variance may fall by more than half in a round, which anneals the search.
void SharedLaws::update_errors(Member& member) const {
  constexpr double kPooledRows = 40;  // The typical noise counts as this many of the agent's rows.
  constexpr double kThrift = 0.8;     // Where the evidence is indifferent, nobody is missing.
  constexpr double kMostMissing = 6;
  ErrorLaw& law = member.errors;
  const auto [observed, expected] = member.fit.noise;
  const double pooled =
      (square(law.noise) * observed + kPooledRows * noise_) / (law.noise * expected + kPooledRows);
  law.noise = std::max({least_noise_, law.noise / 2, pooled});
  law.set_unlisted(law.unlisted * std::clamp(kThrift * member.fit.unlisted.ratio(), 0.5, 100.0));
  law.correlation = correlation_;
  const Normal edge = slab(member, 0);
  member.missing = std::min(law.unlisted / edge.second_moment(), kMostMissing);
  law.pull = member.missing * edge.mean;
}

void SharedLaws::update_members(std::vector<Member>& members) {
  std::vector<double> noises;
  double gradient = 0;  // Of the log evidence, by the correlation.
  double information = 1;
  for (Member& member : members) {
    if (!member.takes_part) continue;
    const double noise = member.errors.noise;
    noises.push_back(noise * member.fit.noise.ratio());
    gradient += noise * (member.fit.correlation.observed - member.fit.correlation.expected) / 2;
    information += noise * member.fit.noise.expected;
    update_errors(member);
  }
  noise_ = std::max(median_of(std::move(noises)), least_noise_);
  // Errors in the record give a correlation between -1/2 and 0.
  correlation_ = std::clamp(correlation_ + kPace * gradient / information, -0.48, 0.0);
  update_own_terms(members);
}

void SharedLaws::update_own_terms(std::vector<Member>& members) {
  const double count = std::ranges::count_if(members, &Member::takes_part);
  for (int term = 0; term < own_laws_.size(); ++term) {
    auto& [share, law] = own_laws_[term];
    Mixture users;
    for (Member& member : members) {
      if (!member.takes_part) continue;
      Site& site = member.own[term];
      const double probability =
          probability_at(std::log(share / (1 - share)) + site.cavity.log_bayes_factor(law));
      Mixture coefficient{1 - probability, {}};
      const Normal given = site.cavity.posterior(law);
      coefficient.add(given, probability);
      if (std::abs(given.mean) < kWildestOwnTerm) users.add(given, probability);
      site.match(coefficient.law, law.second_moment());
    }
    share = std::clamp(users.weight / std::max(count, 1.0), 1e-3, 0.99);
    users.add(kBroadOwnTerm, 2);
    law = users.law;
  }
}

}  // namespace opinfer::posterior::search
