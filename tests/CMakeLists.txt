find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# opinfer_add_tests(NAME [LINK LIBRARY...] [NEEDS TARGET...])
#
# Builds every *_test.cpp of the current folder into the program NAME_tests.
function(opinfer_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "LINK;NEEDS")
  set(target ${name}_tests)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(${target} ${sources})
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/tests")
  target_link_libraries(${target} PRIVATE ${arg_LINK} GTest::gmock GTest::gtest_main rapidcheck)
  # The code under test is optimised; the tests themselves only need to compile quickly.
  target_compile_options(${target} PRIVATE -O0)
  opinfer_set_project_flags(${target})
  if(arg_NEEDS)
    add_dependencies(${target} ${arg_NEEDS})
  endif()
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES TIMEOUT 600 ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()

opinfer_add_subdirectories(framework)
opinfer_add_subdirectories(plugins)
add_subdirectory(cluster)
add_subdirectory(compatibility)
add_subdirectory(package)
add_subdirectory(outside)
