description: >-
  The evaluation of Xing, Sun and Johansson (arXiv 2306.15695), with the posterior strategy beside
  the paper's eight methods.
repeats: 10

# The generator's defaults are the paper's set-up. Shorter trajectories are the starts of the longest.
generate:
  agents: 20
  steps: [10, 15, 20]

strategies:
  - ols
  - sparse
  - gpr
  - initial
  - random_search
  - epsilon_greedy
  - initial_plus
  - epsilon_greedy_plus
  - posterior

# The report gives each group the paper's figures again, and paired differences from its first.
compare:
  - [initial, random_search, epsilon_greedy]
  - [initial_plus, epsilon_greedy_plus, initial]
