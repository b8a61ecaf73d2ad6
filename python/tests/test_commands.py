import inspect
import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import opinfer


def pairs(edges):
    return set(zip(edges["source"], edges["target"], strict=True))


def test_python_and_the_program_give_the_same_files(program):
    sim = opinfer.simulate(agents=6, steps=10, trajectories=2, process_noise=0.02, seed=3)
    flags = ["--agents=6", "--steps=10", "--trajectories=2", "--process-noise=0.02", "--seed=3"]
    program("simulate", *flags, "--out", "sim")
    assert sim.files["opinions.csv"] == Path("sim/opinions.csv").read_bytes()

    fit = opinfer.learn(sim.opinions, seed=2, effort=0.2)
    program("learn", "sim/opinions.csv", "--seed=2", "--set", "effort=0.2", "--out", "learned")
    assert len(fit.edges) > 0
    for name in ("edges.csv", "agents.csv", "edge_probabilities.csv"):
        assert fit.files[name] == Path("learned", name).read_bytes()


def test_a_row_of_the_weights_listens():
    sim = opinfer.simulate(agents=7, steps=3, rules="degroot", one_way=0.6, seed=2)
    opinions = sim.opinions.to_numpy()
    assert not np.array_equal(sim.weights != 0, sim.weights.T != 0)
    np.testing.assert_allclose(opinions[:-1] @ sim.weights.T, opinions[1:], atol=1e-12)
    adjacency = nx.to_numpy_array(sim.to_networkx(), nodelist=sim.names)
    np.testing.assert_array_equal(adjacency.T, sim.weights - np.diag(np.diag(sim.weights)))


def test_a_rule_without_weights_gets_equal_shares():
    weights = opinfer.simulate(agents=5, rules="hegselmann_krause").weights
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    assert all(len(set(row[row > 0])) == 1 for row in weights)


def test_probabilities_point_as_weights_do():
    sim = opinfer.simulate(agents=6, steps=4, trajectories=6, rules="degroot", one_way=0.6, seed=2)
    fit = opinfer.learn(sim.opinions, directed=True, held_out=False)
    np.testing.assert_array_equal(
        fit.probabilities > 0.5, (sim.weights > 0) & ~np.eye(6, dtype=bool)
    )


def test_a_fit_gives_its_diagnostics_and_draws():
    sim = opinfer.simulate(agents=4, steps=2)
    assert sim.diagnostics is None
    assert sim.draws.empty
    added = {
        "diagnostics": {"r_hat": 1.2, "quantities": [{"name": "log_density"}, {"name": "edges"}]},
        "draws": [[[-3, -4], [-5, "-inf"]], [[1, 1], [2, 3]]],
        "mutual_share": 0.25,
    }
    fit = opinfer.Fit({"model.json": json.dumps(sim.model | added).encode()})
    assert (fit.diagnostics["r_hat"], fit.mutual_share) == (1.2, 0.25)
    assert fit.draws.loc[(1, 1)].to_dict() == {"log_density": -np.inf, "edges": 3}
    assert fit.draws.groupby("chain")["edges"].mean().tolist() == [1, 2.5]


def test_direction_and_scale_can_be_stated():
    opinions = opinfer.simulate(agents=4, steps=6, rules="degroot").opinions
    fit = opinfer.learn(
        opinions, undirected=True, scale="logit", scale_bounds=(-2, 2), strategy="ols"
    )
    assert fit.model["undirected"]
    assert fit.model["transform"] == {"kind": "logit", "low": -2, "high": 2}


def test_graphs_serve_as_network_truth_and_knowledge():
    ring = nx.cycle_graph(["ann", "bob", "cy", "di", "ed"])
    ring.nodes["ann"]["anything"] = object()
    sim = opinfer.simulate(graph=ring, rules="degroot", steps=4, trajectories=3)
    assert pairs(sim.edges) == set(ring.to_directed().edges)
    assert opinfer.learn(sim.opinions, truth=ring).scores["f1"] == 1
    assert opinfer.learn(sim.opinions, truth=sim.edges).scores["f1"] == 1

    ring.remove_edge("ann", "bob")
    quick = {"effort": 0.05, "held_out": False}
    fit = opinfer.learn(sim.opinions, possible_edges=ring, **quick)
    assert pairs(fit.edges) <= set(ring.to_directed().edges)
    fit = opinfer.learn(sim.opinions, edge=("ann", "cy"), no_edge=[("di", "ed")], **quick)
    assert ("ann", "cy") in pairs(fit.edges)
    assert ("di", "ed") not in pairs(fit.edges)
    with pytest.raises(opinfer.InputError, match="which way"):
        opinfer.learn(sim.opinions, truth=sim.weights)


def test_keywords_are_the_flags_and_the_yaml_keys(program):
    flags = {row["flag"] for row in program("list", "settings")["settings"]}
    listed = inspect.signature(opinfer.learn).parameters
    for name in ("possible_edges", "time_budget", "scale", "group"):
        assert "--" + name.replace("_", "-") in flags
        assert name in listed
        assert name in opinfer.learn.__doc__

    sim = opinfer.simulate(
        agents=8,
        initial=(2, 3),
        shares={"degroot": 1, "friedkin_johnsen": 3},
        ranges={"friedkin_johnsen": {"susceptibility": (0.4, 0.4)}},
    )
    assert sim.opinions.iloc[0].between(2, 3).all()
    assert list(sim.agents["susceptibility"].dropna()) == [0.4] * 6


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"posible_edges": "x"}, "did you mean 'possible_edges'"),
        ({"efort": 2}, "did you mean 'effort'"),
        ({"seed": -1}, "seed"),
        ({"seed": [1, 2]}, "takes one value"),
        ({"directed": "no"}, "True or False"),
        ({"rules": ["degrot"]}, "did you mean 'degroot'"),
        ({"rules": [lambda me: me.opinion]}, "@opinfer.rule"),
        ({"truth": "absent.gml"}, "absent.gml"),
    ],
)
def test_bad_settings_raise(sim, settings, message):
    with pytest.raises(opinfer.InputError, match=message):
        opinfer.learn(sim.opinions, **settings)


def test_an_error_has_the_programs_message(program):
    Path("bad.csv").write_text("time,a,b\n0,1,2\n1,1,inf\n2,3,4\n")
    with pytest.raises(ValueError, match="line 3") as raised:
        opinfer.learn("bad.csv")
    assert str(raised.value) == program("learn", "bad.csv", "--out", "out")["error"]


def test_a_hold_pulls_an_averaging_group_to_it():
    sim = opinfer.simulate(agents=5, rules="degroot")
    prediction = sim.predict(steps=3, hold={"a0": 1.0})
    ends = prediction.long_run.query("scenario == 'intervention'")["long_run"]
    np.testing.assert_allclose(ends, 1, atol=1e-5)

    start = {name: float(index) for index, name in enumerate(sim.names)}
    step = opinfer.predict(sim, steps=1, from_=start).forecast.query("step == 1")
    np.testing.assert_allclose(step["opinion"], sim.weights @ np.arange(5))
    with pytest.raises(opinfer.InputError, match="did you mean 'steps'"):
        sim.predict(step=1)


def test_save_writes_the_programs_folder(fit, sim, program):
    fit.save("saved")
    assert Path("saved/report.html").exists()
    pd.testing.assert_frame_equal(opinfer.load("saved").edges, fit.edges)
    pd.testing.assert_frame_equal(opinfer.load("saved/model.json").agents, fit.agents)
    assert program("predict", "saved")["status"] == 0

    fit.predict().save("saved")
    Path("saved/mine.txt").write_text("mine")
    with pytest.raises(opinfer.InputError, match="already exists"):
        sim.save("saved")
    sim.save("saved", force=True)
    assert not Path("saved/edge_probabilities.csv").exists()
    assert Path("saved/mine.txt").read_text() == "mine"
    pd.testing.assert_frame_equal(opinfer.load("saved").opinions, sim.opinions)


def test_load_refuses_what_is_no_result():
    Path("empty").mkdir()
    Path("broken.json").write_text("{")
    for path in ("empty", "absent", "broken.json"):
        with pytest.raises(opinfer.InputError, match=path):
            opinfer.load(path)


def test_results_pickle(fit, sim):
    again = pickle.loads(pickle.dumps(fit))
    np.testing.assert_array_equal(again.weights, fit.weights)
    assert str(again) == str(fit)
    prediction = pickle.loads(pickle.dumps(again.predict(steps=2)))
    pd.testing.assert_frame_equal(prediction.forecast, fit.predict(steps=2).forecast)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(sim)).opinions, sim.opinions)


def test_a_suite_runs_from_a_mapping_and_resumes():
    experiment = {
        "generate": {"agents": 5, "steps": [6, 8]},
        "strategies": ["ols", "sparse"],
        "repeats": 2,
    }
    suite = opinfer.run(experiment)
    assert len(suite.results) == 8
    suite.save("suite")
    resumed = opinfer.run(experiment, out="suite")
    pd.testing.assert_frame_equal(resumed.results, suite.results)  # With the same times.
    pd.testing.assert_frame_equal(opinfer.load("suite").summary, suite.summary)


def test_a_study_has_its_conditions_and_groups():
    frames = []
    for seed in range(4):
        group = opinfer.simulate(agents=4, steps=4, trajectories=3, rules="degroot", seed=seed)
        long = group.opinions.melt(ignore_index=False, var_name="agent", value_name="opinion")
        frames.append(long.reset_index().assign(session=seed, arm="ab"[seed % 2]))
    study = opinfer.learn(pd.concat(frames), group="session", condition="arm", effort=0.1)
    assert set(study.verdicts) == {"a", "b"}
    assert pairs(study.group(3).edges) == pairs(group.edges)
    assert pairs(study.edges.query("group == '3'")) == pairs(group.edges)
    assert study.predict(group=3).forecast.equals(study.group(3).predict().forecast)
    assert [label.get_text() for label in study.plot().get_yticklabels()] == ["a", "b"]
    study.save("study")
    pd.testing.assert_frame_equal(opinfer.load("study").conditions, study.conditions)


def test_inspect_gives_the_settings_to_learn_with(sim):
    frame = sim.opinions.T.rename_axis(index="name", columns=None)
    with pytest.raises(opinfer.InputError, match="transpose"):
        opinfer.learn(frame)
    inspection = opinfer.inspect(frame)
    assert len(inspection.columns) == 14
    assert opinfer.learn(frame, **inspection.settings).names == sim.names
