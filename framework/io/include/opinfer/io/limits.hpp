#pragma once

#include <cstdint>
#include <string_view>

namespace opinfer::limits {

// Set well above real use, so that a wrong file is refused before it takes the machine's memory.
inline constexpr std::int64_t kFileBytes = std::int64_t{512} << 20;
inline constexpr std::int64_t kGraphFileBytes = std::int64_t{256} << 20;
inline constexpr std::int64_t kAgents = 20'000;
inline constexpr std::int64_t kSteps = 1'000'000;      // Over all trajectories, with their gaps.
inline constexpr std::int64_t kOpinions = 50'000'000;  // Agents times steps.
inline constexpr std::int64_t kTableCells = 100'000'000;
inline constexpr std::int64_t kEdges = 10'000'000;
inline constexpr std::int64_t kNameBytes = 1'000;
inline constexpr std::int64_t kNesting = 64;  // Of JSON, XML and GML.

// Throws InputError where `count` is above `limit`: "WHERE: more than LIMIT WHAT, ...; REMEDY".
void check(std::int64_t count, std::int64_t limit, std::string_view where, std::string_view what,
           std::string_view remedy = {});

}  // namespace opinfer::limits
