// How opinions became answers. An answer is the opinion rounded: to the scale, which makes an
// ordered probit, or to one of the round numbers on which answers heap (Heitjan and Rubin, 1991).
// With a small chance it is wild, a Cauchy variable that has nothing to do with the opinion. This
// block draws which of these each answer was, together with the opinion behind it.

#include "evidence/opinion_factors.hpp"
#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

class RecordBlock : public Block {
 public:
  explicit RecordBlock(ChainState& state)
      : state_(state),
        setting_(state.setting),
        record_(setting_.problem.record),
        is_verbatim_(setting_.is_exact || setting_.problem.is_discrete()),
        wild_("answers.wild_log_odds", setting_.priors.wild_answer) {
    for (int rounding = 1; rounding < record_.roundings(); ++rounding)
      heaps_.emplace_back("answers.heap_" + std::to_string(rounding) + "_log_odds",
                          setting_.priors.heap);
  }

  std::string name() const override { return "record"; }

  std::vector<Parameter*> parameters() override {
    if (is_verbatim_) return {};
    std::vector<Parameter*> list{&wild_};
    for (Parameter& heap : heaps_) list.push_back(&heap);
    return list;
  }

  void refresh() override {
    log_chances_ = {0};
    for (const Parameter& heap : heaps_) log_chances_.push_back(heap.value);
    const double total = log_sum_exp(log_chances_) - log_logistic(-wild_.value);
    for (double& log_chance : log_chances_) log_chance -= total;
    log_chances_.push_back(log_logistic(wild_.value));
  }

  double log_density() override {
    if (is_verbatim_) return 0;
    double sum = log_prior_of_parameters() + log_probability_of(tally());
    for_each_answer([&](Agent& agent, int k, int t) {
      if (rounding_of(agent, k, t) == kWildAnswer)
        sum += log_chance_if_wild(k, answer_of(agent, k, t));
    });
    return sum;
  }

  void draw_from_prior(Random& random) override {
    draw_parameters(random);
    simulated_ = setting_.answers;
    state_.answers = &simulated_;
    for_each_answer([&](Agent& agent, int k, int t) {
      Trajectory& discussion = simulated_.trajectories[k];
      double& answer = discussion.states[t][agent.index] =
          state_.opinions.trajectories[k].states[t][agent.index];
      if (is_verbatim_) return;
      const int drawn = draw_index(log_chances_, random);
      const bool is_wild = drawn == record_.roundings();
      rounding_of(agent, k, t) = is_wild ? kWildAnswer : drawn;
      if (is_wild) {
        answer = setting_.timeline.opening_means[k] +
                 wild_scale() * std::tan(std::numbers::pi * (random.uniform() - 0.5));
      }
      answer = record_.answer(discussion, answer, is_wild ? 0 : drawn);
    });
  }

  void update(Random& random) override {
    if (is_verbatim_) return;
    state_.given_slips(random);
    OpinionFactors factors(state_);
    // The chance of a visit depends only on what the visit leaves as it is.
    std::vector<double> chances;
    chances.reserve(state_.agents.size());
    for (const Agent& agent : state_.agents) {
      const NoiseVariances noise = state_.variances(agent);
      chances.push_back(square(record_.coarsest_cell()) / (noise.floor + noise.process));
    }
    for_each_answer([&](Agent& agent, int k, int t) {
      const MoveKind* kind = &agent.kinds[setting_.timeline.moment(k, t)];
      // A wild answer that is taken at its word makes a move beside it wild. Any move may be drawn
      // as wild, so every answer gets its visits.
      const bool switches =
          *kind == MoveKind::kWild || (t > 0 && kind[-1] == MoveKind::kWild) ||
          random.chance(chances[agent.index]) ||
          record_.is_at_end(state_.answers->trajectories[k], answer_of(agent, k, t));
      if (switches || rounding_of(agent, k, t) == kWildAnswer)
        visit(agent, k, t, switches, factors, random);
    });
    factors.finish();
    if (state_.phase == Phase::kConditional) return;

    const std::vector<double> counts = tally();
    for (Parameter* number : parameters()) {
      number->update(state_.is_adapting(), random, [&] {
        refresh();
        return log_probability_of(counts);
      });
    }
  }

  void report(Statistics& statistics) override {
    const std::vector<double> counts = tally();
    for (int k = 0; k < counts.size(); ++k)
      statistics.emplace_back("roundings_" + std::to_string(k), counts[k]);
  }

 private:
  template <typename Visit>
  void for_each_answer(const Visit& visit) const {
    for (int k = 0; k < setting_.answers.trajectories.size(); ++k) {
      const std::vector<State>& states = setting_.answers.trajectories[k].states;
      for (Agent& agent : state_.agents) {
        for (int t = 0; t < states.size(); ++t) {
          if (!is_missing(states[t][agent.index])) visit(agent, k, t);
        }
      }
    }
    state_.work += 5.0 * state_.agents.size() * setting_.timeline.moments();
  }

  double answer_of(const Agent& agent, int k, int t) const {
    return state_.answers->trajectories[k].states[t][agent.index];
  }
  std::int8_t& rounding_of(Agent& agent, int k, int t) const {
    return agent.roundings[setting_.timeline.moment(k, t)];
  }
  double wild_scale() const { return setting_.priors.wild_answer_scale * setting_.spread(); }

  // By rounding, and last the wild answers.
  std::vector<double> tally() const {
    std::vector<double> counts(record_.roundings() + 1);
    for_each_answer([&](Agent& agent, int k, int t) {
      const std::int8_t rounding = rounding_of(agent, k, t);
      ++counts[rounding == kWildAnswer ? record_.roundings() : rounding];
    });
    return counts;
  }

  double log_probability_of(std::vector<double> counts) {
    return as_vector(counts).dot(as_vector(log_chances_));
  }

  // For an answer that is not rounded, this is a density in spreads.
  double log_chance_if_wild(int k, double answer) const {
    const Range cell = record_.cell(state_.answers->trajectories[k], answer, 0).value();
    const double low = (cell.low - setting_.timeline.opening_means[k]) / wild_scale();
    const double high = (cell.high - setting_.timeline.opening_means[k]) / wild_scale();
    const double angle = cell.low == cell.high
                             ? 1 / (setting_.priors.wild_answer_scale * (1 + low * low))
                         : std::isfinite(high - low)
                             ? std::atan2((cell.high - cell.low) / wild_scale(), 1 + low * high)
                             : std::atan(high) - std::atan(low);
    return std::log(std::max(angle, 1e-300) / std::numbers::pi);
  }

  // The masses of the roundings and of a wild answer, if the opinion has the fitted normal law.
  // Returns the log of their sum.
  double weigh(const OpinionFactors::Fit& fit, const OpinionFactors& factors, double log_wild) {
    const auto standard = [&](double opinion) {
      return (factors.in_spreads(opinion) - fit.mean[0]) * fit.factor(0, 0);
    };
    logs_.assign(log_chances_.size(), kImpossible);
    for (int rounding = 0; rounding < cells_.size(); ++rounding) {
      if (!cells_[rounding]) continue;
      const auto [low, high] = *cells_[rounding];
      logs_[rounding] =
          log_chances_[rounding] +
          (low == high ? log_standard_normal(standard(low)) + std::log(fit.factor(0, 0))
                       : log_normal_mass({standard(low), standard(high)}));
    }
    logs_.back() = log_chances_.back() + log_wild;
    return log_sum_exp(logs_);
  }

  // A Metropolis–Hastings step, which draws both from their law under the fit. Unless it
  // `switches`, the answer stays wild.
  void visit(Agent& agent, int k, int t, bool switches, OpinionFactors& factors, Random& random) {
    factors.select(agent.index, k, t, 1);
    const OpinionFactors::Fit here = factors.fit();
    if (!here.is_usable()) return;
    const double answer = answer_of(agent, k, t);
    cells_.clear();
    for (int rounding = 0; switches && rounding < record_.roundings(); ++rounding)
      cells_.push_back(record_.cell(state_.answers->trajectories[k], answer, rounding));
    const double log_wild = log_chance_if_wild(k, answer);
    const double log_total = weigh(here, factors, log_wild);
    const int drawn = draw_index(logs_, random);
    state_.work += 400;

    const double kept = factors.opinion(0);
    const OpinionFactors::Vector before = factors.values();
    const Range cell = drawn < cells_.size() ? cells_[drawn].value() : Range{};
    if (cell.low == cell.high) {
      if (rounding_of(agent, k, t) == drawn) return;
      factors.opinion(0) = answer;
    } else {
      const auto standard = [&](double end) {
        return (factors.in_spreads(end) - here.mean[0]) * here.factor(0, 0);
      };
      const double z = draw_truncated_normal({standard(cell.low), standard(cell.high)}, random);
      factors.set_values(here.mean.array() + z / here.factor(0, 0));
    }
    const OpinionFactors::Fit there = factors.refit(here);
    const double log_total_back =
        there.mean == here.mean ? log_total : weigh(there, factors, log_wild);
    const double log_ratio = there.log_density - here.log_proposal(factors.values()) + log_total -
                             (here.log_density - there.log_proposal(before) + log_total_back);
    if (!accepts(log_ratio, random)) {
      factors.opinion(0) = kept;
      return;
    }
    rounding_of(agent, k, t) = drawn < cells_.size() ? drawn : kWildAnswer;
    factors.mark_changed();
  }

  ChainState& state_;
  const Setting& setting_;
  const Record& record_;
  bool is_verbatim_;  // States, and data that are explained exactly, are the opinions themselves.
  Parameter wild_;
  std::vector<Parameter> heaps_;     // Against the plain rounding.
  std::vector<double> log_chances_;  // By rounding, and last of a wild answer.
  std::vector<std::optional<Range>> cells_;
  std::vector<double> logs_;
  Panel simulated_;
};

}  // namespace

void add_record(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<RecordBlock>(state));
}

}  // namespace opinfer::posterior
