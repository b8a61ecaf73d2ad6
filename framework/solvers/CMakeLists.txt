find_package(Ceres 2.1 REQUIRED)

opinfer_add_part(solvers PRIVATE Ceres::ceres)
