#include "evidence/whitening.hpp"

namespace opinfer::posterior {

void Whitening::reset(ChainState& state, const Agent& agent) {
  state_ = &state;
  agent_ = &agent;
  centred_ = agent.moves;
  column_.resize(agent.size());
  effects_.clear();
}

template <typename Feature>
void Whitening::add(int first_row, int rows, double mean, double deviation,
                    const Feature& feature) {
  for (int k = 0; k < rows; ++k) {
    const double value = feature(first_row + k);
    centred_[first_row + k] -= mean * value;
    column_[k] = deviation * value;
  }
  agent_->filter.apply(column_.data(), rows, first_row);
  effects_.add(first_row, column_.head(rows));
  state_->work += 60 + rows * (10 + std::min(effects_.size(), 12));
}

void Whitening::add_personal_terms() {
  for_each_personal_effect(*state_, *agent_, [&](int term, int index, int trajectory) {
    const Terms& terms = *state_->setting.terms;
    const PersonalEffect& effect = terms.personal[term].effects[index];
    const double strength = Priors::kPersonalStrengths[agent_->personal[term].grade];
    const int first = trajectory < 0 ? 0 : agent_->first_rows[trajectory];
    const int end = trajectory < 0 ? agent_->size() : agent_->first_rows[trajectory + 1];
    add(first, end - first, strength * effect.mean, strength * effect.deviation,
        [&](int row) { return agent_->updates[row] * terms.feature(effect, agent_->rows[row]); });
  });
}

void Whitening::add_shared_terms() {
  for (int term = 0; term < state_->terms.size(); ++term) {
    const TermValues& values = state_->terms[term];
    if (!values.acts) continue;
    add(0, agent_->size(), values.mean, values.disparity * values.size, [&](int row) {
      return agent_->updates[row] * state_->term_feature(term, agent_->rows[row]);
    });
  }
}

void Whitening::add_rule(const Eigen::VectorXd& mean, const Eigen::MatrixXd& loadings) {
  centred_ -= agent_->updates.cwiseProduct(mean);
  for (int k = 0; k < loadings.cols(); ++k)
    add(0, agent_->size(), 0, 1, [&](int row) { return agent_->updates[row] * loadings(row, k); });
}

Eigen::VectorXd Whitening::whitened_moves() const {
  Eigen::VectorXd moves = centred_;
  apply(moves);
  return moves;
}

double Whitening::log_normaliser() const {
  return -(agent_->filter.log_determinant() + effects_.log_determinant()) / 2 -
         agent_->size() * kLogRootTwoPi;
}

}  // namespace opinfer::posterior
