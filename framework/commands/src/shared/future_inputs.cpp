#include "future_inputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "opinfer/core/error.hpp"
#include "opinfer/io/csv.hpp"

namespace opinfer::cli {
namespace {

double input_value(const std::string& text, std::string_view place) {
  const std::optional<double> value = parse_number(text);
  if (value && std::abs(*value) <= 1e50) return *value;
  throw InputError(
      fmt::format("{}: '{}' is no value of an input; write a number, with a decimal point", place,
                  printable(text)));
}

}  // namespace

std::string place_of(const Configuration& configuration, const std::string& path) {
  const auto found = configuration.places.find(path);
  return found == configuration.places.end() ? path : found->second;
}

int index_named(const std::string& name, const std::vector<std::string>& names,
                std::string_view what, std::string_view place) {
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return static_cast<int>(found - names.begin());
  throw InputError(
      fmt::format("{}: the model has no {} '{}'; {}", place, what, printable(name),
                  names.empty() ? "it was learned without any" : suggest(name, names)));
}

FutureInputs::FutureInputs(const Configuration& configuration, const StoredModel& stored)
    : stored_(stored) {
  const PredictOptions& options = configuration.predict;
  if (!options.inputs.empty()) {
    values_ = read_future_inputs(options.inputs, stored.estimate.model.names,
                                 stored.variables.inputs, warnings);
  }
  std::erase_if(values_, [&](const InputValue& one) { return one.step > options.steps; });
  // Within a step, a value for one agent overrides that for everybody.
  std::ranges::stable_sort(values_, {}, [](const InputValue& one) { return one.agent >= 0; });
  for (const auto& [name, text] : options.held_inputs) {
    const std::string place = place_of(configuration, "predict.hold_input." + name);
    const int input = index_named(name, stored.variables.inputs, "input", place);
    if (std::ranges::count(values_, input, &InputValue::input) > 0) {
      throw InputError(fmt::format("{}: '{}' is also in {}; keep one", place, printable(name),
                                   options.inputs.string()));
    }
    values_.push_back({.input = input, .value = input_value(text, place)});
  }
}

void FutureInputs::apply(Trajectory& trajectory) const {
  const int start = static_cast<int>(trajectory.states.size()) - 1;
  const State unknown(stored_.estimate.model.size(), kMissing);
  trajectory.inputs.resize(stored_.variables.inputs.size());
  std::vector<bool> replaced(trajectory.inputs.size());
  for (const InputValue& one : values_) {
    std::vector<State>& input = trajectory.inputs[one.input];
    // The user's future takes the place of any that the data had.
    if (!replaced[one.input]) input.resize(start + 1, unknown);
    replaced[one.input] = true;
    if (input.size() <= start + one.step) input.resize(start + one.step + 1, unknown);
    State& row = input[start + one.step];
    if (one.agent < 0) {
      std::ranges::fill(row, one.value);
    } else {
      row[one.agent] = one.value;
    }
  }
}

std::vector<std::string> FutureInputs::unstated() const {
  std::vector<std::string> names;
  for (int k = 0; k < stored_.variables.inputs.size(); ++k) {
    if (std::ranges::count(values_, k, &InputValue::input) > 0) continue;
    names.push_back(printable(stored_.variables.inputs[k]));
  }
  return names;
}

}  // namespace opinfer::cli
