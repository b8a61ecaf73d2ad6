# A group in which my_states is mixed with voters. Does the strategy find the network, and who
# follows which rule?
#
#   opinfer run example.yaml --plugin-dir build --out results
seed: 1
repeats: 2

rules: ["my_states", voter]
strategies: [posterior]

generate:
  agents: 12
  steps: 5
  trajectories: 20
  states: 3
