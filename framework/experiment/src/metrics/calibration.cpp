#include <algorithm>
#include <cmath>

#include "opinfer/experiment/scores.hpp"

namespace opinfer {

void Calibration::add(double probability, bool real) {
  add(probability, real ? 1 : 0, real ? 0 : 1);
}

void Calibration::add(double probability, std::int64_t real, std::int64_t unreal) {
  const int count = bins.size();
  CalibrationBin& bin = bins[std::clamp(static_cast<int>(probability * count), 0, count - 1)];
  bin.pairs += real + unreal;
  bin.real += real;
  bin.probability_sum += probability * (real + unreal);
}

Calibration& Calibration::operator+=(const Calibration& other) {
  for (std::size_t k = 0; k < bins.size(); ++k) {
    bins[k].pairs += other.bins[k].pairs;
    bins[k].real += other.bins[k].real;
    bins[k].probability_sum += other.bins[k].probability_sum;
  }
  return *this;
}

double Calibration::expected_error() const {
  double gaps = 0;
  double pairs = 0;
  for (const CalibrationBin& bin : bins) {
    gaps += std::abs(bin.probability_sum - bin.real);
    pairs += bin.pairs;
  }
  return pairs > 0 ? gaps / pairs : 0;
}

std::optional<double> Calibration::confident_precision() const {
  const CalibrationBin& top = bins.back();
  if (top.pairs == 0) return std::nullopt;
  return static_cast<double>(top.real) / top.pairs;
}

}  // namespace opinfer
