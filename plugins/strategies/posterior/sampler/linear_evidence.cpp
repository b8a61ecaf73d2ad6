#include "sampler/linear_evidence.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "sampler/probability.hpp"

namespace opinfer::posterior {

// Reads XᵀX / σ², Xᵀy / σ² and yᵀy / σ² off the Gram matrix.
void LinearEvidence::load(const Input& input) {
  input.design.terms(input.capability, input.links, columns_, factors_);
  size_ = columns_.size();
  if (matrix_.size() < size_ * size_) matrix_.resize(size_ * size_);
  right_.resize(size_);
  const int change = input.design.change_column();
  for (int a = 0; a < size_; ++a) {
    const double scale = factors_[a] * input.precision;
    for (int b = 0; b <= a; ++b)
      at(a, b) = scale * factors_[b] * input.gram(columns_[a], columns_[b]);
    right_[a] = scale * input.gram(change, columns_[a]);
  }
  squares_ = input.precision * input.gram(change, change);
}

// Replaces y by r = y - X m, using Xᵀr = Xᵀy - XᵀX m and rᵀr = yᵀy - mᵀXᵀy - mᵀXᵀr. From here on
// the unknowns are w - m.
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

// Adds P, and returns log|P|. Given the own coefficients c with means μ, the k strengths a have
//
//   (k + 1) a ~ N(typical - own_slope Σ (c - μ), C),   C = v_e I + v 1 1ᵀ,
//
// with v_e the edges' variance and v their covariance, `shared`. For a block of n strengths,
// C⁻¹ = (I - v 1 1ᵀ / (v_e + n v)) / v_e and |C| = v_eⁿ⁻¹ (v_e + n v). See docs/model.md, "Weights
// and bounds".
double LinearEvidence::add_prior(const Input& input) {
  const LinearPrior& prior = input.prior;
  const int count = input.links.size();
  const double degree = count + 1;
  const bool average = input.capability.is_average;
  // Positive and negative edges form two independent blocks. An average has one block, with a lower
  // covariance, since what one neighbour gains the others lose.
  const auto group_of = [&](int a) { return !average && input.links[a].sign < 0 ? 1 : 0; };
  const double shared = prior.agent_variance - (average ? prior.edge_variance / degree : 0);
  std::array<int, 2> members{};
  for (int a = 0; a < count; ++a) ++members[group_of(a)];
  // 1 / (v_e + n v), by block.
  const std::array<double, 2> of_sum{1 / (prior.edge_variance + members[0] * shared),
                                     1 / (prior.edge_variance + members[1] * shared)};
  const double alone = degree * degree / prior.edge_variance;
  for (int a = 0; a < count; ++a) {
    const int group = group_of(a);
    const double together = alone * shared * of_sum[group];
    for (int b = 0; b <= a; ++b) at(a, b) -= group_of(b) == group ? together : 0;
    at(a, a) += alone;
  }
  // The terms of P that couple the own coefficients to the strengths.
  for (int a = count; a < size_; ++a) {
    for (int b = 0; b < count; ++b) at(a, b) += degree * prior.own_slope * of_sum[0];
    for (int b = count; b <= a; ++b) at(a, b) += square(prior.own_slope) * count * of_sum[0];
  }
  return count * std::log(alone) + add_own_prior(prior, count) +
         std::log(square(prior.edge_variance) * of_sum[0] * of_sum[1]);
}

double LinearEvidence::add_own_prior(const LinearPrior& prior, int first) {
  double determinant = 1;
  for (const LinearPrior::Own& own : prior.own) {
    at(first, first) += 1 / square(own.deviation);
    determinant /= square(own.deviation);
    ++first;
  }
  return prior.own.empty() ? 0 : std::log(determinant);
}

// Factorises A = L Lᵀ, storing 1 / L_aa on the diagonal, and solves for L⁻¹b on the way. Returns
// -½ (rᵀr / σ² - |L⁻¹b|² + log|A|).
double LinearEvidence::factorise() {
  double log_volume = 0;
  double volume = 1;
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
    row[a] = 1 / std::sqrt(std::max(pivot, 1e-14 * row[a]));
    right_[a] = solved * row[a];
    squares -= right_[a] * right_[a];
    volume *= row[a];
    if (volume < 1e-200) log_volume += std::log(std::exchange(volume, 1));
  }
  return log_volume + std::log(volume) - std::max(squares, 0.0) / 2;
}

// log(posterior mass / prior mass) within the limits. The posterior is N(m + A⁻¹b, A⁻¹). With l_a
// column a of L⁻¹, w_a has the mean m_a + l_aᵀL⁻¹b and the variance |l_a|², and Σ w has the
// variance |Σ l_a|². The limits are taken as independent, so their masses multiply. An average's
// limit Σ w ≤ 1 counts in the posterior mass only.
double LinearEvidence::log_mass_in_bounds(const Input& input, int strengths) {
  work_.assign(2 * size_, 0);
  double* const column = work_.data();  // Of the factor's inverse.
  double* const column_sum = column + size_;
  double log_mass = 0;
  double total = 0;
  for (int a = 0; a < size_; ++a) {
    double mean = centre_[a];
    double variance = 0;
    for (int b = a; b < size_; ++b) {
      double entry = b == a ? 1 : 0;
      for (int c = a; c < b; ++c) entry -= at(b, c) * column[c];
      column[b] = entry * at(b, b);
      column_sum[b] += column[b];
      mean += column[b] * right_[b];
      variance += column[b] * column[b];
    }
    total += mean;
    if (a >= strengths) {
      const LinearPrior::Own& own = input.prior.own[a - strengths];
      log_mass += log_normal_mass(own.range, mean, std::sqrt(variance)) - own.log_mass;
    } else {
      log_mass += log_normal_cdf(mean / std::sqrt(variance));
    }
  }
  if (strengths > 0) {
    const int apart =
        input.capability.is_average ? 0 : std::ranges::count(input.links, -1, &Link::sign);
    log_mass -=
        input.prior.log_all_positive(apart) + input.prior.log_all_positive(strengths - apart);
  }
  if (input.capability.is_average && strengths > 0) {
    const double variance = std::inner_product(column_sum, column_sum + size_, column_sum, 0.0);
    log_mass += log_normal_cdf((1 - total) / std::sqrt(variance));
  }
  return log_mass;
}

double LinearEvidence::uneven(const Input& input, double of_interest) {
  const int count = input.links.size();
  even_links_ = 0;
  load(input);
  centre_.assign(count, input.prior.typical / (count + 1));
  for (const LinearPrior::Own& own : input.prior.own) centre_.push_back(own.mean);
  move_to_prior_mean();
  const double log_prior_determinant = add_prior(input);
  const double unbounded = log_prior_determinant / 2 + factorise();
  return unbounded < of_interest ? unbounded : unbounded + log_mass_in_bounds(input, count);
}

// Each of the k strengths is (1 - Σ c) / (k + 1), for own coefficients c. With g the sum of the
// edge features over k + 1, and f_l the own features, that leaves the regression
//
//   y - g = Σ_l c_l (f_l - g) + e,
//
// whose products follow from those that load() has read.
double LinearEvidence::even(const Input& input) {
  const int count = even_links_ = input.links.size();
  const double share = 1.0 / (count + 1);
  load(input);
  double mean_mean = 0;    // gᵀg / σ²
  double mean_change = 0;  // gᵀy / σ²
  for (int a = 0; a < count; ++a) {
    mean_mean += share * share * (2 * std::accumulate(&at(a, 0), &at(a, a), 0.0) + at(a, a));
    mean_change += share * right_[a];
  }
  const int owns = size_ - count;
  work_.resize(owns);
  for (int a = 0; a < owns; ++a) {
    work_[a] = share * std::accumulate(&at(count + a, 0), &at(count + a, count), 0.0);
    right_[a] = right_[count + a] - work_[a] - mean_change + mean_mean;
    for (int b = 0; b <= a; ++b) {
      matrix_[a * owns + b] = at(count + a, count + b) - work_[a] - work_[b] + mean_mean;
    }
  }
  squares_ += mean_mean - 2 * mean_change;
  size_ = owns;
  centre_.clear();
  for (const LinearPrior::Own& own : input.prior.own) centre_.push_back(own.mean);
  move_to_prior_mean();
  const double log_prior_determinant = add_own_prior(input.prior, 0);
  const double unbounded = log_prior_determinant / 2 + factorise();
  return unbounded + log_mass_in_bounds(input, 0);
}

// With x a column and u = L⁻¹Xᵀx / σ², the shift is xᵀr / σ² - uᵀL⁻¹b and the precision is
// xᵀx / σ² - uᵀu: one more row of the factor, for all columns at once.
std::vector<search::Cavity> LinearEvidence::cavities(const Input& input, int first_column,
                                                     int count) {
  const auto products = [&](int column) {
    return input.precision * input.gram.row(column).segment(first_column, count);
  };
  work_.resize((size_ + 2) * count);
  Eigen::Map<RowMatrix> u(work_.data(), size_ + 2, count);
  auto shifts = u.row(size_) = products(input.design.change_column());
  auto precisions = u.row(size_ + 1) =
      input.precision * input.gram.diagonal().segment(first_column, count);
  for (int a = 0; a < size_; ++a) {
    u.row(a) = factors_[a] * products(columns_[a]);
    shifts -= centre_[a] * u.row(a);
    for (int b = 0; b < a; ++b) u.row(a) -= at(a, b) * u.row(b);
    u.row(a) *= at(a, a);
    shifts -= right_[a] * u.row(a);
    precisions -= u.row(a).cwiseAbs2();
  }
  std::vector<search::Cavity> result(count);
  for (int k = 0; k < count; ++k) result[k] = {shifts[k], std::max(precisions[k], 0.0)};
  return result;
}

// w = m + L⁻ᵀ(L⁻¹b + z), with z ~ N(0, I) for a draw and 0 for the mean. The limits are ignored.
std::vector<double> LinearEvidence::coefficients(Random* random) const {
  std::vector<double> values(size_);
  for (int a = size_ - 1; a >= 0; --a) {
    double value = right_[a] + (random != nullptr ? random->normal() : 0);
    for (int b = a + 1; b < size_; ++b) value -= at(b, a) * values[b];
    values[a] = value * at(a, a);
  }
  for (int a = 0; a < size_; ++a) values[a] += centre_[a];
  const double left = 1 - std::accumulate(values.begin(), values.end(), 0.0);
  values.insert(values.begin(), even_links_, left / (even_links_ + 1));
  return values;
}

}  // namespace opinfer::posterior
