generate:
  decimals: [none, 3, 2]
  shares: {degroot: 1, friedkin_johnsen: 1}
  ranges:
    friedkin_johnsen: {susceptibility: [0.2..0.4, 0.6..0.8]}
rules: [[degroot], [degroot, friedkin_johnsen]]
strategy_options:
  posterior: {effort: [0.5, 1]}
