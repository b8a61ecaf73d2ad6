# Data as a survey gives it: whole numbers from 0 to 100, three short discussions, some absences.
generate:
  agents: 16
  graph: small_world
  trajectories: 3
  steps: 8
  initial: 0..100
  decimals: 0
  missing: 0.03
  shares: {degroot: 1, friedkin_johnsen: 2, hegselmann_krause: 1}
  ranges:  # 'opinfer list' shows what each rule draws
    friedkin_johnsen: {susceptibility: 0.2..0.8}
    hegselmann_krause: {confidence_bound: 15..35}

rules: [degroot, friedkin_johnsen, hegselmann_krause]  # the learner's candidates
