#include "opinfer/io/csv.hpp"
#include "prediction/parts.hpp"

namespace opinfer::report {
namespace {

std::vector<std::pair<std::string_view, const Projection*>> scenarios_of(
    const Prediction& prediction) {
  if (!prediction.undisturbed) return {{"baseline", &prediction.projection}};
  return {{"baseline", &*prediction.undisturbed}, {"intervention", &prediction.projection}};
}

}  // namespace

std::string forecast_csv(const Prediction& prediction) {
  CsvWriter csv({"scenario", "step", "agent", "opinion", "low", "high"});
  for (const auto& [scenario, projection] : scenarios_of(prediction)) {
    const auto& [states, band] = projection->forecast;
    for (int t = 0; t < states.size(); ++t) {
      for (int i = 0; i < states[t].size(); ++i) {
        if (is_missing(states[t][i])) continue;
        csv.text(scenario).integer(t).text(prediction.names[i]).number(states[t][i]);
        csv.number(band ? band->low[t][i] : kMissing).number(band ? band->high[t][i] : kMissing);
        csv.end_row();
      }
    }
  }
  return csv.str();
}

std::string long_run_csv(const Prediction& prediction) {
  CsvWriter csv({"scenario", "agent", "start", "long_run", "cluster", "influence"});
  for (const auto& [scenario, projection] : scenarios_of(prediction)) {
    const State& start = projection->forecast.states.front();
    std::vector<double> cluster_of(start.size(), kMissing);
    for (int k = 0; k < projection->long_run.clusters.size(); ++k) {
      for (const int agent : projection->long_run.clusters[k].agents) cluster_of[agent] = k + 1;
    }
    for (int i = 0; i < start.size(); ++i) {
      if (is_missing(start[i])) continue;
      csv.text(scenario).text(prediction.names[i]).number(start[i]);
      csv.number(long_run_opinion(*projection, i)).number(cluster_of[i]);
      csv.number(projection->influence ? (*projection->influence)[i] : kMissing).end_row();
    }
  }
  return csv.str();
}

std::string outcome_csv(const Prediction& prediction) {
  CsvWriter csv({"scenario", "outcome", "steps", "period", "clusters", "mean_opinion",
                 "sampled_models", "agreeing_models"});
  for (const auto& [scenario, projection] : scenarios_of(prediction)) {
    const LongRun& run = projection->long_run;
    csv.text(scenario).text(name_of(run.outcome)).integer(run.steps);
    csv.number(run.period > 0 ? run.period : kMissing);
    csv.number(run.at_rest() ? run.clusters.size() : kMissing);
    csv.number(mean_long_run_opinion(*projection));
    csv.integer(projection->sampled_models).integer(projection->agreeing_models).end_row();
  }
  return csv.str();
}

}  // namespace opinfer::report
