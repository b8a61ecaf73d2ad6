#include "evidence/gram.hpp"

namespace opinfer::posterior {

Gram::Gram(ChainState& state, const Agent& agent, const Whitening& whitening,
           const Capabilities& layout)
    : state_(state),
      agent_(agent),
      whitening_(whitening),
      layout_(layout),
      candidates_(state.setting.space.agents[agent.index].candidates),
      per_spread_(1 / state.setting.spread()),
      first_own_(layout.edge_features.size() * candidates_.size()),
      norms_(first_own_ + layout.own_features.size() + 1),
      row_of_(norms_.size()) {}

void Gram::reset(const LinearForm* shaped) {
  shaped_ = shaped;
  std::ranges::fill(norms_, kMissing);
  std::ranges::fill(row_of_, -1);
  products_.clear();
}

void Gram::fill(int column) {
  white_.resize(agent_.size(), norms_.size());
  auto values = white_.col(column);
  const auto set = [&](const auto& feature) {
    for (int row = 0; row < agent_.size(); ++row)
      values[row] = agent_.updates[row] * feature(agent_.rows[row].before);
  };
  if (column < first_own_) {
    const auto [feature, candidate] = std::div(column, static_cast<int>(candidates_.size()));
    set([&, f = feature, c = candidate](const Situation& now) { return edge_feature(f, c, now); });
  } else if (column < move_column()) {
    set([&](const Situation& now) { return own_feature(column - first_own_, now); });
  } else {
    set([&](const Situation& now) { return fixed_move(now); });
    values = whitening_.centred_moves() - values;
  }
  whitening_.apply(values);
  norms_[column] = values.squaredNorm();
  const int per_row = shaped_ != nullptr ? 40 + 60 * state_.opinions.topics.size() : 8;
  state_.work += 50 + agent_.size() * (per_row + std::min(whitening_.effects().size(), 12));
}

void Gram::add_row(int column) {
  row_of_[column] = products_.size();
  products_.resize(products_.size() + norms_.size(), kMissing);
}

double Gram::dot(int a, int b) {
  fill_once(a);
  fill_once(b);
  state_.work += 10 + agent_.size() / 4.0;
  return white_.col(a).dot(white_.col(b));
}

}  // namespace opinfer::posterior
