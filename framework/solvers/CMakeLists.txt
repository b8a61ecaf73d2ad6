find_package(Ceres 2.1 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp)

opinfer_add_part(solvers PUBLIC Eigen3::Eigen PRIVATE PkgConfig::Clp ${CMAKE_DL_LIBS})

# Loaded on first use: see src/nonlinear.cpp.
add_library(opinfer_ceres MODULE ceres/ceres_backend.cpp)
target_include_directories(opinfer_ceres PRIVATE include)
target_compile_features(opinfer_ceres PRIVATE cxx_std_20)
target_link_libraries(opinfer_ceres PRIVATE Ceres::ceres)
target_link_options(opinfer_ceres PRIVATE
  "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
set_target_properties(opinfer_ceres PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
opinfer_set_project_flags(opinfer_ceres)
add_dependencies(opinfer_solvers opinfer_ceres)
