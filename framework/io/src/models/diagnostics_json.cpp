#include "diagnostics_json.hpp"

#include <algorithm>
#include <limits>

#include "opinfer/io/findings.hpp"

namespace opinfer::io {
namespace {

// JSON has no infinity, and its null would pass a test such as `r_hat <= 1.05` in jq or JavaScript.
constexpr double kUnlimitedRHat = std::numeric_limits<double>::max();

std::string json_r_hat(double r_hat) {
  return json_number(r_hat < kUnlimitedRHat ? r_hat : kUnlimitedRHat);
}

double read_r_hat(const JsonValue& value) {
  return value.number() < kUnlimitedRHat ? value.number() : kUnlimited;
}

std::string json_quantity(const MonitoredQuantity& quantity) {
  return JsonObject()
      .add("name", json_text(quantity.name))
      .add("r_hat", json_r_hat(quantity.r_hat))
      .add("effective_size", json_number(quantity.effective_size))
      .str();
}

MonitoredQuantity read_quantity(const JsonValue& value) {
  return {value["name"].text(), read_r_hat(value["r_hat"]), value["effective_size"].number()};
}

}  // namespace

void add_diagnostics(JsonObject& file, const StoredModel& stored) {
  if (!stored.estimate.diagnostics) return;
  const Diagnostics& diagnostics = *stored.estimate.diagnostics;
  file.add("diagnostics",
           JsonObject()
               .add("r_hat", json_r_hat(diagnostics.r_hat))
               .add("effective_size", json_number(diagnostics.effective_size))
               .add("converged", json_flag(diagnostics.converged))
               .add("edge_error", json_number(diagnostics.edge_error))
               .add("chains", json_integer(diagnostics.chains))
               .add("warm_up", json_integer(diagnostics.warm_up))
               .add("iterations", json_integer(diagnostics.iterations))
               .add("sentence", json_text(describe_convergence(stored)))
               .add("quantities", json_array(diagnostics.quantities, json_quantity, kItemPerLine))
               .str());
}

void add_draws(JsonObject& file, const Estimate& estimate) {
  if (!estimate.diagnostics) return;
  const auto write = [](const MonitoredQuantity& quantity) {
    return json_array(quantity.draws, json_numbers);
  };
  file.add("draws", json_array(estimate.diagnostics->quantities, write, kItemPerLine));
}

std::optional<Diagnostics> read_diagnostics(const JsonValue& file) {
  const std::optional<JsonValue> found = file.find("diagnostics");
  if (!found) return {};
  const JsonValue& value = *found;
  Diagnostics diagnostics{.converged = value["converged"].flag(),
                          .r_hat = read_r_hat(value["r_hat"]),
                          .effective_size = value["effective_size"].number(),
                          .edge_error = value["edge_error"].number(),
                          .chains = read_count(value["chains"]),
                          .warm_up = read_count(value["warm_up"]),
                          .iterations = read_count(value["iterations"]),
                          .quantities = read_each(value.items_of("quantities"), read_quantity)};
  if (const auto draws = file.find("draws")) {
    auto quantity = diagnostics.quantities.begin();
    for (const JsonValue& chains : draws->items(diagnostics.quantities.size())) {
      quantity++->draws = read_each(chains.items(), read_numbers);
    }
  }
  return diagnostics;
}

}  // namespace opinfer::io
