opinfer_add_shipped_plugin(LINK opinfer::solvers Eigen3::Eigen fmt::fmt)
