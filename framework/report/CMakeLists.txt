opinfer_add_library(PUBLIC opinfer::analysis opinfer::experiment
                    PRIVATE opinfer::io Boost::headers fmt::fmt)
opinfer_optimise_lightly(opinfer_report)
opinfer_precompile(opinfer_report <fmt/format.h>)
