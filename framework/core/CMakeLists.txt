opinfer_add_part(core PRIVATE fmt::fmt TBB::tbb)
target_compile_definitions(opinfer_core PRIVATE OPINFER_VERSION="${PROJECT_VERSION}")
