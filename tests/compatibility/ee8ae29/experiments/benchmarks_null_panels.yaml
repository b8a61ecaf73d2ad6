description: Nobody influences anybody here. How often is influence claimed, and how many pairs are linked?
repeats: 15
strategies: [posterior]
held_out: true  # The test of influence comes with it.

generate:
  independent: true
  shares: {degroot: 1}
  process_noise: 0.02

cases:
  random walks: {}
  source, 4 x 5 steps: {generate: {source: 0.1..0.4, trajectories: 4, steps: 5}}
  source, once: {generate: {source: 0.1..0.4}}
  two moving sources: {generate: {source: 0..0.3, sources: 2, source_step: 0.1, steps: 30}}
  momentum: {generate: {momentum: 0.5..0.9, steps: 30}}
  own trends: {generate: {trend: -0.06..0.06}}
  common drift: {generate: {trend: 0.03, agents: 10}}
  shocks: {generate: {shock: 0.1, trajectories: 4, steps: 5}}
  unrelated answers: {generate: {own_level: 1, process_noise: 0.4}}
  second thoughts: {generate: {observation_noise: 0.25, process_noise: 0, trajectories: 6, steps: 3}}
  inputs: {generate: {signals: 1, treatments: 1, input_lead: 1, agents: 12}}
  seven levels:
    generate: {source: 0.1..0.3, process_noise: 0.1, answer_levels: 7, trajectories: 10, steps: 4}
  heaped percentages:
    generate: {initial: 0..100, own_level: 0.2..0.6, process_noise: 6, answer_levels: 101,
               heaping: 0.6, heap: 10, unchanged: 0.2, trajectories: 6, steps: 4, agents: 12}
  triads: {generate: {agents: 3, source: 0.1..0.4, process_noise: 0.1, trajectories: 3, steps: 10}}
  mixture:
    generate: {momentum: 0.2..0.4, source: 0..0.2, shock: 0.04, trend: -0.02..0.02, missing: 0.05,
               trajectories: 3, steps: 8}
