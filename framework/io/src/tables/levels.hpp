#pragma once

#include <string>
#include <vector>

#include "opinfer/core/panel.hpp"

namespace opinfer::io {

// The value of --levels: numbers, ranges such as 1..7, words, and WORD=NUMBER. A word without a
// number is one above the level before it, and the first is 1. Throws InputError.
AnswerScale parse_levels(const std::vector<std::string>& items);

// The items that parse_levels turns into `scale`.
std::vector<std::string> level_items(const AnswerScale& scale);

}  // namespace opinfer::io
