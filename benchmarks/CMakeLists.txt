find_package(benchmark REQUIRED)

add_executable(opinfer_timings timings/solvers.cpp timings/simulators.cpp)
target_link_libraries(opinfer_timings PRIVATE opinfer::plugin opinfer::solvers benchmark::benchmark_main)
set_target_properties(opinfer_timings PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
opinfer_set_project_flags(opinfer_timings)

get_property(plugins GLOBAL PROPERTY OPINFER_PLUGINS)
add_dependencies(opinfer_timings ${plugins})

add_executable(opinfer_studies studies/studies.cpp)
target_include_directories(opinfer_studies PRIVATE "${PROJECT_SOURCE_DIR}/tests")
target_link_libraries(opinfer_studies PRIVATE opinfer::study fmt::fmt)
set_target_properties(opinfer_studies PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
opinfer_set_project_flags(opinfer_studies)
add_dependencies(opinfer_studies ${plugins})

set(posterior "${PROJECT_SOURCE_DIR}/plugins/strategies/posterior")
add_executable(opinfer_scan_timings timings/pair_scan.cpp "${posterior}/search/pair_scan.cpp")
set_source_files_properties(timings/pair_scan.cpp PROPERTIES COMPILE_OPTIONS -march=native)
target_include_directories(opinfer_scan_timings PRIVATE "${posterior}")
target_link_libraries(opinfer_scan_timings PRIVATE opinfer::core Eigen3::Eigen benchmark::benchmark_main)
set_target_properties(opinfer_scan_timings PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
opinfer_set_project_flags(opinfer_scan_timings)
