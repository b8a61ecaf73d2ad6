opinfer_add_tests(solvers LINK opinfer::solvers)
