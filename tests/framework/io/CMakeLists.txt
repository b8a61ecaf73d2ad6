find_package(ZLIB REQUIRED)
find_library(READSTAT_LIBRARY readstat REQUIRED)

opinfer_add_tests(io LINK opinfer::io ZLIB::ZLIB "${READSTAT_LIBRARY}")
target_compile_definitions(io_tests PRIVATE OPINFER_IO_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_definitions(io_tests PRIVATE OPINFER_IO_CASES="${CMAKE_CURRENT_SOURCE_DIR}/cases")
