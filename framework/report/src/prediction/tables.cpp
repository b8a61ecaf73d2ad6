#include "draw/raster.hpp"
#include "opinfer/io/csv.hpp"
#include "parts.hpp"

namespace opinfer::report {
namespace {

// A table whose rows start with the scenario, after the topic where there are several.
// `add_rows(prediction, projection, row)` calls `row()` to begin each.
template <typename AddRows>
std::string scenario_table(std::span<const Prediction> predictions,
                           const std::vector<std::string>& columns, const AddRows& add_rows) {
  const bool has_topics = !predictions.front().topic.empty();
  CsvWriter csv;
  if (has_topics) csv.text("topic");
  csv.text("scenario").row(columns);
  for (const Prediction& prediction : predictions) {
    const auto add = [&](std::string_view scenario, const Projection& projection) {
      add_rows(prediction, projection, [&]() -> CsvWriter& {
        return (has_topics ? csv.text(prediction.topic) : csv).text(scenario);
      });
    };
    add("baseline", prediction.undisturbed ? *prediction.undisturbed : prediction.projection);
    if (prediction.undisturbed) add("intervention", prediction.projection);
  }
  return csv.str();
}

}  // namespace

std::string forecast_csv(std::span<const Prediction> predictions) {
  const auto add_rows = [](const Prediction& prediction, const Projection& projection, auto row) {
    const std::vector<State>& states = projection.forecast.states;
    const std::optional<Band>& band = projection.forecast.band;
    for (int t = 0; t < states.size(); ++t) {
      for (int i = 0; i < states[t].size(); ++i) {
        if (is_missing(states[t][i])) continue;
        CsvWriter& csv = row().integer(t).text(prediction.names[i]).number(states[t][i]);
        csv.number(band ? band->low[t][i] : kMissing).number(band ? band->high[t][i] : kMissing);
        csv.end_row();
      }
    }
  };
  return scenario_table(predictions, {"step", "agent", "opinion", "low", "high"}, add_rows);
}

std::string state_probabilities_csv(std::span<const Prediction> predictions) {
  const auto add_rows = [](const Prediction& prediction, const Projection& projection, auto row) {
    const Forecast& forecast = projection.forecast;
    for (int t = 0; t < forecast.probabilities.size(); ++t) {
      for (int i = 0; i < prediction.names.size(); ++i) {
        for (int k = 0; k < forecast.levels.size() && !is_missing(forecast.states[t][i]); ++k) {
          CsvWriter& csv = row().integer(t).text(prediction.names[i]).number(forecast.levels[k]);
          csv.text(answer_text(prediction.answers, forecast.levels[k]));
          csv.number(forecast.probabilities[t][k][i]).end_row();
        }
      }
    }
  };
  return scenario_table(predictions, {"step", "agent", "opinion", "state", "probability"},
                        add_rows);
}

std::string long_run_csv(std::span<const Prediction> predictions) {
  const auto add_rows = [](const Prediction& prediction, const Projection& projection, auto row) {
    const State& start = projection.forecast.states.front();
    std::vector<double> cluster_of(start.size(), kMissing);
    for (int k = 0; k < projection.long_run.clusters.size(); ++k) {
      for (const int agent : projection.long_run.clusters[k].agents) cluster_of[agent] = k + 1;
    }
    for (int i = 0; i < start.size(); ++i) {
      if (is_missing(start[i])) continue;
      CsvWriter& csv = row().text(prediction.names[i]).number(start[i]);
      csv.number(long_run_opinion(projection, i)).number(cluster_of[i]);
      csv.number(projection.influence ? (*projection.influence)[i] : kMissing).end_row();
    }
  };
  return scenario_table(predictions, {"agent", "start", "long_run", "cluster", "influence"},
                        add_rows);
}

std::string outcome_csv(std::span<const Prediction> predictions) {
  const auto add_row = [](const Prediction&, const Projection& projection, auto row) {
    const LongRun& run = projection.long_run;
    CsvWriter& csv = row().text(name_of(run.outcome)).integer(run.steps);
    csv.number(run.period > 0 ? run.period : kMissing);
    csv.number(run.at_rest() ? run.clusters.size() : kMissing);
    csv.number(mean_long_run_opinion(projection));
    csv.integer(projection.sampled_models).integer(projection.agreeing_models).end_row();
  };
  return scenario_table(predictions,
                        {"outcome", "steps", "period", "clusters", "mean_opinion", "sampled_models",
                         "agreeing_models"},
                        add_row);
}

}  // namespace opinfer::report
