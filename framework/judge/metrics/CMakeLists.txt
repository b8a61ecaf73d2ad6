opinfer_add_part(experiment PUBLIC opinfer::analysis PRIVATE Boost::headers fmt::fmt)
