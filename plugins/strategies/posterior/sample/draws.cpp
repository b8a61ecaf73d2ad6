#include "sample/draws.hpp"

#include "evidence/rule_evidence.hpp"
#include "opinfer/mcmc/diagnostics.hpp"
#include "summary/description.hpp"

namespace opinfer::posterior {
namespace {

Draws traces_of(const std::vector<ChainDraws>& chains, int quantity) {
  std::size_t length = chains.front().traces[quantity].size();
  for (const ChainDraws& chain : chains) length = std::min(length, chain.traces[quantity].size());
  Draws draws;
  for (const ChainDraws& chain : chains)
    draws.emplace_back(chain.traces[quantity].begin(), chain.traces[quantity].begin() + length);
  return draws;
}

double greatest(const std::vector<double>& values) {
  return values.empty() ? 0 : std::ranges::max(values);
}

}  // namespace

void ChainDraws::add(Chain& chain) {
  batch_sums_.resize(chain.state.odds.size());
  for (int pair = 0; pair < batch_sums_.size(); ++pair) {
    for (const int end : {0, 1}) {
      batch_sums_[pair][end].positive += chain.state.odds[pair][end].positive;
      batch_sums_[pair][end].negative += chain.state.odds[pair][end].negative;
    }
  }
  ++in_batch_;
  if (iterations++ % thinning_ == 0) add_thinned(chain);
}

void ChainDraws::end_batch(const SearchSpace& space) {
  if (in_batch_ == 0) return;
  std::vector<float>& means = batch_means.emplace_back();
  for (const int pair : space.open_pairs) {
    for (const SignOdds sum : batch_sums_[pair]) means.push_back(sum.present() / in_batch_);
  }
  odds.resize(batch_sums_.size());
  for (int pair = 0; pair < odds.size(); ++pair) {
    for (const int end : {0, 1}) {
      const SignOdds sum = std::exchange(batch_sums_[pair][end], {});
      odds[pair][end].positive +=
          (sum.positive - in_batch_ * odds[pair][end].positive) / iterations;
      odds[pair][end].negative +=
          (sum.negative - in_batch_ * odds[pair][end].negative) / iterations;
    }
  }
  in_batch_ = 0;
}

void ChainDraws::add_thinned(Chain& chain) {
  ChainState& state = chain.state;
  traces.resize(2 + chain.parameters.size());
  traces[0].push_back(chain.log_density());
  double& edges = traces[1].emplace_back();
  for (int k = 0; k < chain.parameters.size(); ++k)
    traces[2 + k].push_back(chain.parameters[k]->value);
  const int count = traces[0].size();
  const auto average = [&](double& mean, double value) { mean += (value - mean) / count; };

  agents.resize(state.agents.size(), {Eigen::VectorXd::Zero(state.setting.variants.size()),
                                      Eigen::VectorXd::Zero(state.agents.front().personal.size())});
  for (Agent& agent : state.agents) {
    AgentMeans& means = agents[agent.index];
    edges += agent.links.size();
    means.variants += (as_vector(agent.variant_probabilities) - means.variants) / count;
    const bool is_normal = state.has_normal_errors(agent);
    for (int k = 0; k < agent.personal.size(); ++k)
      average(means.personal[k], is_normal && agent.personal[k].grade > 0 ? 1 : 0);
    average(means.log_level, agent.log_level);
    average(means.noise, is_normal ? std::hypot(std::exp(agent.log_level), state.floor_of(agent))
                                   : state.rule_of(agent).own_noise());
    average(means.repeats, is_normal && agent.size() > 0 ? 1 - agent.responds.mean() : 0);
    average(means.wild_answers, std::ranges::count(agent.roundings, kWildAnswer));
  }
  average(noise.process, state.typical_level * std::sqrt(1 - state.slip_share));
  average(noise.observation, state.typical_level * std::sqrt(state.slip_share));

  const std::vector<DisturbanceBelief> present = disturbances_in(state);
  if (count == 1) disturbances = present;
  effects.resize(present.size());
  for (int k = 0; k < present.size(); ++k) {
    average(disturbances[k].probability, present[k].probability);
    if (present[k].probability > 0) effects[k].push_back(present[k].effect);
  }

  // The length of the run is not known yet, so every other model goes when there are too many.
  if ((count - 1) % model_spacing_ != 0) return;
  if (models.size() == 2 * wanted_models_) {
    for (int k = 1; k < wanted_models_; ++k) models[k] = std::move(models[2 * k]);
    models.resize(wanted_models_);
    model_spacing_ *= 2;
  }
  models.push_back(model_in(state));
}

std::vector<double> edge_errors(const std::vector<ChainDraws>& chains) {
  std::size_t batches = chains.front().batch_means.size();
  for (const ChainDraws& chain : chains) batches = std::min(batches, chain.batch_means.size());
  std::vector<double> errors(chains.front().batch_means.front().size());
  Draws draws(chains.size(), std::vector<double>(batches));
  for (int edge = 0; edge < errors.size(); ++edge) {
    Range span{1, 0};
    for (int chain = 0; chain < chains.size(); ++chain) {
      for (int batch = 0; batch < batches; ++batch) {
        const double mean = draws[chain][batch] = chains[chain].batch_means[batch][edge];
        span = {std::min(span.low, mean), std::max(span.high, mean)};
      }
    }
    // No error is above half the span, and for most pairs that is too small to need more work.
    const double bound = (span.high - span.low) / 2;
    errors[edge] = bound < 1e-3 ? bound : std::min(monte_carlo_error(draws), bound);
  }
  return errors;
}

bool have_converged(const std::vector<ChainDraws>& chains, const Tuning& tuning) {
  for (int quantity = 0; quantity < chains.front().traces.size(); ++quantity) {
    if (!(r_hat(traces_of(chains, quantity)) <= tuning.r_hat)) return false;
  }
  return greatest(edge_errors(chains)) <= tuning.edge_error;
}

Diagnostics diagnose(const std::vector<ChainDraws>& chains, const Chain& any) {
  Diagnostics result{.effective_size = kUnlimited,
                     .edge_error = greatest(edge_errors(chains)),
                     .chains = static_cast<int>(chains.size()),
                     .iterations = chains.front().iterations};
  for (int k = 0; k < chains.front().traces.size(); ++k) {
    Draws draws = traces_of(chains, k);
    const MonitoredQuantity& quantity = result.quantities.emplace_back(
        MonitoredQuantity{k == 0   ? "log_density"
                          : k == 1 ? "edges"
                                   : any.parameters[k - 2]->name,
                          r_hat(draws), bulk_effective_size(draws), std::move(draws)});
    result.r_hat = std::max(result.r_hat, quantity.r_hat);
    result.effective_size = std::min(result.effective_size, quantity.effective_size);
  }
  const Tuning& tuning = any.state.setting.tuning;
  result.converged = result.r_hat <= tuning.r_hat && result.edge_error <= tuning.edge_error;
  return result;
}

}  // namespace opinfer::posterior
