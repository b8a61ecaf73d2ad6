opinfer_add_part(experiment PUBLIC opinfer::io PRIVATE fmt::fmt)
