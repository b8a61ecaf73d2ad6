description: >-
  Rules from the literature, with chance, memory, inputs and topics. Each group follows one rule,
  which has to be told from its rivals.
repeats: 10
strategies: [posterior]

generate:
  agents: 20

cases:
  voter:
    rules: [voter]
    generate: {states: 3, steps: 6, trajectories: 15}
  glauber:
    rules: [voter, glauber, threshold]
    generate: {shares: {glauber: 1}, steps: 15, trajectories: 10, negative_probability: 0}
  threshold:
    rules: [voter, glauber, threshold]
    generate: {shares: {threshold: 1}, steps: 4, trajectories: 25}
  deffuant:
    rules: [deffuant, degroot, friedkin_johnsen, repelling, hegselmann_krause]
    generate: {shares: {deffuant: 1}, steps: 6, trajectories: 6, process_noise: 0.005}
  memory:
    rules: [memory, degroot, friedkin_johnsen, repelling, hegselmann_krause]
    generate: {shares: {memory: 1}, steps: 5, trajectories: 4, process_noise: 0.02}
  taylor:
    rules: [taylor, degroot, friedkin_johnsen, repelling, hegselmann_krause]
    generate: {shares: {taylor: 1}, steps: 5, trajectories: 4, process_noise: 0.02}
  belief_system:
    rules: [belief_system, degroot, friedkin_johnsen]
    generate: {shares: {belief_system: 1}, steps: 4, trajectories: 2, process_noise: 0.01}
  one voter at a time:
    rules: [voter]
    generate: {schedule: one_agent, states: 3, steps: 100, trajectories: 20}
  one pair at a time:
    rules: [deffuant, degroot]
    generate: {shares: {deffuant: 1}, schedule: one_pair, steps: 60, trajectories: 6}
