find_package(Ceres 2.1 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp)

opinfer_add_part(solvers PUBLIC Eigen3::Eigen PRIVATE Ceres::ceres PkgConfig::Clp)
