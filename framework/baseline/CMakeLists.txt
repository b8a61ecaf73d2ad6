opinfer_add_library(PUBLIC opinfer::plugin)
