cmake_minimum_required(VERSION 3.25)
project(opinfer VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Learns who influences whom, and by which rule, from opinions over time")

option(OPINFER_BUILD_TESTS "Build the tests" OFF)
option(OPINFER_BUILD_BENCHMARKS "Build the timings of solvers and simulators" OFF)
option(OPINFER_BUILD_PYTHON "Build the Python package" OFF)
option(OPINFER_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)
option(OPINFER_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(OPINFER_UNITY_BUILD "Compile each target as one unit: quick from cold, slow after an edit" ON)
option(OPINFER_FAST_LINKER "Link with mold, lld or gold, whichever is there" OFF)
option(OPINFER_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  # -O3 takes much longer to compile and runs no faster here.
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Release flags" FORCE)
endif()

# Plain variables, which do not reach a project that includes this one.
set(CMAKE_UNITY_BUILD ${OPINFER_UNITY_BUILD})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  string(PREPEND CMAKE_CXX_FLAGS "-O2 -DNDEBUG ")
endif()

if(SKBUILD)
  include(python/wheel/Requirements.cmake)
endif()
include(cmake/OpinferAddPlugin.cmake)
include(cmake/OpinferTargets.cmake)

if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW)  # Boost's own package file, since CMake has given up its module.
endif()
find_package(Boost 1.74 REQUIRED)
# Eigen 5 refuses a request for 3.4, and 3.4 refuses a range that reaches 5.
find_package(Eigen3 REQUIRED NO_MODULE GLOBAL)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "opinfer needs Eigen 3.4 or later, but found ${Eigen3_VERSION}")
endif()
find_package(fmt REQUIRED GLOBAL)
find_package(TBB REQUIRED)

opinfer_add_subdirectories(framework)
opinfer_add_subdirectories(plugins/rules)
opinfer_add_subdirectories(plugins/strategies)

get_property(parts GLOBAL PROPERTY OPINFER_PARTS)
add_library(opinfer_all INTERFACE)
target_link_libraries(opinfer_all INTERFACE ${parts})
add_library(opinfer::opinfer ALIAS opinfer_all)
add_executable(opinfer::cli ALIAS opinfer_cli)

if(OPINFER_INSTALL)
  include(cmake/OpinferInstall.cmake)
endif()

if(OPINFER_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(OPINFER_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(OPINFER_BUILD_PYTHON)
  add_subdirectory(python)
endif()
