friends = sim.to_networkx()
friends.add_edges_from([("a0", "a7"), ("a7", "a0")], weight=0.1)
narrowed = opinfer.learn(sim.opinions, possible_edges=friends, truth=sim)
narrowed.scores["f1"]
