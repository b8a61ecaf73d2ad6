name: suite
repeats: 2
strategies: [ols, initial_plus]
one_at_a_time: false
seed: 0
rules: [degroot, friedkin_johnsen, repelling, hegselmann_krause]
directed: false
time_budget: none
held_out: auto
generate:
  agents: 5
  steps: [6, 8]
  trajectories: 1
  graph: erdos_renyi
  edge_probability: auto
  degree: auto
  rewiring: 0.1
  blocks: 2
  mixing: 0.1
  one_way: 0
  negative_probability: auto
  initial: -1..1
  process_noise: 0
  observation_noise: 0
  decimals: none
  missing: 0
  ranges:
    degroot:
      weight: 1..1
    friedkin_johnsen:
      weight: 1..1
      susceptibility: 0.5..0.5
    hegselmann_krause:
      confidence_bound: 0.25..0.25
    repelling:
      attraction: 0.2..0.2
      repulsion: 0.2..0.2
known:
  complete: false
graph_files:
  format: auto
  direction: auto
rule_options:
  degroot:
    min_weight: 0.001
    edge_threshold: 1e-06
    tolerance: 1e-09
  friedkin_johnsen:
    min_weight: 0.001
    edge_threshold: 1e-06
    tolerance: 1e-09
    susceptibility_margin: 0.1
  hegselmann_krause:
    bound_margin: 1e-06
  repelling:
    min_weight: 0.001
    edge_threshold: 1e-06
    tolerance: 1e-09
strategy_options:
  initial_plus:
    edge_threshold: 1e-06
    train_fraction: 0.8
    error_floor: 1e-12
    fit_tolerance: 0.01
  ols:
    predictor: linear_regression
    edge_threshold: 1e-06
plugin_dirs: []
