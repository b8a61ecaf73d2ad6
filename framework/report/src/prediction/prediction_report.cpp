#include "opinfer/report/prediction_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "draw/axis.hpp"
#include "draw/page.hpp"
#include "draw/raster.hpp"
#include "draw/words.hpp"
#include "opinfer/core/check.hpp"
#include "opinfer/io/output.hpp"
#include "parts.hpp"

namespace opinfer {
namespace report {

std::vector<int> by_influence(const Projection& projection) {
  const State& start = projection.forecast.states.front();
  std::vector<int> agents;
  for (int i = 0; i < start.size(); ++i) {
    if (!is_missing(start[i])) agents.push_back(i);
  }
  if (const auto& influence = projection.influence) {
    // Rounded, so that equals stay in the order of the data.
    std::ranges::stable_sort(agents, std::greater(),
                             [&](int i) { return std::round(1e6 * std::abs((*influence)[i])); });
  }
  return agents;
}

double long_run_opinion(const Projection& projection, int agent) {
  return projection.long_run.at_rest() ? projection.long_run.opinions[agent] : kMissing;
}

double mean_long_run_opinion(const Projection& projection) {
  const std::vector<double> opinions = sorted_finite(projection.long_run.opinions);
  double mean = opinions.empty() ? kMissing : 0;
  for (const double opinion : opinions) mean += opinion / opinions.size();
  return mean;
}

}  // namespace report

const std::vector<std::string>& prediction_files() {
  static const std::vector<std::string> kFiles = {"forecast.csv", "long_run.csv", "outcome.csv",
                                                  "prediction.html", "state_probabilities.csv"};
  return kFiles;
}

std::string describe_intervention(const Prediction& prediction) {
  const Scenario& scenario = prediction.request.scenario;
  std::vector<std::string> parts;
  parts.reserve(scenario.held.size() + scenario.cut.size());
  for (const auto& [agent, opinion] : scenario.held) {
    const std::string value = prediction.answers.labels.empty()
                                  ? fmt::format("{}", opinion)
                                  : report::answer_text(prediction.answers, opinion);
    parts.push_back(fmt::format("{} is held at {}", prediction.names[agent], value));
  }
  for (const auto& [source, target] : scenario.cut) {
    parts.push_back(
        fmt::format("{} no longer sees {}", prediction.names[target], prediction.names[source]));
  }
  return report::joined(parts, "; ");
}

std::vector<std::string> describe_outcome(const Prediction& prediction) {
  const auto sentence_on = [](const Projection& projection) {
    std::string sentence = describe(projection.long_run);
    if (projection.sampled_models > 0) {
      sentence += fmt::format(" Of {} sampled models, {} end in the same way.",
                              projection.sampled_models, projection.agreeing_models);
    }
    return sentence;
  };
  const Projection& projection = prediction.projection;
  std::vector<std::string> lines = {sentence_on(projection)};
  if (prediction.undisturbed && projection.long_run.outcome != Outcome::kChance) {
    lines = {"Baseline: " + sentence_on(*prediction.undisturbed),
             "With the intervention: " + lines[0]};
    const double before = report::mean_long_run_opinion(*prediction.undisturbed);
    const double after = report::mean_long_run_opinion(projection);
    if (!is_missing(after - before)) {
      lines.push_back(
          fmt::format("The mean long-run opinion goes from {:.6g} to {:.6g}.", before, after));
    }
  }
  if (projection.long_run.at_rest() && !projection.influence) {
    lines.emplace_back(
        "Influence is not given: after a small nudge the group would not settle again, or the "
        "group "
        "is too large to nudge each agent in turn.");
  }
  if (!prediction.disturbances.empty()) lines.push_back(describe_disturbances(prediction));
  return lines;
}

std::vector<std::vector<std::string>> prediction_rows(const Prediction& prediction) {
  const Projection& projection = prediction.projection;
  const std::vector<State>& states = projection.forecast.states;
  const std::optional<Band>& band = projection.forecast.band;
  const std::vector<State> certainty = report::certainty_of(projection.forecast);
  const bool at_rest = projection.long_run.at_rest();
  const bool compared =
      at_rest && prediction.undisturbed && prediction.undisturbed->long_run.at_rest();
  std::vector<report::Row> rows = {{"agent", "start", fmt::format("step {}", states.size() - 1)}};
  if (band) rows[0].push_back(fmt::format("{:g}% band", 100 * prediction.request.forecast.level));
  if (!certainty.empty()) rows[0].emplace_back("probability");
  if (at_rest) rows[0].emplace_back("long run");
  if (projection.influence) rows[0].emplace_back("influence");
  // Without a long run on both sides, the ends of the forecasts are compared.
  const State* baseline = nullptr;
  if (prediction.undisturbed) {
    const std::vector<State>& undisturbed = prediction.undisturbed->forecast.states;
    baseline = compared ? &prediction.undisturbed->long_run.opinions : &undisturbed.back();
    rows[0].push_back(compared ? "baseline long run"
                               : fmt::format("baseline step {}", undisturbed.size() - 1));
  }

  const auto opinion = [&](double value) {
    return report::answer_text(certainty.empty() ? AnswerScale{} : prediction.answers, value);
  };
  for (const int i : report::by_influence(projection)) {
    report::Row row = {prediction.names[i], opinion(states.front()[i]), opinion(states.back()[i])};
    if (band) {
      row.push_back(
          fmt::format("{} to {}", opinion(band->low.back()[i]), opinion(band->high.back()[i])));
    }
    if (!certainty.empty()) row.push_back(fmt::format("{:.2f}", certainty.back()[i]));
    if (at_rest) row.push_back(opinion(projection.long_run.opinions[i]));

    if (projection.influence) {
      // Adding zero turns a rounded -0 into 0.
      row.push_back(
          fmt::format("{:.4f}", std::round(1e4 * (*projection.influence)[i]) / 1e4 + 0.0));
    }
    if (baseline != nullptr)
      row.push_back(is_missing((*baseline)[i]) ? "absent" : opinion((*baseline)[i]));
    rows.push_back(std::move(row));
  }
  return rows;
}

ByName<std::string> prediction_tables(std::span<const Prediction> predictions) {
  ByName<std::string> tables = {{"forecast.csv", report::forecast_csv(predictions)},
                                {"long_run.csv", report::long_run_csv(predictions)},
                                {"outcome.csv", report::outcome_csv(predictions)}};
  if (!predictions.front().projection.forecast.levels.empty()) {
    tables["state_probabilities.csv"] = report::state_probabilities_csv(predictions);
  }
  return tables;
}

void write_prediction(const std::filesystem::path& folder, const Prediction& prediction,
                      const std::vector<State>& history) {
  write_predictions(folder, {&prediction, 1}, {&history, 1});
}

void write_predictions(const std::filesystem::path& folder, std::span<const Prediction> predictions,
                       std::span<const std::vector<State>> histories) {
  OPINFER_CHECK(!predictions.empty() && predictions.size() == histories.size());
  report::Page page("Prediction");
  page.facts({{"Intervention", describe_intervention(predictions.front())}});
  for (int k = 0; k < predictions.size(); ++k) {
    const Prediction& prediction = predictions[k];
    const auto add = [&](std::optional<report::Figure> figure) {
      if (figure && k > 0) figure->name += fmt::format("_{}", k + 1);
      page.figure(figure);
    };
    if (!prediction.topic.empty()) page.heading(prediction.topic);
    for (const std::string& line : describe_outcome(prediction)) page.paragraph(line);
    add(report::forecast_figure(prediction, histories[k]));
    add(report::influence_figure(prediction));
    page.table("Agents", prediction_rows(prediction), "long_run.csv");
  }

  const ByName<std::string> tables = prediction_tables(predictions);
  for (const auto& [name, table] : tables) write_file(folder / name, table);
  if (std::error_code ignored; !tables.contains("state_probabilities.csv")) {
    std::filesystem::remove(folder / "state_probabilities.csv", ignored);
  }
  page.write(folder / "prediction.html");
}

}  // namespace opinfer
