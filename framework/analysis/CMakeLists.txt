opinfer_add_library(PUBLIC opinfer::plugin PRIVATE Boost::headers fmt::fmt)
opinfer_precompile(opinfer_analysis <fmt/format.h>)
