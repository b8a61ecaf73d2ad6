find_package(ZLIB REQUIRED)
find_library(READSTAT_LIBRARY readstat REQUIRED)

opinfer_add_tests(io LINK opinfer::io ZLIB::ZLIB "${READSTAT_LIBRARY}")
