@opinfer.rule(parameters={"decay": opinfer.Parameter(0, 5, draw=(0.5, 2))})
def fading(me, decay):
    """Heeds a neighbour less, the further away they are."""
    trust = np.exp(-decay * me.gaps**2)
    return me.opinion + (me.weights * trust * me.gaps).sum(axis=0)


mixed = opinfer.simulate(agents=6, steps=4, trajectories=4, rules=["degroot", fading])
found = opinfer.learn(mixed.opinions, rules=["degroot", fading], truth=mixed)
found.agents[["name", "rule", "decay"]]
