find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_library(test_support STATIC support/locations.cpp)
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PRIVATE
  OPINFER_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" OPINFER_BUILD_FOLDER="${PROJECT_BINARY_DIR}")
target_link_libraries(test_support INTERFACE GTest::gmock GTest::gtest_main rapidcheck)
opinfer_set_project_flags(test_support)

# opinfer_add_tests(NAME [LINK LIBRARY...] [NEEDS TARGET...] [SLOW PATTERN...])
#
# Builds every *_test.cpp of the current folder into the program NAME_tests. Its tests get the label
# NAME, or NAME-slow where they match a pattern in the form of --gtest_filter.
function(opinfer_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "LINK;NEEDS;SLOW")
  set(target ${name}_tests)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE ${arg_LINK} test_support)
  # The code under test is optimised; the tests themselves only need to compile quickly.
  target_compile_options(${target} PRIVATE -O0)
  opinfer_set_project_flags(${target})
  list(LENGTH sources count)
  if(count GREATER 3)
    opinfer_precompile(${target} <gmock/gmock.h>)
  endif()
  if(arg_NEEDS)
    add_dependencies(${target} ${arg_NEEDS})
  endif()

  set(discovery DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
      PROPERTIES TIMEOUT 600 ENVIRONMENT "RC_PARAMS=seed=1")
  list(JOIN arg_SLOW ":" slow)
  gtest_discover_tests(${target} TEST_FILTER "*-${slow}" ${discovery} LABELS ${name})
  if(slow)
    gtest_discover_tests(${target} TEST_FILTER "${slow}" ${discovery} LABELS ${name}-slow)
  endif()
endfunction()

# Debian's Python is the one that has the modules of other tools.
find_program(OPINFER_PYTHON python3 HINTS /usr/bin REQUIRED)

opinfer_add_subdirectories(framework)
opinfer_add_subdirectories(plugins)
opinfer_add_subdirectories(.)
