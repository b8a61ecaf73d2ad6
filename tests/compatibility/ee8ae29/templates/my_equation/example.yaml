# A group in which my_equation is mixed with the four default rules. Do the strategies find the network,
# and who follows which rule?
#
#   opinfer run example.yaml --plugin-dir build --out results
seed: 1
repeats: 2

rules: ["my_equation", degroot, friedkin_johnsen, repelling, hegselmann_krause]
strategies: [posterior, epsilon_greedy_plus]

generate:
  agents: 15
  steps: 25
