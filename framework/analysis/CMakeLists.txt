opinfer_add_part(analysis PUBLIC opinfer::plugin PRIVATE fmt::fmt)
