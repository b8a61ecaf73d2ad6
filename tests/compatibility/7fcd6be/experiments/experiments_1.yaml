repeats: 10
generate:
  agents: 20
  steps: [10, 15, 20]   # a list is a sweep
  decimals: 3
strategies: [epsilon_greedy_plus, posterior]
strategy_options:
  epsilon_greedy_plus: {iterations: 40}
