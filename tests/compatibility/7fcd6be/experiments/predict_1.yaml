predict:
  model: fitted
  steps: 50
  hold: {a0: 1}
  cut: [[a3, a4]]
out: held_and_cut
