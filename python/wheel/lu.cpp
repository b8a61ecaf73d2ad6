// The two routines of LAPACK that Clp calls. A system's LAPACK would bring Fortran's runtime, which
// is under the GPL, into the wheel. Matrices are by columns, and pivots count from 1.
#include <Eigen/Core>

namespace {

using Stride = Eigen::OuterStride<>;
using Columns = Eigen::Map<Eigen::MatrixXd, Eigen::Unaligned, Stride>;

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the names are LAPACK's.

// P A = L U in the place of A, by elimination with partial pivoting (Golub and Van Loan, Matrix
// Computations, section 3.4). `info` is the place of the first zero pivot, or 0.
extern "C" void dgetrf_(const int* rows, const int* columns, double* entries, const int* stride,
                        int* pivots, int* info) {
  Columns a(entries, *rows, *columns, Stride(*stride));
  *info = 0;
  for (int k = 0; k < std::min(*rows, *columns); ++k) {
    int largest = 0;
    a.col(k).tail(*rows - k).cwiseAbs().maxCoeff(&largest);
    pivots[k] = k + largest + 1;
    a.row(k).swap(a.row(k + largest));
    if (a(k, k) == 0) {
      if (*info == 0) *info = k + 1;
      continue;
    }
    auto multipliers = a.col(k).tail(*rows - k - 1);
    multipliers /= a(k, k);
    for (int j = k + 1; j < *columns; ++j) a.col(j).tail(*rows - k - 1) -= a(k, j) * multipliers;
  }
}

// Solves A X = B, or its transpose, in the place of B, from those factors.
extern "C" void dgetrs_(const char* transpose, const int* size, const int* count, double* factors,
                        const int* stride, const int* pivots, double* sides, const int* side_stride,
                        int* info) {
  const Columns lu(factors, *size, *size, Stride(*stride));
  for (std::ptrdiff_t side = 0; side < *count; ++side) {
    Eigen::Map<Eigen::VectorXd> b(sides + side * *side_stride, *size);
    if (*transpose == 'N' || *transpose == 'n') {
      for (int k = 0; k < *size; ++k) std::swap(b[k], b[pivots[k] - 1]);
      lu.triangularView<Eigen::UnitLower>().solveInPlace(b);
      lu.triangularView<Eigen::Upper>().solveInPlace(b);
    } else {
      lu.transpose().triangularView<Eigen::Lower>().solveInPlace(b);
      lu.transpose().triangularView<Eigen::UnitUpper>().solveInPlace(b);
      for (int k = *size - 1; k >= 0; --k) std::swap(b[k], b[pivots[k] - 1]);
    }
  }
  *info = 0;
}

// NOLINTEND(readability-identifier-naming)
