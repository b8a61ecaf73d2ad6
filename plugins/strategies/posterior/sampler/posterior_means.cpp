#include "sampler/posterior_means.hpp"

#include <algorithm>

#include "sampler/probability.hpp"

namespace opinfer::posterior {

PosteriorMeans PosteriorMeans::of_state(Chain& chain) {
  const NoiseModel& noise = chain.noise();
  PosteriorMeans means{.count = 1,
                       .pairs = chain.conditional_odds(),
                       .variants = chain.variant_scores(),
                       .typical_level = noise.typical_level(),
                       .observation_share = noise.observation_share(),
                       .density = chain.graph_prior().density(),
                       .log_posterior = chain.log_posterior(),
                       .disturbances = chain.disturbances().beliefs(),
                       .personal_switches = chain.disturbances().personal_switches()};
  for (const DisturbanceBelief& belief : means.disturbances)
    means.effects.push_back({belief.effect});
  for (const Learned* number : chain.learned()) {
    means.learned.push_back(number->value);
    means.learned_squares.push_back(square(number->value));
  }
  for (int i = 0; i < means.variants.size(); ++i) {
    const double total = log_sum_exp(means.variants[i]);
    for (double& score : means.variants[i]) score = std::exp(score - total);
    means.levels.push_back(noise.level(i));
    means.response_rates.push_back(noise.response_rate(i));
  }
  return means;
}

void PosteriorMeans::add(const PosteriorMeans& other) {
  if (count == 0) {
    *this = other;
    count = 1;
    return;
  }
  ++count;
  const auto blend = [&](double& mean, double value) { mean += (value - mean) / count; };
  for (int pair = 0; pair < pairs.size(); ++pair) {
    blend(pairs[pair].positive, other.pairs[pair].positive);
    blend(pairs[pair].negative, other.pairs[pair].negative);
  }
  for (int i = 0; i < variants.size(); ++i) {
    for (int k = 0; k < variants[i].size(); ++k) blend(variants[i][k], other.variants[i][k]);
    blend(levels[i], other.levels[i]);
    blend(response_rates[i], other.response_rates[i]);
  }
  for (int k = 0; k < disturbances.size(); ++k) {
    blend(disturbances[k].probability, other.disturbances[k].probability);
    blend(disturbances[k].effect, other.disturbances[k].effect);
    effects[k].insert(effects[k].end(), other.effects[k].begin(), other.effects[k].end());
  }
  for (int k = 0; k < personal_switches.size(); ++k) {
    blend(personal_switches[k], other.personal_switches[k]);
  }
  for (int k = 0; k < learned.size(); ++k) {
    blend(learned[k], other.learned[k]);
    blend(learned_squares[k], other.learned_squares[k]);
  }
  blend(typical_level, other.typical_level);
  blend(observation_share, other.observation_share);
  blend(density, other.density);
  blend(log_posterior, other.log_posterior);
  models.insert(models.end(), other.models.begin(), other.models.end());
}

double PosteriorMeans::expected_links() const {
  double sum = 0;
  for (const SignOdds odds : pairs) sum += odds.present();
  return sum;
}

double PosteriorMeans::sure_links() const {
  return std::ranges::count_if(pairs, [](SignOdds odds) { return odds.present() >= 0.9; });
}

}  // namespace opinfer::posterior
