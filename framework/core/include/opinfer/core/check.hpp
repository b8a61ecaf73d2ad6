#pragma once

#include <stdexcept>
#include <string>

namespace opinfer {

[[noreturn, gnu::cold, gnu::noinline]] inline void fail_check(const char* condition,
                                                              const char* function, int line) {
  throw std::logic_error(std::string("internal check failed in ") + function + ", line " +
                         std::to_string(line) + ": " + condition);
}

}  // namespace opinfer

// A precondition or invariant, checked in every build. Its failure is a fault of the code, and
// never of the user's data. It throws, so that a suite or a notebook outlives it.
#define OPINFER_CHECK(condition) \
  ((condition) ? void() : ::opinfer::fail_check(#condition, __func__, __LINE__))
