import networkx
import pandas

agents = pandas.read_csv("out/agents.csv", converters={"name": str})
graph = networkx.read_graphml("out/network.graphml")
