#include "opinfer/io/limits.hpp"

#include <fmt/format.h>

#include "opinfer/core/error.hpp"

namespace opinfer::limits {

void check(std::int64_t count, std::int64_t limit, std::string_view where, std::string_view what,
           std::string_view remedy) {
  if (count <= limit) return;
  throw InputError(fmt::format("{}: more than {} {}, which is the limit{}{}", where, limit, what,
                               remedy.empty() ? "" : "; ", remedy));
}

}  // namespace opinfer::limits
