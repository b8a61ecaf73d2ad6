#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "sampler/priors.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {

// Which of an agent's variants the sweeps of one round attend to. Most agents plainly follow one or
// two, and scoring the others would take most of the time.
//
// The drawn variant is always attended to, and each other variant u with a chance q_u. A set S then
// has a probability in proportion to 1 / q_v, where v is the drawn one. So given S, the links have
// the evidence
//
//   Σ_{u in S} Z_u / q_u,
//
// and the chain keeps its target whatever the q are (Horvitz and Thompson, 1952).
class Attention {
 public:
  explicit Attention(int variants) : plausible_(variants, 1), log_weights_(variants) {}

  // `scores` are the log probabilities, not normalised, from which `drawn` was drawn.
  void draw(const std::vector<Variant>& variants, std::span<const double> scores, int drawn,
            Random& random) {
    constexpr double kLeastChance = 0.1;
    const double pace = 5.0 / (20 + rounds_++);  // It fades, as adaptation must.
    const double total = log_sum_exp(scores);
    for (int u = 0; u < variants.size(); ++u) {
      // Rules without a closed form have their own ways to save time.
      const double chance = variants[u].has_closed_form()
                                ? std::clamp(3 * std::sqrt(plausible_[u]), kLeastChance, 1.0)
                                : 1;
      log_weights_[u] = u == drawn || random.chance(chance) ? -std::log(chance) : kImpossible;
      // Of a variant that the present signs bar, nothing is known.
      const double probability = scores[u] == kImpossible ? 1 : std::exp(scores[u] - total);
      plausible_[u] = std::lerp(plausible_[u], probability, pace);
    }
  }

  // These two go by the history alone, and not by the present state.
  double nonlinear(const std::vector<Variant>& variants) const {
    double sum = 0;
    for (int u = 0; u < variants.size(); ++u) sum += variants[u].is_linear() ? 0 : plausible_[u];
    return sum;
  }
  double plausible(int variant) const { return plausible_[variant]; }
  // log(1 / q), or kImpossible outside S.
  double log_weight(int variant) const { return log_weights_[variant]; }

 private:
  std::vector<double> plausible_;  // Each variant's probability, averaged over the rounds.
  std::vector<double> log_weights_;
  int rounds_ = 0;
};

}  // namespace opinfer::posterior
