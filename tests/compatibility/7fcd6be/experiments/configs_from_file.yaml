# Strategies on a table of opinions. Without a truth, held-out forecasts tell them apart.
# Paths start at this file's folder; 'opinfer simulate --out demo' makes the table named here.
data:
  files: [../demo/opinions.csv]
  # For a long table:
  # time: wave
  # agent: person
  # opinion: score
  # where: [wave=1..12]

# truth: ../demo/model.json
# known:
#   edges: [[a0, a1]]
#   rules: {a0: degroot}

strategies: [ols, epsilon_greedy_plus, posterior]
