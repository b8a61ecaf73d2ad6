# A rule that the product has never heard of.
opinfer_add_plugin(median_rule median_rule.cpp BARE)
opinfer_set_project_flags(median_rule)

opinfer_add_tests(bandit LINK opinfer::bandit
  NEEDS degroot friedkin_johnsen repelling hegselmann_krause median_rule
        epsilon_greedy epsilon_greedy_plus random_search initial initial_plus ucb)
