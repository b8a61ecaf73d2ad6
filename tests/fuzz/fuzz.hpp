#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "opinfer/core/error.hpp"
#include "opinfer/io/text.hpp"

// A reader must either refuse its input with an InputError, or give a sound result.
namespace opinfer::fuzz {

inline void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

template <typename Read, typename Check>
int try_input(const std::uint8_t* bytes, std::size_t size, const Read& read, const Check& check) {
  decltype(read(Text{})) result;
  try {
    result = read(decode_text(std::string(bytes, bytes + size), "input"));
  } catch (const InputError&) {
    return 0;
  }
  check(result);
  return 0;
}

}  // namespace opinfer::fuzz
