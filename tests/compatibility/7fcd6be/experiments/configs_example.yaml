# One random group of 20 agents, learned with the default strategy and scored against the truth.
#
#   opinfer run configs/example.yaml --out example

generate:
  agents: 20          # five for each of the four default rules
  steps: 20
  graph: erdos_renyi  # or small_world, scale_free, block_model, or a graph file
