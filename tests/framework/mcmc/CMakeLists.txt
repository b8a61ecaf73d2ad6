opinfer_add_tests(mcmc LINK opinfer::mcmc)
