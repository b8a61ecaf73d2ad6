opinfer_add_part(report PUBLIC opinfer::analysis
                 PRIVATE opinfer::experiment opinfer::io Boost::headers fmt::fmt)
