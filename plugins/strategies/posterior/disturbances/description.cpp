// The state of the disturbances, as the results give it.

#include <algorithm>
#include <numeric>

#include "disturbances/disturbances.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

// Features that are not opinions have coefficients in spreads.
double data_unit_of(const SharedTerm& term, double spread) {
  const bool adds_directly = term.kind == Disturbance::Kind::kTrend ||
                             term.kind == Disturbance::Kind::kInput ||
                             term.kind == Disturbance::Kind::kShock;
  return adds_directly ? spread : 1;
}

bool is_about(const DisturbanceBelief& belief, const SharedTerm& term) {
  return belief.kind == term.kind && belief.input == term.input && belief.lead == term.lead;
}

double value_on(const std::vector<EffectValue>& values, int column, int row) {
  const auto found = std::ranges::find_if(values, [&](const EffectValue& value) {
    return value.column == column && row >= value.first_row && row < value.first_row + value.rows;
  });
  return found == values.end() ? 0 : found->value;
}

}  // namespace

std::vector<DisturbanceBelief> Disturbances::beliefs() const {
  std::vector<DisturbanceBelief> result;
  if (!terms_) return result;
  for (int k = 0; k < shared_.size(); ++k) {
    const SharedTerm& term = terms_->shared[k];
    if (result.empty() || !is_about(result.back(), term)) {
      result.push_back({term.kind, term.input, term.lead});
    }
    DisturbanceBelief& belief = result.back();
    double mean = term.has_series() ? 0 : shared_[k].mean;
    if (shared_[k].acts) {
      belief.probability = 1;
      mean = 0;
      for (const Agent& agent : agents_) mean += agent.coefficients[k] / agents_.size();
    }
    // A shock and its reach may both change sign.
    if (term.kind == Disturbance::Kind::kShock) mean = std::abs(mean);
    belief.effect += mean * data_unit_of(term, problem_.data_scale.spread);
  }
  for (int k = 0; k < terms_->personal.size(); ++k) {
    const PersonalTerm& term = terms_->personal[k];
    DisturbanceBelief& belief = result.emplace_back(DisturbanceBelief{term.kind});
    for (const Agent& agent : agents_) {
      if (agent.personal[k].grade > 0) belief.probability = 1;
      belief.effect +=
          value_on(agent.personal[k].values, term.effects[0].column, 0) / agents_.size();
    }
  }
  return result;
}

std::vector<double> Disturbances::personal_switches() const {
  std::vector<double> switches;
  for (int k = 0; terms_ && k < terms_->personal.size(); ++k) {
    for (const Agent& agent : agents_) switches.push_back(agent.personal[k].grade > 0 ? 1 : 0);
  }
  return switches;
}

void Disturbances::keep_probable(const std::vector<DisturbanceBelief>& beliefs,
                                 const std::vector<double>& personal) {
  for (int k = 0; k < shared_.size(); ++k) {
    const SharedTerm& term = terms_->shared[k];
    const bool probable = std::ranges::any_of(beliefs, [&](const DisturbanceBelief& belief) {
      return is_about(belief, term) && belief.probability > 0.5;
    });
    shared_[k].acts = probable && (shared_[k].acts || !term.has_series());
  }
  for (int place = 0; place < personal.size(); ++place) {
    if (personal[place] > 0.5) continue;
    agents_[place % agents_.size()].personal[place / agents_.size()] = {};
  }
}

std::vector<double> Disturbances::opening_sources() const {
  std::vector<double> places;
  double total = 0;
  for (int k = 0; k < shared_.size(); ++k) {
    if (!shared_[k].acts || terms_->shared[k].kind != Disturbance::Kind::kSource) continue;
    double pull = 0;
    for (const Agent& agent : agents_) pull += agent.coefficients[k];
    total += pull;
    places.resize(terms_->opening_means.size());
    for (int trajectory = 0; trajectory < places.size(); ++trajectory) {
      const int first = terms_->first_steps[trajectory];
      const bool has_steps = first < terms_->first_steps[trajectory + 1];
      places[trajectory] += has_steps ? pull * shared_[k].series[first] : kMissing;
    }
  }
  if (!(total > 0)) return {};
  as_vector(places) /= total;
  return places;
}

std::vector<Disturbance> Disturbances::model() const {
  std::vector<Disturbance> result;
  if (!terms_) return result;
  const double spread = problem_.data_scale.spread;
  const std::vector<double>& means = terms_->opening_means;
  for (int k = 0; k < shared_.size(); ++k) {
    const SharedTerm& term = terms_->shared[k];
    if (!shared_[k].acts) continue;
    Disturbance& out = result.emplace_back(Disturbance{.kind = term.kind});
    out.input = term.input;
    out.lead = term.lead;
    for (const Agent& agent : agents_) {
      out.coefficients.push_back(agent.coefficients[k] * data_unit_of(term, spread));
    }
    if (!term.has_series()) continue;
    const bool is_source = term.kind == Disturbance::Kind::kSource;
    for (int trajectory = 0; trajectory < means.size(); ++trajectory) {
      std::vector<double>& series = out.unseen.emplace_back();
      for (int t = terms_->first_steps[trajectory]; t < terms_->first_steps[trajectory + 1]; ++t) {
        const double value = shared_[k].series[t];
        series.push_back(is_source ? means[trajectory] + spread * value : value);
      }
    }
    out.law = shared_[k].law;
    if (!is_source) continue;
    out.law.centre = std::accumulate(means.begin(), means.end(), 0.0) / means.size();
    out.law.starts_at_group = true;
    out.law.deviation *= spread;
    out.law.step *= spread;
  }

  for (int k = 0; k < terms_->personal.size(); ++k) {
    const PersonalTerm& term = terms_->personal[k];
    Disturbance out{.kind = term.kind, .coefficients = std::vector<double>(agents_.size())};
    for (int i = 0; i < agents_.size(); ++i) {
      const Personal& personal = agents_[i].personal[k];
      if (personal.values.empty()) continue;
      out.coefficients[i] = std::max(value_on(personal.values, term.effects[0].column, 0),
                                     kPersonalStrengths[personal.grade] / 10);
    }
    if (std::ranges::max(out.coefficients) == 0) continue;
    if (term.kind == Disturbance::Kind::kLevel) place_levels(k, out);
    result.push_back(std::move(out));
  }
  return result;
}

// The level is where the term's move vanishes.
void Disturbances::place_levels(int term, Disturbance& level) const {
  for (int trajectory = 0; trajectory < terms_->opening_means.size(); ++trajectory) {
    State& places = level.unseen.emplace_back(problem_.filled.trajectories[trajectory].anchors());
    std::ranges::replace_if(places, is_missing, terms_->opening_means[trajectory]);
  }
  level.law.deviation =
      terms_->personal[term].effects.back().deviation * problem_.data_scale.spread;
  for (int i = 0; i < agents_.size(); ++i) {
    if (level.coefficients[i] == 0) continue;
    const Eigen::VectorXd moves = personal_moves(i, term) * problem_.data_scale.spread;
    const std::vector<Transition>& rows = problem_.agents[i].transitions;
    for (int row = 0; row < rows.size(); ++row) {
      level.unseen[rows[row].trajectory][i] =
          rows[row].before.own() + moves[row] / level.coefficients[i];
    }
  }
}

}  // namespace opinfer::posterior
