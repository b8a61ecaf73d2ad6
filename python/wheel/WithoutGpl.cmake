# Debian's Ceres refers to CHOLMOD and SPQR, which are under the GPL, and to LAPACK. This links its
# static archive, and defines those symbols, so that --as-needed drops the libraries behind them.
find_library(OPINFER_CERES_ARCHIVE libceres.a)
if(OPINFER_CERES_ARCHIVE)
  execute_process(COMMAND "${CMAKE_NM}" --undefined-only --format=posix "${OPINFER_CERES_ARCHIVE}"
                  OUTPUT_VARIABLE undefined ERROR_QUIET COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "\n(cholmod_|cs_di_|METIS_|_Z13SuiteSparseQR)[A-Za-z0-9_]*|\n[ds][a-z]+_ "
         symbols "${undefined}")
  list(TRANSFORM symbols STRIP)
  list(REMOVE_DUPLICATES symbols)
  list(TRANSFORM symbols REPLACE "(.+)" "LINKER:--defsym=\\1=unlinked_solver")
  target_sources(opinfer_ceres PRIVATE "${CMAKE_CURRENT_LIST_DIR}/unlinked.cpp")
  target_link_options(opinfer_ceres PRIVATE ${symbols})
  if(NOT OPINFER_SANITIZE) # A symbol that a newer Ceres adds must fail the build, and not a fit.
    target_link_options(opinfer_ceres PRIVATE LINKER:--no-undefined)
  endif()
  get_target_property(libraries opinfer_ceres LINK_LIBRARIES)
  set_property(TARGET opinfer_ceres PROPERTY LINK_LIBRARIES "${OPINFER_CERES_ARCHIVE}" ${libraries})
endif()

# bundle.py gives Clp this in the place of LAPACK.
add_library(opinfer_lu SHARED "${CMAKE_CURRENT_LIST_DIR}/lu.cpp")
target_link_libraries(opinfer_lu PRIVATE Eigen3::Eigen)
target_compile_options(opinfer_lu PRIVATE -fvisibility-inlines-hidden)
target_link_options(opinfer_lu PRIVATE LINKER:-Bsymbolic)
set_target_properties(opinfer_lu PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
opinfer_set_project_flags(opinfer_lu)
