opinfer_add_part(experiment PUBLIC opinfer::plugin PRIVATE Boost::headers fmt::fmt)
