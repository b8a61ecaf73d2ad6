#include "opinfer/plugin/distribution.hpp"

#include <algorithm>

#include "opinfer/core/check.hpp"

namespace opinfer {

void Distribution::normalise() {
  double total = 0;
  for (const Possibility& one : possibilities_) total += one.probability;
  for (Possibility& one : possibilities_) one.probability /= total;
}

double Distribution::mean() const {
  double sum = 0;
  for (const Possibility& one : possibilities_) sum += one.probability * one.opinion;
  return sum;
}

double Distribution::most_likely() const {
  OPINFER_CHECK(!possibilities_.empty());
  const auto total = [&](const Possibility& one) { return probability_of(one.opinion); };
  return std::ranges::max(possibilities_, {}, total).opinion;
}

double Distribution::draw(Random& random) const {
  OPINFER_CHECK(!possibilities_.empty());
  const Possibility* drawn = possibilities_.data();
  if (possibilities_.size() > 1) {
    double left = random.uniform();
    while (drawn != &possibilities_.back() && (left -= drawn->probability) >= 0) ++drawn;
  }
  return drawn->deviation > 0 ? drawn->opinion + drawn->deviation * random.normal()
                              : drawn->opinion;
}

}  // namespace opinfer
