fit = opinfer.learn(my_data_frame)
fit.verdict, fit.edges, fit.to_networkx()
