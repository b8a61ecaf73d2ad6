#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "problem/design_matrix.hpp"
#include "start/exact/exact_fit.hpp"

namespace opinfer::posterior {

struct SetScore {
  double cost = kUnlimited;
  bool exact = false;
};

// A beam search over sets of neighbours, for rules that have to be tried on each set.
class SetSearch {
 public:
  // `score` is told the set that a trial grew from, so that it can reuse its work.
  using Score = std::function<SetScore(const Links& links, const Links& parent)>;

  SetSearch(const Attempt& attempt, const std::vector<int>& candidates, Score score);

  // An exact set from which no open member can be dropped.
  std::optional<Links> find(const std::vector<int>& start, int width, int depth) const;

  const std::vector<int>& open() const { return open_; }  // Places among the candidates.

 private:
  Links pruned(Links links) const;

  Score score_;
  Links required_;
  std::vector<int> open_;
};

inline Links with_link(Links links, int candidate, int sign) {
  set_link(links, candidate, sign);
  return links;
}

inline bool has_link(const Links& links, int candidate) {
  return std::ranges::binary_search(links, candidate, {}, &Link::candidate);
}

}  // namespace opinfer::posterior
