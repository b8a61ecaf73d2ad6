opinfer_add_library(PRIVATE fmt::fmt TBB::tbb)
target_compile_definitions(opinfer_core PRIVATE OPINFER_VERSION="${PROJECT_VERSION}")
opinfer_precompile(opinfer_core)
