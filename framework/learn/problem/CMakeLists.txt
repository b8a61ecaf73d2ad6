opinfer_add_part(experiment PUBLIC opinfer::analysis opinfer::io PRIVATE fmt::fmt)
