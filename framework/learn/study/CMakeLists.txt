opinfer_add_part(study PUBLIC opinfer::experiment PRIVATE Boost::headers Eigen3::Eigen fmt::fmt)
