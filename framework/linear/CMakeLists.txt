opinfer_add_library(PUBLIC opinfer::plugin PRIVATE opinfer::solvers)
