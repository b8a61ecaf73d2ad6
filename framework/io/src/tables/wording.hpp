#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/panel.hpp"

// What the English wording of answers says about their order.
namespace opinfer::io {

// The scale from "strongly disagree" to "strongly agree", or its like, that holds all these words.
// A level that nobody chose is filled in from its mirror image, so that the steps stay even.
std::optional<AnswerScale> worded_scale(const std::vector<std::string>& words);

// Whether the word could be a level of such a scale.
bool is_graded(std::string_view word);

// "Don't know", "refused" and their like.
bool is_no_answer(std::string_view word);

}  // namespace opinfer::io
