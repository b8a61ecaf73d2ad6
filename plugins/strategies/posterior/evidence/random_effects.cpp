#include "evidence/random_effects.hpp"

#include <cmath>

namespace opinfer::posterior {

void RandomEffects::clear() {
  effects_.clear();
  loadings_.clear();
  log_stretch_ = 0;
}

void RandomEffects::add(int first_row, const Eigen::Ref<const Eigen::VectorXd>& loading) {
  const int place = loadings_.size();
  const int rows = loading.size();
  loadings_.insert(loadings_.end(), loading.data(), loading.data() + rows);
  Eigen::Map<Eigen::VectorXd> added(loadings_.data() + place, rows);
  auto earlier = effects_.end();
  while (earlier != effects_.begin() && (earlier - 1)->first_row >= first_row) --earlier;
  for (; earlier != effects_.end(); ++earlier) {
    auto part = added.segment(earlier->first_row - first_row, earlier->rows);
    part -= earlier->shrink * loading_of(*earlier).dot(part) * loading_of(*earlier);
  }
  const double stretch = std::sqrt(1 + added.squaredNorm());
  effects_.push_back({first_row, rows, place, stretch, 1 / (stretch * (1 + stretch))});
  log_stretch_ += std::log(stretch);
}

void RandomEffects::whiten(Eigen::Ref<Eigen::VectorXd> errors) const {
  for (const Effect& effect : effects_) {
    auto part = errors.segment(effect.first_row, effect.rows);
    part -= effect.shrink * loading_of(effect).dot(part) * loading_of(effect);
  }
}

// From the last effect back: undo its W, draw θ ~ N(uᵀr / (1 + uᵀu), 1 / (1 + uᵀu)), and take u θ
// out of r.
Eigen::VectorXd RandomEffects::draw(Eigen::VectorXd whitened, Random* random) const {
  Eigen::VectorXd values(size());
  for (int k = size() - 1; k >= 0; --k) {
    const Effect& effect = effects_[k];
    auto part = whitened.segment(effect.first_row, effect.rows);
    const double along = loading_of(effect).dot(part);
    values[k] = (along + (random != nullptr ? random->normal() : 0)) / effect.stretch;
    part += (along / (1 + effect.stretch) - values[k]) * loading_of(effect);
  }
  return values;
}

}  // namespace opinfer::posterior
