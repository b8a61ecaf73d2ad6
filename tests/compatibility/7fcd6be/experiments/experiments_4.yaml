generate: {steps: 20}
cases:
  clean: {}
  noisy and long: {generate: {process_noise: [0.01, 0.05], steps: 40}}
