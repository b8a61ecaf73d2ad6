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
inline constexpr std::int64_t kTableRows = 20'000'000;
inline constexpr std::int64_t kTableColumns = 1'000'100;  // The steps, and a few to name the agent.
inline constexpr std::int64_t kTableCells = 100'000'000;  // Also the values of a JSON file.
inline constexpr std::int64_t kLevels = 10'001;           // Of a scale of answers.
inline constexpr std::int64_t kTopics = 1'000;
inline constexpr std::int64_t kEdges = 10'000'000;
inline constexpr std::int64_t kNameBytes = 1'000;
inline constexpr std::int64_t kNesting = 64;  // Of JSON, XML and GML.
inline constexpr std::int64_t kXmlElements = 10'000'000;
inline constexpr double kMagnitude = 1e100;  // Of an opinion, so that sums of squares stay finite.

// Throws InputError where `count` is above `limit`: "WHERE: more than LIMIT WHAT, ...; REMEDY".
void check(std::int64_t count, std::int64_t limit, std::string_view where, std::string_view what,
           std::string_view remedy = {});

}  // namespace opinfer::limits
