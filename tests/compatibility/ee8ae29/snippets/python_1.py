import opinfer

sim = opinfer.simulate(agents=20, steps=10, seed=1)
fit = opinfer.learn(sim.opinions, seed=0)   # a data frame, an array or a path
fit.edges, fit.agents, fit.weights          # two data frames and an N x N array
fit.to_networkx()
fit.predict(steps=20, hold={"a0": 1.0})
fit.save("saved")                           # the folder that the program writes
opinfer.load("saved")
