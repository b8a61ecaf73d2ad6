# Of Ceres an author needs only ceres/jet.h, which is a header on Eigen and has nothing to link.
find_package(Ceres 2.1 REQUIRED)
get_target_property(ceres_headers Ceres::ceres INTERFACE_INCLUDE_DIRECTORIES)

opinfer_add_library(PUBLIC opinfer::plugin Eigen3::Eigen
                    PRIVATE opinfer::linear opinfer::solvers fmt::fmt)
target_include_directories(opinfer_kit SYSTEM INTERFACE "$<BUILD_INTERFACE:${ceres_headers}>")
opinfer_precompile(opinfer_kit <Eigen/Core>)
