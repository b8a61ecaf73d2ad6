// Bounded confidence: the agent moves to the mean of itself and the neighbours within its bound c.
//
// With F the bound's prior distribution function, F(c) = (m + u) / M for a whole number m and a
// fraction u, which are uniform and independent. The evidence sums over m given u, that is over M
// bounds at evenly spaced quantiles, one of which is the present one. So the graph can move between
// explanations that need different bounds, and no integral is approximated.

#include "evidence/rule_evidence.hpp"

namespace opinfer::posterior {
namespace {

class GatedRule : public RuleEvidence {
 public:
  explicit GatedRule(const EvidenceSource& source)
      : source_(source),
        agent_(source.agent),
        gate_(*source.capability().bounded_confidence),
        per_spread_(1 / source.state.setting.spread()),
        columns_(source.candidates().size()) {}

  void reset() override {
    bound_ = std::exp(log_bound()) / per_spread_;
    has_grid_ = false;
  }

  double log_evidence(const Links& links) override {
    const ByBound logs = log_likelihoods(links);
    return log_sum_exp({logs.data(), kBounds}) - std::log(kBounds);
  }

  double log_likelihood() override {
    Eigen::VectorXd errors =
        source_.whitening.centred_moves() - agent_.updates.cwiseProduct(prior().mean);
    source_.whitening.apply(errors);
    return -errors.squaredNorm() / 2;
  }

  void draw_summed_values(bool is_followed, Random& random) override {
    set_grid();
    const ByBound logs = is_followed ? log_likelihoods(agent_.links) : ByBound::Zero();
    log_bound() = grid_[draw_index({logs.data(), kBounds}, random)];
    bound_ = std::exp(log_bound()) / per_spread_;
  }

  const RulePrior& prior() override {
    thread_local RulePrior prior;
    prior.mean.resize(agent_.size());
    prior.loadings.resize(agent_.size(), 0);
    for (int row = 0; row < agent_.size(); ++row) prior.mean[row] = move(agent_.rows[row].before);
    source_.state.work += 100 + agent_.size() * (10 + 4 * agent_.links.size());
    return prior;
  }

  double move(const Situation& now) override {
    double gaps = 0;
    double members = 1;
    for (const Link link : agent_.links) {
      const int other = source_.candidates()[link.candidate];
      const double admitted = distance(now, other) <= bound_ ? 1 : 0;
      gaps += admitted * now.gap(other);
      members += admitted;
    }
    return gaps / members * per_spread_;
  }

  AgentModel model() override {
    return {.neighbours = source_.neighbours(agent_.links),
            .parameters = {{gate_.bound_parameter(), bound_}}};
  }

 private:
  static constexpr int kBounds = Tuning::kBoundsAtOnce;
  using ByBound = Eigen::Array<double, kBounds, 1, Eigen::DontAlign>;
  // Single precision doubles the speed, and its rounding is a hundredth of the least noise.
  using Floats = Eigen::Array<float, kBounds, 1>;

  // A candidate in one row: its gap, and how many of the bounds shut it out.
  struct Cell {
    float gap;
    int refusals;
  };

  double& log_bound() { return source_.values().coordinates.front(); }

  double distance(const Situation& now, int other) const {
    if (!now.present(other)) return kUnlimited;
    return source_.capability().distance_is_gap ? std::abs(now.opinions[other] - now.own())
                                                : gate_.distance(now, other);
  }

  void set_grid() {
    if (std::exchange(has_grid_, true)) return;
    const auto [centre, scale] = source_.state.coordinate_laws[source_.variant.rule].front();
    const double place = kBounds * logistic((log_bound() - centre) / scale);
    const int own = std::min<int>(place, kBounds - 1);
    for (int m = 0; m < kBounds; ++m) {
      const double below = std::clamp(m + place - own, 1e-12, kBounds - 1e-12);
      grid_[m] = m == own ? log_bound() : centre + scale * std::log(below / (kBounds - below));
    }
    bounds_ = grid_.exp() / per_spread_;
    for (std::vector<Cell>& column : columns_) column.clear();
    source_.state.work += 300;
  }

  const Cell* column_of(int candidate) {
    std::vector<Cell>& column = columns_[candidate];
    if (!column.empty()) return column.data();
    const int other = source_.candidates()[candidate];
    column.resize(agent_.size());
    for (int row = 0; row < agent_.size(); ++row) {
      const Situation& now = agent_.rows[row].before;
      column[row] = {static_cast<float>(agent_.updates[row] * now.gap(other) * per_spread_),
                     static_cast<int>((bounds_ < distance(now, other)).count())};
    }
    source_.state.work += 20 + 8 * agent_.size();
    return column.data();
  }

  ByBound log_likelihoods(const Links& links) {
    // For a given number of refusals, ones at the bounds that admit the candidate.
    static const auto admissions = [] {
      std::array<Floats, kBounds + 1> table;
      for (int refusals = 0; refusals <= kBounds; ++refusals) {
        for (int m = 0; m < kBounds; ++m) table[refusals][m] = m >= refusals ? 1 : 0;
      }
      return table;
    }();
    thread_local std::vector<const Cell*> linked;
    thread_local std::vector<Floats> errors;
    set_grid();
    linked.clear();
    for (const Link link : links) linked.push_back(column_of(link.candidate));
    errors.resize(std::max<int>(errors.size(), agent_.size()));
    const Eigen::VectorXd& moves = source_.whitening.centred_moves();
    for (int row = 0; row < agent_.size(); ++row) {
      Floats gaps = Floats::Zero();
      Floats members = Floats::Ones();
      for (const Cell* column : linked) {
        const Floats& admitted = admissions[column[row].refusals];
        gaps += column[row].gap * admitted;
        members += admitted;
      }
      errors[row] = static_cast<float>(moves[row]) - gaps / members;
    }
    agent_.filter.apply<Floats, float>(errors.data(), agent_.size(), 0);
    source_.whitening.effects().whiten_each(errors.data());
    Floats squares = Floats::Zero();
    for (int row = 0; row < agent_.size(); ++row) squares += errors[row].square();
    source_.state.work +=
        80 +
        agent_.size() * (7 + links.size() + 2 * std::min(source_.whitening.effects().size(), 12));
    return -squares.cast<double>() / 2;
  }

  EvidenceSource source_;
  Agent& agent_;
  const GatedMean& gate_;
  double per_spread_;
  double bound_ = 0;  // In the data's units, as are `bounds_`.
  bool has_grid_ = false;
  ByBound grid_;  // Logs, in spreads.
  ByBound bounds_;
  std::vector<std::vector<Cell>> columns_;  // By candidate; empty until asked for.
};

}  // namespace

std::unique_ptr<RuleEvidence> gated_rule(const EvidenceSource& source) {
  return std::make_unique<GatedRule>(source);
}

}  // namespace opinfer::posterior
