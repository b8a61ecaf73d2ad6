#include "findings_json.hpp"

#include <algorithm>

#include "opinfer/io/findings.hpp"
#include "text/strings.hpp"
#include "variables_json.hpp"

namespace opinfer::io {
namespace {

// Of a Disturbance or a DisturbanceBelief.
JsonObject json_kind(const auto& disturbance, const Variables& variables) {
  JsonObject object;
  object.add("kind", json_text(disturbance_name(disturbance.kind)));
  if (disturbance.kind == Disturbance::Kind::kInput) {
    object.add("input", json_text(variables.input_name(disturbance.input)))
        .add("lead", json_integer(disturbance.lead));
  }
  return object;
}

// An input that the file has not listed is added to the list.
template <typename Result>
Result read_kind(const JsonValue& value, std::vector<std::string>& inputs) {
  Result result;
  try {
    result.kind = parse_disturbance(printable(value["kind"].text()));
  } catch (const InputError& error) {
    value.fail(fmt::format("has no known kind ({})", error.what()));
  }
  if (result.kind != Disturbance::Kind::kInput) return result;
  const std::string& name = value["input"].text();
  result.input = std::ranges::find(inputs, name) - inputs.begin();
  if (result.input == inputs.size()) inputs.push_back(name);
  if (const auto lead = value.find("lead")) result.lead = lead->integer(0, 1);
  return result;
}

std::string json_term(const Disturbance& term, const Variables& variables) {
  JsonObject object = json_kind(term, variables);
  if (term.law != SeriesLaw{}) {
    object.add("law", JsonObject()
                          .add("centre", json_number(term.law.centre))
                          .add("deviation", json_number(term.law.deviation))
                          .add("persistence", json_number(term.law.persistence))
                          .add("step", json_number(term.law.step))
                          .add("starts_at_group", json_flag(term.law.starts_at_group))
                          .str());
  }
  object.add("coefficients", json_numbers(term.coefficients));
  if (!term.unseen.empty()) object.add("unseen", json_array(term.unseen, json_numbers));
  return object.str();
}

SeriesLaw read_series_law(const JsonValue& value) {
  const auto field = [&](const char* key, double otherwise) {
    return read_optional(value, key, &JsonValue::finite).value_or(otherwise);
  };
  const SeriesLaw law{field("centre", 0), field("deviation", 0), field("persistence", 1),
                      field("step", 0),
                      read_optional(value, "starts_at_group", &JsonValue::flag).value_or(false)};
  if (law.deviation < 0 || law.step < 0) value.fail("has a negative standard deviation");
  return law;
}

std::vector<Disturbance> read_terms(const JsonValue& list, StoredModel& stored) {
  return read_each(list.items(), [&](const JsonValue& value) {
    auto term = read_kind<Disturbance>(value, stored.variables.inputs);
    term.coefficients =
        read_each(value["coefficients"].items(stored.estimate.model.size()), &JsonValue::finite);
    term.unseen = read_each(value.items_of("unseen"), read_numbers);
    term.law = read_optional(value, "law", read_series_law).value_or(SeriesLaw{});
    return term;
  });
}

// Where the user's units are not the model's, both are written, so that nothing is rounded.
std::string json_belief(const DisturbanceBelief& belief, const Variables& variables) {
  const DisturbanceBelief shown = in_user_units(belief, variables);
  JsonObject object = json_kind(belief, variables);
  object.add("probability", json_number(belief.probability))
      .add("effect", json_number(shown.effect))
      .add("interval", json_range(shown.interval));
  if (shown != belief) {
    object.add("scaled_effect", json_number(belief.effect))
        .add("scaled_interval", json_range(belief.interval));
  }
  return object.str();
}

DisturbanceBelief read_belief(const JsonValue& value, std::vector<std::string>& inputs) {
  auto belief = read_kind<DisturbanceBelief>(value, inputs);
  const bool scaled = value.find("scaled_effect").has_value();
  belief.probability = read_probability(value["probability"]);
  belief.effect = value[scaled ? "scaled_effect" : "effect"].number();
  belief.interval = read_range(value[scaled ? "scaled_interval" : "interval"]);
  return belief;
}

std::string json_influence(const InfluenceVerdict& influence) {
  return JsonObject()
      .add("p_value", json_number(influence.p_value))
      .add("finding", json_text(finding_name(influence.finding)))
      .add("sentence", json_text(verdict(influence)))
      .add("method", json_text(influence.method))
      .add("resamples", json_integer(influence.resamples))
      .str();
}

InfluenceVerdict read_influence(const JsonValue& value) {
  using enum InfluenceVerdict::Finding;
  for (const auto finding : {kNone, kNetwork, kGroupMean, kSourceOrMean}) {
    if (value["finding"].text() != finding_name(finding)) continue;
    return {read_probability(value["p_value"]), finding, value["method"].text(),
            read_count(value["resamples"])};
  }
  value["finding"].fail("must be none, network, group_mean or source_or_mean");
}

std::string json_record(const RecordModel& record) {
  return JsonObject()
      .add("answers", json_answers(record.answers))
      .add("found", json_flag(record.found))
      .add("heaps", json_numbers(record.heaps))
      .add("unchanged", json_number(record.unchanged))
      .str();
}

RecordModel read_record(const JsonValue& value) {
  return {read_answers(value["answers"]), value["found"].flag(),
          read_each(value.items_of("heaps"), &JsonValue::finite),
          read_probability(value["unchanged"])};
}

std::string json_population(const PopulationBelief& belief) {
  const auto write = [](const NormalLaw& law) {
    return JsonObject()
        .add("mean", json_number(law.mean))
        .add("deviation", json_number(law.deviation))
        .str();
  };
  return JsonObject()
      .add("prior", write(belief.prior))
      .add("posterior", write(belief.posterior))
      .str();
}

PopulationBelief read_population(const JsonValue& value) {
  const auto read = [](const JsonValue& law) {
    return NormalLaw{law["mean"].number(), law["deviation"].number()};
  };
  return {read(value["prior"]), read(value["posterior"])};
}

}  // namespace

void add_findings(JsonObject& file, const StoredModel& stored) {
  const Estimate& estimate = stored.estimate;
  if (estimate.influence) file.add("influence", json_influence(*estimate.influence));
  if (estimate.mutual_share) file.add("mutual_share", json_number(*estimate.mutual_share));
  if (!estimate.movement.empty()) file.add("movement", json_map(estimate.movement, json_number));
  if (!estimate.disturbances.empty()) {
    const auto write = [&](const auto& belief) { return json_belief(belief, stored.variables); };
    file.add("disturbances", json_array(estimate.disturbances, write, kItemPerLine));
  }
  if (estimate.record) file.add("record", json_record(*estimate.record));
  if (!estimate.population.empty()) {
    file.add("population", json_map(estimate.population, json_population));
  }
}

void add_disturbance_terms(JsonObject& file, const StoredModel& stored) {
  const Estimate& estimate = stored.estimate;
  const auto write = [&](const Model& model) {
    const auto write_term = [&](const auto& term) { return json_term(term, stored.variables); };
    return json_array(model.disturbances, write_term, kItemPerLine);
  };
  const auto is_disturbed = [](const Model& model) { return !model.disturbances.empty(); };
  if (is_disturbed(estimate.model)) file.add("disturbance_terms", write(estimate.model));
  if (std::ranges::any_of(estimate.samples, is_disturbed)) {
    file.add("sample_disturbance_terms", json_array(estimate.samples, write, kItemPerLine));
  }
}

void read_findings(const JsonValue& file, StoredModel& stored) {
  Estimate& estimate = stored.estimate;
  estimate.influence = read_optional(file, "influence", read_influence);
  estimate.mutual_share = read_optional(file, "mutual_share", read_probability);
  estimate.movement = read_each(file.members_of("movement"), &JsonValue::number);
  estimate.disturbances = read_each(file.items_of("disturbances"), [&](const JsonValue& value) {
    return read_belief(value, stored.variables.inputs);
  });
  estimate.record = read_optional(file, "record", read_record);
  estimate.population = read_each(file.members_of("population"), read_population);
  if (const auto terms = file.find("disturbance_terms")) {
    estimate.model.disturbances = read_terms(*terms, stored);
  }
  if (const auto by_sample = file.find("sample_disturbance_terms")) {
    auto sample = estimate.samples.begin();
    for (const JsonValue& terms : by_sample->items(estimate.samples.size())) {
      sample++->disturbances = read_terms(terms, stored);
    }
  }
}

}  // namespace opinfer::io
