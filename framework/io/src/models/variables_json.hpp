#pragma once

#include "json.hpp"
#include "opinfer/io/stored_model.hpp"

// What a panel records beside its opinions. model.json and panel.json say it with the same keys.
namespace opinfer::io {

std::string json_answers(const AnswerScale& answers);
AnswerScale read_answers(const JsonValue& value);

// Leaves out whatever has its default.
void add_variables(JsonObject& file, const Variables& variables);
Variables read_variables(const JsonValue& file);

// The member "transform", which is left out for values as given.
void add_transform(JsonObject& object, const Transform& transform);
Transform read_transform(const JsonValue& object);

}  // namespace opinfer::io
