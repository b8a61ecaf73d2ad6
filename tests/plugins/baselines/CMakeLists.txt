opinfer_add_tests(baselines LINK opinfer::plugin
  NEEDS degroot friedkin_johnsen repelling linear_regression gaussian_process ols sparse gpr)
