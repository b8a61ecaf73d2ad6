// A chain's state, and the draws of everything in it but the graph.

#include "sampler/chain.hpp"

#include <fmt/format.h>

#include "opinfer/core/error.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {

Chain::Chain(const Problem& problem, const SearchSpace& space, std::vector<int> signs,
             const NoiseStart& noise, std::shared_ptr<const Terms> terms, Random random)
    : context_(problem, space),
      space_(space),
      random_(random),
      is_mostly_exact_(noise.mostly_exact),
      signs_(std::move(signs)),
      doubts_(signs_.size()),
      scores_(problem.size()),
      variant_scores_(problem.size()),
      explanations_(problem.size()),
      graph_prior_(problem, space),
      noise_(problem, noise),
      disturbances_(problem, std::move(terms)) {
  for (int pair = 0; pair < signs_.size(); ++pair) {
    graph_prior_.change(space.pairs[pair], 0, signs_[pair]);
    odds_.push_back({signs_[pair] > 0 ? 1.0 : 0.0, signs_[pair] < 0 ? 1.0 : 0.0});
  }
  for (Learned* number : learned()) number->adopt(problem.request.population);
  for (RulePrior& prior : context_.priors.rules) prior.refresh();
  agents_.reserve(problem.size());
  for (int i = 0; i < problem.size(); ++i) {
    Links links;
    const std::vector<int>& pairs = space.agents[i].pairs;
    for (int place = 0; place < pairs.size(); ++place) set_link(links, place, signs_[pairs[place]]);
    agents_.emplace_back(context_, i, std::move(links));
  }
  rescore();
}

Eigen::VectorXd Chain::outside_moves(int agent) const {
  Eigen::VectorXd moves = disturbances_.moves(agent);
  const std::span<const double> overshoots = noise_.overshoots(agent);
  for (int row = 0; row < overshoots.size(); ++row) moves[row] -= overshoots[row];
  return moves;
}

std::vector<Learned*> Chain::learned() {
  std::vector<Learned*> list;
  context_.priors.list_learned(list);
  graph_prior_.list_learned(list);
  noise_.list_learned(list);
  disturbances_.list_learned(list);
  return list;
}

void Chain::rescore() {
  for (int i = 0; i < agents_.size(); ++i) {
    Whitening whitening = disturbances_.whitening(i, noise_);
    whitening.add_to_moves(noise_.overshoots(i));
    agents_[i].set_hears_unseen(disturbances_.hears_unseen(i));
    agents_[i].set_noise(std::move(whitening), noise_.level(i), outside_moves(i));
    scores_[i] = agents_[i].score(agents_[i].links());
  }
}

void Chain::drop_if_idle(int turn) {
  const std::vector<int> acting = disturbances_.acting_terms();
  if (acting.empty()) return;
  const int term = acting[turn % acting.size()];
  const double with_term = log_posterior();
  const Eigen::VectorXd coefficients = disturbances_.switch_off(term);
  rescore();
  if (log_posterior() > with_term) return;
  disturbances_.switch_on(term, coefficients);
  rescore();
}

void Chain::warm_up(double noise_floor) {
  constexpr int kHeldRounds = 6;
  constexpr int kFreeRounds = 6;
  if (!disturbances_.hold_on(kHeldRounds, random_)) return;
  rescore();
  for (int round = 0; round < kHeldRounds + kFreeRounds; ++round) {
    if (context_.problem.should_stop()) return;
    refresh(noise_floor, false);
  }
}

// Metropolis steps with the agents' rules and parameters integrated out, which mixes far better
// than conditioning on them.
void Chain::learn_rule_priors() {
  const std::vector<Variant>& all = variants();
  std::vector<std::vector<double>> proposed;
  for (int rule = 0; rule < context_.priors.rules.size(); ++rule) {
    RulePrior& prior = context_.priors.rules[rule];
    for (Learned& learned : prior.learned()) {
      double value = learned.value;
      double current = learned.log_prior(value);
      const bool accepted =
          metropolis(value, current, 2 * learned.deviation, random_, [&](double at) {
            double log_density = learned.log_prior(at);
            if (log_density == kImpossible) return log_density;
            learned.value = at;
            prior.refresh();
            proposed = variant_scores_;
            for (int i = 0; i < agents_.size(); ++i) {
              const Links& links = agents_[i].links();
              bool changed = false;
              for (int variant = 0; variant < all.size(); ++variant) {
                constexpr double kOutOfReach = 200;
                if (all[variant].rule != rule || !(proposed[i][variant] > scores_[i] - kOutOfReach))
                  continue;
                proposed[i][variant] =
                    agents_[i].variant_score(variant, links, has_negative(links), kImpossible);
                changed = true;
              }
              if (changed)
                log_density += log_sum_exp(proposed[i]) - log_sum_exp(variant_scores_[i]);
            }
            return log_density;
          });
      if (accepted) variant_scores_.swap(proposed);
      learned.value = value;
      prior.refresh();
    }
  }
}

void Chain::draw_explanations() {
  for (int i = 0; i < agents_.size(); ++i) {
    const int drawn = draw_index(variant_scores_[i], random_);
    if (variant_scores_[i][drawn] == kImpossible) {
      throw InputError(
          fmt::format("no candidate rule can be fitted to '{}'; add a rule with --rules",
                      context_.problem.request.data.agents[i]));
    }
    // On exact data a variant goes from hopeless to sure with one edge, and rounds are few.
    if (!is_mostly_exact_)
      agents_[i].attention().draw(variants(), variant_scores_[i], drawn, random_);
    explanations_[i] = agents_[i].explain(drawn, &random_).value();
    const std::span<const double> overshoots = noise_.overshoots(i);
    for (int row = 0; row < overshoots.size(); ++row)
      explanations_[i].errors[row] += overshoots[row];
    context_.work += 2000 + 40 * explanations_[i].errors.size() * (agents_[i].links().size() + 8);
  }
}

void Chain::refresh(double noise_floor, bool learn_density) {
  for (int i = 0; i < agents_.size(); ++i) variant_scores_[i] = agents_[i].variant_scores();
  context_.sampled.update(agents_, variant_scores_, noise_floor, !learn_density, random_);
  learn_rule_priors();
  draw_explanations();
  // A sampled rule that lost its share before its numbers were fitted would never win it back.
  if (learn_density || !context_.problem.capabilities.any_sampled()) {
    std::vector<int> drawn(agents_.size());
    std::ranges::transform(explanations_, drawn.begin(), &Explanation::variant);
    context_.priors.draw_shares(context_.problem.capabilities, drawn, random_);
  }
  if (learn_density) graph_prior_.update(random_);
  if (!context_.problem.is_discrete()) {
    context_.work += disturbances_.update(explanations_, noise_, !learn_density, random_);
    noise_.update(explanations_, variants(), disturbances_.sensitivities(), noise_floor, random_);
  }
  rescore();
}

double Chain::log_posterior() {
  double sum = noise_.log_normaliser() + graph_prior_.log_prior();
  for (int i = 0; i < agents_.size(); ++i) {
    sum += scores_[i] - (agents_[i].log_determinant() - noise_.whitening(i).log_determinant()) / 2;
  }
  return sum;
}

}  // namespace opinfer::posterior
