# A group in which my_memory is mixed with plain averaging. Does the strategy find the network, and who
# follows which rule?
#
#   opinfer run example.yaml --plugin-dir build --out results
seed: 1
repeats: 2

rules: ["my_memory", degroot]
strategies: [posterior]

generate:
  agents: 12
  steps: 5
  trajectories: 5
  process_noise: 0.01
