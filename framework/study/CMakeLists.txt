opinfer_add_library(PUBLIC opinfer::experiment PRIVATE Boost::headers Eigen3::Eigen fmt::fmt)
opinfer_optimise_lightly(opinfer_study)
opinfer_precompile(opinfer_study <fmt/format.h>)
