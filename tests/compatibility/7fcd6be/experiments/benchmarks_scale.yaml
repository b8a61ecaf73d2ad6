description: How time and memory grow from 100 to 1,000 agents.
strategies: [posterior]
one_at_a_time: true  # each run has all threads, and its peak memory is recorded

generate:
  steps: 60
  ranges:
    degroot: {weight: 0.3..1}
    friedkin_johnsen: {weight: 0.3..1, susceptibility: 0.2..0.8}
    repelling: {attraction: 0.1..0.4, repulsion: 0.1..0.4}
    hegselmann_krause: {confidence_bound: 0.15..0.5}

cases:
  clean: {generate: {agents: [100, 200, 500, 1000]}}
  noisy: {generate: {agents: [100, 200], steps: 40, process_noise: 0.01}}
  rounded: {generate: {agents: [100, 200], steps: 40, decimals: 4}}
