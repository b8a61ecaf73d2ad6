#pragma once

#include <vector>

#include "opinfer/experiment/configuration.hpp"
#include "opinfer/io/future_inputs.hpp"
#include "opinfer/io/stored_model.hpp"

namespace opinfer::cli {

// What the user says of the inputs from the start of a forecast on.
class FutureInputs {
 public:
  // Throws InputError for an unknown input or agent, or a malformed table.
  FutureInputs(const Configuration& configuration, const StoredModel& stored);

  // Writes them into a trajectory whose last state is the start.
  void apply(Trajectory& trajectory) const;
  // The names of the inputs on which the user said nothing.
  std::vector<std::string> unstated() const;

  std::vector<Warning> warnings;  // On the table.

 private:
  const StoredModel& stored_;
  std::vector<InputValue> values_;
};

// Where a setting was given, for messages: its flag, or its file and line.
std::string place_of(const Configuration& configuration, const std::string& path);

// The index of `name`, or an InputError that starts with `place`.
int index_named(const std::string& name, const std::vector<std::string>& names,
                std::string_view what, std::string_view place);

}  // namespace opinfer::cli
