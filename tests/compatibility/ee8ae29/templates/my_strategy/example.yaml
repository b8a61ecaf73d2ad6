# my_strategy beside two built-in strategies, all on the same random groups.
#
#   opinfer run example.yaml --plugin-dir build --out results
seed: 1
repeats: 3

strategies: ["my_strategy", epsilon_greedy_plus, posterior]

generate:
  agents: 20
  steps: 15
