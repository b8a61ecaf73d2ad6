compare:
  - [initial, random_search, epsilon_greedy]
  - [initial_plus, epsilon_greedy_plus, initial]
