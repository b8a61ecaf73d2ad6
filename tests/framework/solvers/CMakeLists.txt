opinfer_add_tests(solvers LINK opinfer::core opinfer::solvers)
