opinfer_add_tests(experiment LINK opinfer::experiment
  NEEDS degroot friedkin_johnsen repelling hegselmann_krause linear_regression ols epsilon_greedy
        initial_plus)
