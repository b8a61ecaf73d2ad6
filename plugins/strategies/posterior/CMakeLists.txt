opinfer_add_shipped_plugin(LINK opinfer::mcmc Eigen3::Eigen fmt::fmt)
opinfer_precompile(posterior <Eigen/Dense> <fmt/format.h> <opinfer/plugin/plugin.hpp>)
