# Strategies side by side, on the same instances, as the data grows.
description: How many steps does each strategy need?
repeats: 5

generate:
  steps: [10, 20]  # a list is a sweep

strategies: [initial_plus, epsilon_greedy_plus, explorer, posterior]

# A variant is a strategy under another name, with options of its own.
variants:
  explorer: epsilon_greedy_plus
strategy_options:
  explorer: {iterations: 40}
