from matplotlib import pyplot

figure, (left, middle, right) = pyplot.subplots(1, 3, figsize=(13, 4), layout="constrained")
fit.plot(left)
fit.plot_probabilities(middle)
fit.predict(hold={"a0": 1.0}).plot(right)
