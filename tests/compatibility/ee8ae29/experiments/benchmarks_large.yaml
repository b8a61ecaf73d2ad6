description: How time and memory grow from 100 to 10,000 agents, with several short trajectories.
strategies: [posterior]
one_at_a_time: true  # each run has all threads, and its peak memory is recorded

generate:
  graph: small_world
  degree: 6
  rewiring: 0.8
  steps: 5
  process_noise: 0.02
  shares: {degroot: 1, friedkin_johnsen: 1}
  ranges:
    degroot: {weight: 0.3..1}
    friedkin_johnsen: {weight: 0.3..1, susceptibility: 0.4..0.9}

cases:
  noisy_100: {generate: {agents: 100, trajectories: 8}}
  noisy_300: {generate: {agents: 300, trajectories: 10}}
  noisy_1000: {generate: {agents: 1000, trajectories: 14}}
  noisy_3000: {generate: {agents: 3000, trajectories: 20}}
  noisy_10000: {generate: {agents: 10000, trajectories: 24}}
  clean_10000: {generate: {agents: 10000, trajectories: 8, process_noise: 0}}
