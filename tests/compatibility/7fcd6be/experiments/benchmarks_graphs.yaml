description: Other graphs, populations, weights and units than the paper's, from 15 clean steps.
repeats: 10
strategies: [epsilon_greedy_plus, posterior]

generate:
  agents: 20
  steps: 15
  ranges:
    degroot: {weight: 0.3..1}
    friedkin_johnsen: {weight: 0.3..1, susceptibility: 0.2..0.8}
    repelling: {attraction: 0.1..0.4, repulsion: 0.1..0.4}
    hegselmann_krause: {confidence_bound: 0.15..0.5}

cases:
  erdos_renyi: {}
  small_world: {generate: {graph: small_world}}
  scale_free: {generate: {graph: scale_free}}
  block_model: {generate: {graph: block_model, degree: 4}}
  unequal_shares:
    generate:
      shares: {degroot: 1, friedkin_johnsen: 6, repelling: 1, hegselmann_krause: 2}
  only_degroot: {generate: {shares: {degroot: 1}}}
  only_friedkin_johnsen: {generate: {shares: {friedkin_johnsen: 1}}}
  only_repelling: {generate: {shares: {repelling: 1}}}
  only_hegselmann_krause: {generate: {shares: {hegselmann_krause: 1}}}
  uneven_weights:
    generate:
      ranges:
        degroot: {weight: 0.001..1}
        friedkin_johnsen: {weight: 0.001..1}
        repelling: {attraction: 0.01..0.9, repulsion: 0.01..0.4}
  # The instances of erdos_renyi in other units, so the same edges should be found.
  zero_to_100:
    generate:
      initial: 0..100
      ranges:
        hegselmann_krause: {confidence_bound: 7.5..25}
