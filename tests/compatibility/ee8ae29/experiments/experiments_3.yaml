held_out: true
generate:
  process_noise: 0.02
  momentum: 0.2..0.4
  shock: [0, 0.05, 0.1]
