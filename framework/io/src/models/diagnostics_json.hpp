#pragma once

#include "json.hpp"
#include "opinfer/io/stored_model.hpp"

namespace opinfer::io {

// The summary, which people read, and the draws, which belong at the end of a file.
void add_diagnostics(JsonObject& file, const StoredModel& stored);
void add_draws(JsonObject& file, const Estimate& estimate);

std::optional<Diagnostics> read_diagnostics(const JsonValue& file);

}  // namespace opinfer::io
