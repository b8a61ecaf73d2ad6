import numpy as np

plain = opinfer.simulate(agents=5, steps=1, rules="degroot")
before, after = plain.opinions.to_numpy()
assert np.allclose(plain.weights @ before, after)
