description: Do edges that are given a probability p exist about that often?
repeats: 20
strategies: [posterior]

generate:
  agents: 20
  steps: 20
  ranges:
    degroot: {weight: 0.3..1}
    friedkin_johnsen: {weight: 0.3..1, susceptibility: 0.2..0.8}
    repelling: {attraction: 0.1..0.4, repulsion: 0.1..0.4}
    hegselmann_krause: {confidence_bound: 0.15..0.5}

cases:
  3 decimals: {generate: {decimals: 3}}
  2 decimals: {generate: {decimals: 2}}
  process 0.01: {generate: {process_noise: 0.01}}
  process 0.05, 40 steps: {generate: {process_noise: 0.05, steps: 40}}
  observation 0.01: {generate: {observation_noise: 0.01}}
