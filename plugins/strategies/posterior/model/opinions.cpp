// The opinions, whether or not they were recorded:
//
//   x_i(t + 1) = x_i(t) + rule + disturbances + slips + noise.
//
// This block draws those in the gaps between answers, each gap at once. Before an agent's first
// answer, after its last one, and in a discussion without any, it was there with a learned chance.

#include "evidence/opinion_factors.hpp"
#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

class OpinionPaths : public Block {
 public:
  explicit OpinionPaths(ChainState& state)
      : state_(state),
        setting_(state.setting),
        gaps_(setting_.timeline.gaps),
        is_discrete_(setting_.problem.is_discrete()) {
    for (const char* place : {"before", "after", "throughout"})
      presence_.emplace_back(std::string("presence.") + place + "_log_odds",
                             setting_.priors.presence);
  }

  std::string name() const override { return "opinions"; }

  std::vector<Parameter*> parameters() override {
    std::vector<Parameter*> list;
    for (int place = 0; place < presence_.size(); ++place) {
      if (std::ranges::count(gaps_, place, &Gap::place) > 0) list.push_back(&presence_[place]);
    }
    return list;
  }

  double log_density() override {
    double sum = log_prior_of_parameters();
    for (int place = 0; place < presence_.size(); ++place)
      sum += log_probability_of_presence(place, count_presence(place));
    for (const Agent& agent : state_.agents) sum += state_.log_density_of_moves(agent);
    if (!setting_.parts.latent_opinions) return sum;
    for (int k = 0; k < state_.opinions.trajectories.size(); ++k) {
      const std::vector<State>& states = state_.opinions.trajectories[k].states;
      for (int t = 0; t < states.size(); ++t) {
        for (int i = 0; i < states[t].size(); ++i) {
          if (!is_missing(states[t][i]) && (t == 0 || is_missing(states[t - 1][i])))
            sum += log_opening_density(setting_, k, states[t][i]);
        }
      }
    }
    return sum;
  }

  void draw_from_prior(Random& random) override {
    draw_parameters(random);
    // Any number marks a time at which the agent is there.
    for (int k = 0; k < state_.opinions.trajectories.size(); ++k)
      std::ranges::copy(setting_.answers.trajectories[k].states,
                        state_.opinions.trajectories[k].states.begin());
    for (const Gap& gap : gaps_) {
      if (gap.place == Gap::kBetween || random.chance(logistic(presence_[gap.place].value)))
        set_to_guess(gap);
    }
    for (int t = 0; simulate_time(t, random);) ++t;
    state_.opinions_have_moved = true;
    for (Agent& agent : state_.agents) {
      state_.set_rows(agent);
      state_.set_drawn_moves(agent);
    }
    state_.outdate_evidence();
    state_.assume_drawn();
  }

  void update(Random& random) override {
    if (gaps_.empty()) return;
    state_.given_slips(random);
    OpinionFactors factors(state_);
    for (const Gap& gap : gaps_) {
      if (gap.place != Gap::kBetween && random.chance(setting_.tuning.seldom))
        switch_presence(gap, factors, random);
      if (!is_there(gap)) continue;
      if (is_discrete_) {
        draw_states(gap, factors, random);
      } else {
        draw_numbers(gap, factors, random);
      }
    }
    factors.finish();
    if (state_.phase == Phase::kConditional) return;
    for (Parameter* number : parameters()) {
      const int place = number - presence_.data();
      const std::array<int, 2> counts = count_presence(place);
      number->update(state_.is_adapting(), random,
                     [&] { return log_probability_of_presence(place, counts); });
    }
  }

  void report(Statistics& statistics) override {
    for (int k = 0; k < gaps_.size(); ++k) {
      statistics.emplace_back("gap_" + std::to_string(k) + ".is_there", is_there(gaps_[k]) ? 1 : 0);
      statistics.emplace_back("gap_" + std::to_string(k) + ".opinion",
                              is_there(gaps_[k]) ? opinion(gaps_[k], 0) : 0);
    }
  }

 private:
  double& opinion(const Gap& gap, int k) const {
    return state_.opinions.trajectories[gap.trajectory].states[gap.first + k][gap.agent];
  }
  bool is_there(const Gap& gap) const { return !is_missing(opinion(gap, 0)); }
  void set_to_guess(const Gap& gap) const {
    for (int k = 0; k < gap.count; ++k)
      opinion(gap, k) = setting_.timeline.guess_in(gap, gap.first + k);
  }
  const std::vector<double>& states() const { return setting_.coordinates.front().states(); }

  std::array<int, 2> count_presence(int place) const {
    std::array<int, 2> counts{};
    for (const Gap& gap : gaps_)
      counts[is_there(gap) ? 1 : 0] += static_cast<int>(gap.place == place);
    return counts;
  }
  double log_probability_of_presence(int place, std::array<int, 2> counts) const {
    return counts[0] * log_logistic(-presence_[place].value) +
           counts[1] * log_logistic(presence_[place].value);
  }

  // Draws everybody's opinion at this time. Returns whether any trajectory has it.
  bool simulate_time(int time, Random& random) {
    bool has_time = false;
    for (int k = 0; k < state_.opinions.trajectories.size(); ++k) {
      Trajectory& discussion = state_.opinions.trajectories[k];
      if (time >= discussion.states.size()) continue;
      has_time = true;
      const State anchors = discussion.anchors();
      for (const Agent& agent : state_.agents) {
        double& next = discussion.states[time][agent.index];
        if (is_missing(next)) continue;
        if (time == 0 || is_missing(discussion.states[time - 1][agent.index])) {
          next = is_discrete_ ? states()[random.below(states().size())]
                              : setting_.timeline.opening_means[k] +
                                    setting_.spread() * draw_student_3(random);
          continue;
        }
        const Situation now{agent.index, discussion.states[time - 1], anchors[agent.index],
                            &discussion, time - 1};
        next = draw_next(agent, {now, kMissing, k, time - 1}, random);
      }
    }
    return has_time;
  }

  double draw_next(const Agent& agent, const Transition& row, Random& random) const {
    if (!state_.has_normal_errors(agent)) return state_.rule_of(agent).draw_next(row, random);
    const std::vector<State>& past = row.before.history->states;
    int opening = 0;
    while (is_missing(past[opening][agent.index] + past[opening + 1][agent.index])) ++opening;
    const int moment = state_.moment_of(row);
    const MoveKind kind = agent.kinds[moment];
    double move = random.normal() * std::sqrt(state_.variances(agent).of_move(
                                        kind, setting_.timeline.eccentricity(agent.index, moment)));
    if (kind < MoveKind::kRest)
      move += state_.rule_of(agent).move(row.before) + state_.term_move(agent, row);
    if (kind < MoveKind::kRepeat)
      move += state_.slip_move(agent, moment, moment - row.step + opening);
    return row.before.own() + setting_.spread() * move;
  }

  // A Metropolis–Hastings step from the fitted normal law, which linear rules always accept.
  static void draw_numbers(const Gap& gap, OpinionFactors& factors, Random& random) {
    factors.select(gap.agent, gap.trajectory, gap.first, gap.count);
    const OpinionFactors::Fit here = factors.fit();
    if (!here.is_usable()) return;
    const OpinionFactors::Vector before = factors.values();
    const OpinionFactors::Vector proposed = here.draw(random);
    factors.set_values(proposed);
    const OpinionFactors::Fit there = factors.refit(here);
    if (!accepts(there.log_density - here.log_density + there.log_proposal(before) -
                     here.log_proposal(proposed),
                 random))
      factors.set_values(before);
    factors.mark_changed();
  }

  // A Gibbs step on each.
  void draw_states(const Gap& gap, OpinionFactors& factors, Random& random) const {
    std::vector<double> logs(states().size());
    for (int k = 0; k < gap.count; ++k) {
      factors.select(gap.agent, gap.trajectory, gap.first + k, 1);
      for (int s = 0; s < logs.size(); ++s) {
        opinion(gap, k) = states()[s];
        logs[s] = factors.log_density();
      }
      opinion(gap, k) = states()[draw_index(logs, random)];
    }
    factors.mark_changed();
  }

  // A reversible jump (Green, 1995) between absence and a path. The path is proposed from the
  // normal law that is fitted at a fixed guess, or for states evenly.
  void switch_presence(const Gap& gap, OpinionFactors& factors, Random& random) const {
    const auto select = [&] { factors.select(gap.agent, gap.trajectory, gap.first, gap.count); };
    const auto set_path = [&](const std::vector<double>& path) {
      for (int k = 0; k < gap.count; ++k) opinion(gap, k) = path[k];
    };
    const bool was_there = is_there(gap);
    std::vector<double> path(gap.count);
    for (int k = 0; k < gap.count; ++k) path[k] = opinion(gap, k);
    const std::vector<double> absence(gap.count, kMissing);
    set_path(absence);
    select();
    double log_odds = presence_[gap.place].value - factors.log_density();

    set_to_guess(gap);
    select();
    if (is_discrete_) {
      for (double& state : path)
        state = was_there ? state : states()[random.below(states().size())];
      set_path(path);
      log_odds += gap.count * std::log(states().size());
    } else {
      const OpinionFactors::Fit fit = factors.fit();
      if (!fit.is_usable()) return set_path(path);
      set_path(path);
      if (!was_there) factors.set_values(fit.draw(random));
      log_odds -= fit.log_proposal(factors.values());
    }
    log_odds += factors.log_density();
    const bool switches = accepts(was_there ? -log_odds : log_odds, random);
    if (switches == was_there) set_path(absence);
    if (switches) factors.mark_changed();
  }

  ChainState& state_;
  const Setting& setting_;
  const std::vector<Gap>& gaps_;
  bool is_discrete_;
  std::vector<Parameter> presence_;  // By Gap::Place.
};

}  // namespace

void add_opinions(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<OpinionPaths>(state));
}

}  // namespace opinfer::posterior
