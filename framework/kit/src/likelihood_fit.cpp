// A compass search, which needs no derivatives: try a step each way along each coordinate, and
// halve the step when none helps. For numbers the noise is one of the coordinates. It starts wide,
// which smooths the likelihood while the others are far off.
#include "likelihood_fit.hpp"

#include <algorithm>
#include <cmath>

#include "declared.hpp"
#include "opinfer/plugin/rule_set.hpp"

namespace opinfer::kit {
namespace {

class LikelihoodLearner : public Learner {
 public:
  LikelihoodLearner(const Rule& rule, const RuleInfo& info, const LearnerRequest& request)
      : rule_(rule), info_(info), transitions_(request.transitions), next_(transitions_.size()) {
    for (const Transition& transition : transitions_) {
      situations_.push_back(transition.before);
      largest_move_ = std::max(largest_move_, std::abs(transition.change()));
    }
    if (largest_move_ == 0) largest_move_ = 1;
  }

  std::optional<AgentModel> fit(const FitRequest& request) override {
    if (request.support == Support::kSparse) return {};
    Guess best;
    for (const double place : {0.5, 0.2, 0.8}) {
      Guess guess = start(request.required, place);
      climb(guess, request.required);
      if (place == 0.5 || guess.log_likelihood > best.log_likelihood) best = std::move(guess);
    }
    const auto is_negative = [](const Neighbour& other) { return other.sign < 0; };
    if (info_.negative_edges == NegativeEdges::kRequired &&
        std::ranges::none_of(best.model.neighbours, is_negative)) {
      return {};
    }
    return best.model;
  }

 private:
  struct Guess {
    AgentModel model;
    double noise = 0;
    double log_likelihood = -kUnlimited;
  };

  Guess start(std::vector<Neighbour> neighbours, double place) const {
    Guess guess{starting_model(info_, transitions_, place), largest_move_ / 2};
    const double share = 1.0 / (neighbours.size() + 1);
    for (Neighbour& other : neighbours) {
      if (other.sign == 0 || info_.negative_edges == NegativeEdges::kNever) other.sign = 1;
      other.weight = info_.weighted ? std::optional(other.sign * share) : std::nullopt;
    }
    guess.model.neighbours = std::move(neighbours);
    if (info_.weight_sum == WeightSum::kOneWithSelf) guess.model.self_weight = share;
    return guess;
  }

  void normalise(AgentModel& model) const {
    if (info_.weight_sum == WeightSum::kAny) return;
    double total = model.self_weight.value_or(0);
    for (const Neighbour& other : model.neighbours) total += std::abs(other.weight.value_or(0));
    for (Neighbour& other : model.neighbours) other.weight = other.weight.value_or(0) / total;
    if (model.self_weight) *model.self_weight /= total;
  }

  double log_likelihood(const Guess& guess) {
    constexpr double kLeast = 1e-6;  // So that one impossible move does not hide all the others.
    for (Distribution& next : next_) next.clear();
    rule_.distributions(guess.model, situations_, next_);
    double sum = 0;
    for (std::size_t row = 0; row < next_.size(); ++row) {
      const double after = transitions_[row].after;
      sum += std::log(info_.is_discrete()
                          ? next_[row].probability_of(after) + kLeast
                          : density(next_[row], after, guess.noise) + kLeast / largest_move_);
    }
    return sum;
  }

  static double density(const Distribution& next, double at, double noise) {
    double sum = 0;
    for (const Possibility& one : next.possibilities()) {
      const double deviation = std::hypot(noise, one.deviation);
      const double z = (at - one.opinion) / deviation;
      sum += one.probability * std::exp(-z * z / 2) / deviation;
    }
    return sum;
  }

  // Makes the change, and keeps it if the likelihood rises.
  template <typename Change>
  bool gains(Guess& guess, const Change& change) {
    Guess changed = guess;
    change(changed);
    normalise(changed.model);
    changed.log_likelihood = log_likelihood(changed);
    if (!(changed.log_likelihood > guess.log_likelihood + 1e-4)) return false;
    guess = std::move(changed);
    return true;
  }

  bool try_each_coordinate(Guess& guess, double step, const std::vector<Neighbour>& required) {
    bool gained = false;
    for (const ParameterSpec& spec : info_.parameters) {
      for (std::size_t k = 0; k < values_in(guess.model, spec).size(); ++k) {
        gained |= gains(guess, [&](Guess& changed) {
          const std::span<const double> present = values_in(changed.model, spec);
          std::vector<double> values(present.begin(), present.end());
          const double width =
              std::min(spec.range.high - spec.range.low, 4 * (largest_move_ + std::abs(values[k])));
          values[k] = std::clamp(values[k] + step * width / 4, spec.range.low, spec.range.high);
          set_values(changed.model, spec, values);
        });
      }
    }
    const double factor = std::exp(step);
    for (std::size_t j = 0; j < required.size(); ++j) {
      const auto scale = [&](double by) {
        return gains(guess, [&](Guess& changed) {
          Neighbour& other = changed.model.neighbours[j];
          if (by < 0) other.sign = -other.sign;
          if (other.weight) *other.weight *= by;
        });
      };
      if (info_.weighted) gained |= scale(factor);
      if (required[j].sign == 0 && info_.negative_edges != NegativeEdges::kNever)
        gained |= scale(-1);
    }
    gained |= gains(guess, [&](Guess& changed) {
      if (changed.model.self_weight) *changed.model.self_weight *= factor;
    });
    gained |= gains(guess, [&](Guess& changed) {
      changed.noise = std::max(changed.noise * std::exp(step / 2), 1e-4 * largest_move_);
    });
    return gained;
  }

  void climb(Guess& guess, const std::vector<Neighbour>& required) {
    constexpr int kMostRounds = 200;
    constexpr double kLeastStep = 1e-4;
    normalise(guess.model);
    guess.log_likelihood = log_likelihood(guess);
    double step = 1;
    for (int round = 0; round < kMostRounds && step > kLeastStep; ++round) {
      const bool upwards = try_each_coordinate(guess, step, required);
      const bool downwards = try_each_coordinate(guess, -step, required);
      step = upwards || downwards ? std::min(1.0, 1.2 * step) : step / 2;
    }
  }

  const Rule& rule_;
  const RuleInfo& info_;
  std::span<const Transition> transitions_;
  std::vector<Situation> situations_;
  std::vector<Distribution> next_;
  double largest_move_ = 0;
};

}  // namespace

std::unique_ptr<Learner> likelihood_learner(const Rule& rule, const RuleInfo& info,
                                            const LearnerRequest& request) {
  return std::make_unique<LikelihoodLearner>(rule, info, request);
}

}  // namespace opinfer::kit
