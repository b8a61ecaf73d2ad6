opinfer_add_part(report PUBLIC opinfer::analysis opinfer::experiment
                 PRIVATE opinfer::io Boost::headers fmt::fmt)
