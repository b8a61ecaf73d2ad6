description: A real network, and something else besides. Is it still found, and are its probabilities right?
repeats: 10
strategies: [posterior]
held_out: true  # The test of influence comes with it.

generate:
  trajectories: 4
  steps: 5
  process_noise: 0.02
  ranges:
    degroot: {weight: 0.3..1}
    friedkin_johnsen: {weight: 0.3..1, susceptibility: 0.2..0.8}
    repelling: {attraction: 0.1..0.4, repulsion: 0.1..0.4}
    hegselmann_krause: {confidence_bound: 0.15..0.5}

cases:
  undisturbed: {}
  momentum: {generate: {momentum: 0.2..0.4}}
  trends: {generate: {trend: -0.06..0.06}}
  own levels: {generate: {own_level: 0.05..0.2}}
  source: {generate: {source: 0..0.3}}
  moving source: {generate: {source: 0..0.3, source_step: 0.2}}
  shocks: {generate: {shock: 0.1}}
  inputs: {generate: {signals: 1, treatments: 1}}
  seven levels: {generate: {answer_levels: 7, trajectories: 10, steps: 4}}
  heaping: {generate: {answer_levels: 101, heaping: 0.4, heap: 0.2, unchanged: 0.1, trajectories: 8}}
  hidden agents: {generate: {hidden: 4}}
  mixture: {generate: {momentum: 0.1..0.3, source: 0..0.2, shock: 0.05, trajectories: 6}}
