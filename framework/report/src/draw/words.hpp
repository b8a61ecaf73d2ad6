#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/range.hpp"

namespace opinfer::report {

// Any bytes as text that is safe in HTML and XML, within an attribute too.
std::string escaped(std::string_view text);

// At most `letters` letters; the middle goes, since long names tend to differ at their ends.
std::string shortened(std::string_view text, int letters = 22);

// A generous guess, since the reader's font is not known.
double text_width(std::string_view text, double font_size);
double widest(const std::vector<std::string>& texts, double font_size);

// Three significant digits, or as many more as tell apart numbers that are `resolution` apart.
std::string rounded(double value, double resolution = kUnlimited);
std::string with_interval(double value, const Range& interval);

// "prediction_rmse" becomes "prediction rmse".
std::string spaced(std::string_view name);

std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");

}  // namespace opinfer::report
