#pragma once

#include "json.hpp"
#include "opinfer/io/stored_model.hpp"

// The parts of model.json on what moves opinions beside the network.
namespace opinfer::io {

// The verdict, the shares of movement, the disturbances, the record and the population.
void add_findings(JsonObject& file, const StoredModel& stored);
// The terms of the model and of its samples, which are long and so stand late in the file.
void add_disturbance_terms(JsonObject& file, const StoredModel& stored);

// Reads both. `stored` must already have its agents, samples and variables.
void read_findings(const JsonValue& file, StoredModel& stored);

}  // namespace opinfer::io
