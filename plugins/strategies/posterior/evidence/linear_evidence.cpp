#include "evidence/linear_evidence.hpp"

#include <numeric>

namespace opinfer::posterior {

// Reads XᵀX, Xᵀy and yᵀy off the Gram matrix.
void LinearEvidence::load(const Input& input) {
  const int count = input.links.size();
  size_ = count + input.capability.own.size();
  if (columns_.size() < size_) {
    for (std::vector<double>* buffer : {&factors_, &right_, &centre_, &work_})
      buffer->resize(size_);
    columns_.resize(size_);
    matrix_.resize(size_ * size_);
  }
  const int move = input.gram.move_column();
  for (int a = 0; a < size_; ++a) {
    if (a < count) {
      const auto [feature, factor] = input.capability.use(input.links[a].sign);
      columns_[a] = input.gram.edge_column(feature, input.links[a].candidate);
      factors_[a] = factor;
    } else {
      columns_[a] = input.gram.own_column(input.capability.own[a - count]);
      factors_[a] = 1;
    }
    for (int b = 0; b <= a; ++b)
      at(a, b) = factors_[a] * factors_[b] * input.gram(columns_[b], columns_[a]);
    right_[a] = factors_[a] * input.gram(columns_[a], move);
  }
  squares_ = input.gram(move, move);
}

// Replaces y by r = y - X m, using Xᵀr = Xᵀy - XᵀX m and rᵀr = yᵀy - mᵀXᵀy - mᵀXᵀr.
void LinearEvidence::move_to_prior_mean() {
  for (int a = 0; a < size_; ++a) squares_ -= centre_[a] * right_[a];
  for (int a = 0; a < size_; ++a) {
    for (int b = 0; b < a; ++b) {
      right_[a] -= at(a, b) * centre_[b];
      right_[b] -= at(a, b) * centre_[a];
    }
    right_[a] -= at(a, a) * centre_[a];
  }
  for (int a = 0; a < size_; ++a) squares_ -= centre_[a] * right_[a];
}

// Adds the strengths' part of P. For a block of n strengths with the covariance C = v_e I + v 1 1ᵀ,
//
//   C⁻¹ = (I - v 1 1ᵀ / (v_e + n v)) / v_e,   |C| = v_eⁿ⁻¹ (v_e + n v).
//
// Leaves the factor ((k + 1)² / v_e)^k of the determinant to factorise(), and returns the rest.
double LinearEvidence::add_strengths_prior(const Input& input) {
  const WeightLaw& law = input.law;
  const int count = input.links.size();
  const double degree = count + 1;
  const double shared = law.covariance(count);
  std::array<int, 2> members{};
  for (const Link link : input.links) ++members[law.block_of(link)];
  const std::array of_sum{1 / (law.edge_variance + members[0] * shared),
                          1 / (law.edge_variance + members[1] * shared)};
  const double alone = degree * degree / law.edge_variance;
  for (int a = 0; a < count; ++a) {
    const int block = law.block_of(input.links[a]);
    const double together = alone * shared * of_sum[block];
    for (int b = 0; b <= a; ++b) at(a, b) -= law.block_of(input.links[b]) == block ? together : 0;
    at(a, a) += alone;
    work_[a] = alone;
  }
  // The terms of P that couple the own coefficients to the strengths.
  for (int a = count; a < size_; ++a) {
    for (int b = 0; b < count; ++b) at(a, b) += degree * law.own_slope * of_sum[0];
    for (int b = count; b <= a; ++b) at(a, b) += square(law.own_slope) * count * of_sum[0];
  }
  return square(law.edge_variance) * of_sum[0] * of_sum[1];
}

void LinearEvidence::add_own_prior(const WeightLaw& law, int first) {
  for (const WeightLaw::Own& own : law.own) {
    at(first, first) += work_[first] = 1 / square(own.deviation);
    ++first;
  }
}

// Factorises A = L Lᵀ, storing 1 / L_aa on the diagonal, and solves for L⁻¹b on the way. |P| is
// `prior_factor` times the product of work_. Returns log Z.
double LinearEvidence::factorise(double prior_factor) {
  LogProduct determinants;
  determinants.multiply(prior_factor);
  double squares = squares_;
  for (int a = 0; a < size_; ++a) {
    double* const row = &at(a, 0);
    double pivot = row[a];
    double solved = right_[a];
    for (int b = 0; b < a; ++b) {
      const double* const above = &at(b, 0);
      double entry = row[b];
      for (int c = 0; c < b; ++c) entry -= row[c] * above[c];
      row[b] = entry * above[b];
      pivot -= row[b] * row[b];
      solved -= row[b] * right_[b];
    }
    const double inverse = 1 / std::max(pivot, 1e-14 * row[a]);  // Rounding may leave no pivot.
    row[a] = std::sqrt(inverse);
    right_[a] = solved * row[a];
    squares -= right_[a] * right_[a];
    determinants.multiply(work_[a] * inverse);
  }
  return (determinants.log() - std::max(squares, 0.0)) / 2;
}

double LinearEvidence::uneven(const Input& input) {
  const int count = input.links.size();
  load(input);
  for (int a = 0; a < size_; ++a)
    centre_[a] = a < count ? input.law.typical / (count + 1) : input.law.own[a - count].mean;
  move_to_prior_mean();
  add_own_prior(input.law, count);
  return factorise(add_strengths_prior(input));
}

// Each of the k strengths is (1 - Σ c) / (k + 1), for own coefficients c. With g the sum of the
// edge features over k + 1, and f_l the own features, that leaves the regression
//
//   y - g = Σ_l c_l (f_l - g) + e,
//
// whose products follow from those that load() has read.
double LinearEvidence::even(const Input& input) {
  const int count = input.links.size();
  const double share = 1.0 / (count + 1);
  load(input);
  double mean_mean = 0;  // gᵀg
  double mean_move = 0;  // gᵀy
  for (int a = 0; a < count; ++a) {
    mean_mean += share * share * (2 * std::accumulate(&at(a, 0), &at(a, a), 0.0) + at(a, a));
    mean_move += share * right_[a];
  }
  const int owns = size_ - count;
  for (int a = 0; a < owns; ++a) {
    work_[a] = share * std::accumulate(&at(count + a, 0), &at(count + a, count), 0.0);
    right_[a] = right_[count + a] - work_[a] - mean_move + mean_mean;
    for (int b = 0; b <= a; ++b)
      matrix_[a * owns + b] = at(count + a, count + b) - work_[a] - work_[b] + mean_mean;
    centre_[a] = input.law.own[a].mean;
  }
  squares_ += mean_mean - 2 * mean_move;
  size_ = owns;
  move_to_prior_mean();
  add_own_prior(input.law, 0);
  return factorise(1);
}

}  // namespace opinfer::posterior
