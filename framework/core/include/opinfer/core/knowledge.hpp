#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>

namespace opinfer {

enum class EdgeStatus : std::int8_t { kUnknown, kAbsent, kPresent, kPositive, kNegative };

inline bool is_present(EdgeStatus status) {
  return status != EdgeStatus::kUnknown && status != EdgeStatus::kAbsent;
}

// What the user knows before any learning.
struct Knowledge {
  bool directed = false;  // Otherwise a statement on one direction holds for the other too.
  std::map<std::pair<int, int>, EdgeStatus> edges;  // By (source, target).
  EdgeStatus unlisted = EdgeStatus::kUnknown;       // kAbsent where `edges` lists all there can be.
  std::map<int, std::string> rules;                 // By agent.
  // Whether every link is known to be mutual. With neither this nor `directed`, a strategy that can
  // learns how many are, and any other takes all for mutual.
  bool undirected = false;

  EdgeStatus edge(int source, int target) const;
};

}  // namespace opinfer
