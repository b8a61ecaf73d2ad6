opinfer_add_part(io PRIVATE fmt::fmt)
