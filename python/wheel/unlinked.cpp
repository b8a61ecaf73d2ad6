#include <cstdlib>

// Stands for each routine of Ceres' sparse and LAPACK solvers. opinfer asks for Eigen's dense QR
// alone, so none is ever called.
extern "C" [[noreturn]] void unlinked_solver() { std::abort(); }
