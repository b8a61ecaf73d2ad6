#include <fmt/format.h>

#include <algorithm>

#include "opinfer/core/error.hpp"
#include "opinfer/experiment/results.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/text.hpp"

namespace opinfer {

StrategyGroup parse_strategy_group(const std::string& text, const std::vector<std::string>& known,
                                   const std::string& place) {
  StrategyGroup group;
  for (const std::vector<std::string>& row : parse_csv(text, place)) {
    for (std::string name : row) {
      name.erase(0, name.find_first_not_of(' '));
      if (std::ranges::find(known, name) == known.end()) {
        throw InputError(fmt::format("{}: there is no strategy '{}' to compare; {}", place,
                                     printable(name), suggest(name, known)));
      }
      if (std::ranges::find(group, name) == group.end()) group.push_back(std::move(name));
    }
  }
  if (group.size() >= 2) return group;
  throw InputError(
      fmt::format("{}: '{}' is no group to compare; name two strategies or more, as in "
                  "--compare A,B or 'compare: [[A, B]]'",
                  place, printable(text)));
}

}  // namespace opinfer
