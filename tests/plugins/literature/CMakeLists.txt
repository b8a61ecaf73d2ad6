opinfer_add_tests(literature LINK opinfer::experiment Eigen3::Eigen
  NEEDS voter glauber threshold deffuant memory taylor belief_system
        degroot friedkin_johnsen posterior epsilon_greedy)
