find_package(benchmark REQUIRED)
get_property(plugins GLOBAL PROPERTY OPINFER_PLUGINS)

function(add_benchmark name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;INCLUDE;LINK")
  add_executable(${name} ${ARG_SOURCES})
  target_include_directories(${name} PRIVATE ${ARG_INCLUDE})
  target_link_libraries(${name} PRIVATE ${ARG_LINK})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
  opinfer_set_project_flags(${name})
  add_dependencies(${name} ${plugins})
endfunction()

add_benchmark(opinfer_timings SOURCES timings/solvers.cpp timings/simulators.cpp
  LINK opinfer::plugin opinfer::solvers benchmark::benchmark_main)
add_benchmark(opinfer_studies SOURCES studies/studies.cpp INCLUDE "${PROJECT_SOURCE_DIR}/tests"
  LINK opinfer::study fmt::fmt)

# These look inside the posterior.
set(posterior "${PROJECT_SOURCE_DIR}/plugins/strategies/posterior")
get_target_property(posterior_libraries posterior LINK_LIBRARIES)
# A precompiled header counts among the objects, and cannot be linked.
set(posterior_objects "$<FILTER:$<TARGET_OBJECTS:posterior>,EXCLUDE,[.][gp]ch$>")
add_benchmark(opinfer_from_truth SOURCES from_truth/from_truth.cpp INCLUDE "${posterior}"
  LINK ${posterior_objects} ${posterior_libraries} opinfer::experiment)
add_benchmark(opinfer_self_calibration SOURCES self_calibration/self_calibration.cpp
  INCLUDE "${posterior}" LINK ${posterior_objects} ${posterior_libraries})
add_benchmark(opinfer_scan_timings
  SOURCES timings/pair_scan.cpp "${posterior}/start/survey/pair_scan.cpp"
  INCLUDE "${posterior}" LINK opinfer::core Eigen3::Eigen benchmark::benchmark_main)
set_source_files_properties(timings/pair_scan.cpp PROPERTIES COMPILE_OPTIONS -march=native)
