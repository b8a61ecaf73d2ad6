opinfer_add_part(linear PUBLIC opinfer::plugin PRIVATE opinfer::solvers)
