# find_package(opinfer) gives opinfer::opinfer (the whole library), opinfer::PART for each part,
# opinfer::cli (the program) and opinfer_add_plugin().

include(CMakeFindDependencyMacro)
find_dependency(Eigen3 NO_MODULE)  # No version: Eigen 5 refuses a request for 3.4.

include("${CMAKE_CURRENT_LIST_DIR}/opinferExports.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/OpinferAddPlugin.cmake")

# The rule kit needs this one header of Ceres, and none of what find_package(Ceres) would look for.
find_path(OPINFER_CERES_INCLUDE_DIR ceres/jet.h)
if(OPINFER_CERES_INCLUDE_DIR)
  set_property(TARGET opinfer::kit APPEND PROPERTY
               INTERFACE_INCLUDE_DIRECTORIES "${OPINFER_CERES_INCLUDE_DIR}")
elseif(NOT opinfer_FIND_QUIETLY)
  message(WARNING "opinfer/kit/rule.hpp needs ceres/jet.h, which is in Debian's libceres-dev")
endif()
