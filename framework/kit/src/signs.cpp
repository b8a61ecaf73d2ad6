#include "signs.hpp"

#include <algorithm>

namespace opinfer::kit {
namespace {

// Enters each open neighbour twice, once with each sign, and keeps the sign with more weight.
void guess_signs(SupportFitter& fitter, std::vector<Neighbour>& neighbours,
                 const std::vector<int>& open) {
  std::vector<Neighbour> doubled = neighbours;
  for (const int j : open) doubled.push_back({neighbours[j].agent, -1});
  const Fit both = fitter.fit(doubled);
  for (int k = 0; k < open.size(); ++k) {
    if (both.neighbours[neighbours.size() + k].weight > both.neighbours[open[k]].weight) {
      neighbours[open[k]].sign = -1;
    }
  }
}

}  // namespace

bool signs_suit(const Declaration& declaration, const std::vector<Neighbour>& neighbours) {
  return declaration.negative_edges != NegativeEdges::kRequired ||
         std::ranges::any_of(neighbours, [](const Neighbour& other) { return other.sign < 0; });
}

Fit fit_with_signs(SupportFitter& fitter, std::vector<Neighbour> neighbours) {
  const NegativeEdges negative = fitter.declaration().negative_edges;
  std::vector<int> open;
  for (int j = 0; j < neighbours.size(); ++j) {
    if (negative != NegativeEdges::kNever && neighbours[j].sign == 0) open.push_back(j);
    if (negative == NegativeEdges::kNever || neighbours[j].sign == 0) neighbours[j].sign = 1;
  }
  if (!open.empty() && fitter.weighted()) guess_signs(fitter, neighbours, open);

  Fit best = fitter.fit(neighbours);
  if (!signs_suit(fitter.declaration(), best.neighbours)) best.rms = kUnlimited;
  // With weights the guess is nearly always right, and mending it costs a fit for each sign.
  const std::size_t sweeps = fitter.weighted() ? 1 : open.size();
  for (int sweep = 0; sweep < sweeps && !fitter.is_perfect(best); ++sweep) {
    const Fit before = best;
    for (const int j : open) {
      Fit flipped = before;
      flipped.neighbours[j] = {neighbours[j].agent, -before.neighbours[j].sign};
      if (!signs_suit(fitter.declaration(), flipped.neighbours)) continue;
      flipped =
          fitter.weighted() ? fitter.refine(std::move(flipped)) : fitter.fit(flipped.neighbours);
      if (flipped.rms < 0.999 * best.rms) best = std::move(flipped);
    }
    if (best.rms == before.rms) break;
  }
  return best;
}

}  // namespace opinfer::kit
