// Ceres brings in some fifteen system libraries, which take longer to load than a small problem
// takes to learn. So it lives in a module beside this library, which the first call loads.
#include "opinfer/solvers/nonlinear.hpp"

#include <dlfcn.h>

#include <filesystem>
#include <stdexcept>
#include <string>

namespace opinfer {
namespace {

using NonlinearBackend = void(const NonlinearProblem&, std::span<double>, const NonlinearOptions&,
                              NonlinearSummary&);

// Found at start-up, since the path may be relative to a working folder that later changes.
const std::filesystem::path kCeresModule = [] {
  Dl_info library{};
  dladdr(&kCeresModule, &library);
  return std::filesystem::absolute(library.dli_fname).replace_filename("libopinfer_ceres.so");
}();

NonlinearBackend* load_ceres() {
  void* module = dlopen(kCeresModule.c_str(), RTLD_NOW);
  void* entry = module != nullptr ? dlsym(module, "opinfer_solve_with_ceres") : nullptr;
  if (entry == nullptr) {
    throw std::runtime_error(std::string(dlerror()) + "; install opinfer again");
  }
  return reinterpret_cast<NonlinearBackend*>(entry);
}

}  // namespace

NonlinearSummary solve_nonlinear(const NonlinearProblem& problem, std::span<double> x,
                                 const NonlinearOptions& options) {
  static NonlinearBackend* const backend = load_ceres();
  NonlinearSummary summary;
  backend(problem, x, options, summary);
  return summary;
}

}  // namespace opinfer
