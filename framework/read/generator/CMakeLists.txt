opinfer_add_part(experiment PUBLIC opinfer::plugin PRIVATE fmt::fmt)
