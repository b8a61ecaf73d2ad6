#pragma once

#include <vector>

#include "records.hpp"

// What the rows say about their times.
namespace opinfer::io {

// For each discussion, the times that it has.
std::vector<std::vector<int>> times_by_discussion(const Records& records);

// Throws InputError where nearly every row has a time of its own, and the options do not say how
// such events make steps.
void doubt_events(const Records& records, const TableOptions& options);

// For columns that are taken as rounds in the order listed.
void warn_of_skipped_rounds(const Records& records, std::vector<Warning>& warnings);

// Names a time that lies further from the others than those all span, as a mistyped year does.
// `times` are those of one discussion, rising, and `steps` count from the first of them.
void warn_of_far_time(const Records& records, const std::vector<int>& times,
                      const std::vector<int>& steps, std::vector<Warning>& warnings);

// For labels without an order of their own. Throws InputError where the rows show none either.
void check_assumed_order(const Records& records, std::vector<Warning>& warnings);

inline std::int64_t pair_key(int discussion, int other) {
  return std::int64_t{discussion} << 32 | other;
}

}  // namespace opinfer::io
