description: All seven rules in one group, four agents each.
repeats: 10
strategies: [posterior]

rules:
  - degroot
  - friedkin_johnsen
  - repelling
  - hegselmann_krause
  - altafini
  - biased_assimilation
  - smooth_confidence

generate:
  agents: 28
  steps: 30
