description: Recovery from rounded, noisy and incomplete records of 20 agents.
repeats: 10
strategies: [epsilon_greedy_plus, posterior]

generate:
  steps: 20
  ranges:
    degroot: {weight: 0.3..1}
    friedkin_johnsen: {weight: 0.3..1, susceptibility: 0.2..0.8}
    repelling: {attraction: 0.1..0.4, repulsion: 0.1..0.4}
    hegselmann_krause: {confidence_bound: 0.15..0.5}

cases:
  clean: {}
  3 decimals: {generate: {decimals: 3}}
  2 decimals: {generate: {decimals: 2}}
  process 0.01: {generate: {process_noise: 0.01}}
  process 0.05, 40 steps: {generate: {process_noise: 0.05, steps: 40}}
  observation 0.01: {generate: {observation_noise: 0.01}}
  5% missing: {generate: {missing: 0.05}}
  2 decimals, 4 x 5 steps: {generate: {decimals: 2, trajectories: 4, steps: 5}}
