description: Do the probabilities hold among 300 noisy agents, with ample data, scarce data or no network?
strategies: [posterior]
repeats: 2

generate:
  agents: 300
  steps: 5
  trajectories: 10
  process_noise: 0.02
  graph: small_world
  degree: 6
  rewiring: 0.8
  shares: {degroot: 1, friedkin_johnsen: 1}
  ranges:
    degroot: {weight: 0.3..1}
    friedkin_johnsen: {weight: 0.3..1, susceptibility: 0.4..0.9}

cases:
  ample: {}
  scarce: {generate: {trajectories: 6}}
  common_source: {generate: {independent: true, source: 0.1..0.4}}
