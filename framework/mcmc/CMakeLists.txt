opinfer_add_library(PUBLIC opinfer::core PRIVATE Boost::headers)
