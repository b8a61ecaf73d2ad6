find_package(Ceres 2.1 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp)

opinfer_add_library(PUBLIC Eigen3::Eigen PRIVATE PkgConfig::Clp ${CMAKE_DL_LIBS})

# Loaded on first use: see src/nonlinear.cpp.
opinfer_add_module(ceres solvers ceres/ceres_backend.cpp)
target_link_libraries(opinfer_ceres PRIVATE Ceres::ceres)
