#include "start/exact/exact_fit.hpp"

#include <algorithm>

#include "opinfer/core/check.hpp"

namespace opinfer::posterior {

void ExactFit::list_undecided(const Attempt& attempt) {
  auto claim = claims.begin();
  for (const int source : attempt.candidates) {
    if (claim != claims.end() && claim->source == source) {
      ++claim;
    } else {
      undecided.push_back(source);
    }
  }
  OPINFER_CHECK(claim == claims.end());  // They come in the order of the candidates.
  std::erase_if(claims, [](Claim one) { return one.status == EdgeStatus::kAbsent; });
  claims.shrink_to_fit();
}

bool ExactFit::rules_out(int source) const {
  return !std::ranges::binary_search(undecided, source) &&
         !std::ranges::binary_search(claims, source, {}, &Claim::source);
}

}  // namespace opinfer::posterior
