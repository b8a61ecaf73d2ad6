#pragma once

#include <vector>

#include "opinfer/core/panel.hpp"

// The times between one answer of an agent and its next.
namespace opinfer {

// Whoever misses at most this many times in a row goes on moving unseen. A longer gap is an
// absence, and nothing is learned or forecast across it.
inline constexpr int kLongestGap = 32;

// Two successive answers of one agent, by their times, with no absence between them.
struct AnswerPair {
  int agent = 0;
  int from = 0;
  int to = 0;

  int steps() const { return to - from; }
  bool operator==(const AnswerPair&) const = default;
};

// By rising `to`, and then by agent.
std::vector<AnswerPair> answer_pairs(const std::vector<State>& states);

// Whether most pairs span a gap, as where waves lie far apart or people take turns to answer.
bool gaps_are_usual(const std::vector<AnswerPair>& pairs);

// With the gap within each such pair filled in.
std::vector<State> with_gaps_bridged(std::vector<State> states, Bridge bridge);
Panel with_gaps_bridged(Panel panel, Bridge bridge);

}  // namespace opinfer
