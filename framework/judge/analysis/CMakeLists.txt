opinfer_add_part(analysis PUBLIC opinfer::plugin PRIVATE Boost::headers fmt::fmt)
