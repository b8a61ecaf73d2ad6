import os
import traceback
from pathlib import Path

import numpy as np
import pytest

import opinfer

QUICK = {"held_out": False, "effort": 0.1}


@pytest.fixture
def fading():
    @opinfer.rule(parameters={"decay": opinfer.Parameter(0, 5, draw=(0.5, 2))})
    def fading(me, decay):
        return me.opinion + (me.weights * np.exp(-decay * me.gaps**2) * me.gaps).sum(axis=0)

    return fading


def test_it_simulates_its_equation(fading):
    sim = opinfer.simulate(agents=6, steps=1, rules=fading)
    before, after = sim.opinions.to_numpy()
    gaps = before - before[:, None]
    decay = sim.agents[["decay"]].to_numpy()
    pull = (sim.weights * np.exp(-decay * gaps**2) * gaps).sum(axis=1)
    np.testing.assert_allclose(after, before + pull, atol=1e-14)


def test_it_is_learned_beside_a_built_in_rule(fading):
    rules = ["degroot", fading]
    sim = opinfer.simulate(agents=6, steps=4, trajectories=4, rules=rules, seed=1)
    fit = opinfer.learn(sim.opinions, rules=rules, truth=sim, **QUICK)
    assert fit.scores["f1"] == fit.scores["rule_accuracy"] == 1
    np.testing.assert_allclose(fit.agents["decay"], sim.agents["decay"], rtol=1e-6)


def test_learning_calls_it_for_all_transitions_at_once():
    sizes = []

    @opinfer.rule
    def counting(me):
        sizes.append(len(me.opinion))
        return me.opinion + (me.weights * np.tanh(me.gaps)).sum(axis=0)

    sim = opinfer.simulate(agents=4, steps=5, trajectories=3, rules=counting, process_noise=0.01)
    sizes.clear()
    opinfer.learn(sim.opinions, rules=counting, **QUICK)
    assert sum(size for size in sizes if size % 15 == 0) > 0.95 * sum(sizes)


def test_it_sees_the_past_the_time_and_its_inputs():
    @opinfer.rule(depth=2, inputs=1, weights="none")
    def echo(me):
        return me.own_past[1] + me.past[0].mean(axis=0) + me.time + me.inputs[0] + me.anchor

    sim = opinfer.simulate(agents=2, steps=4, rules=echo, signals=1, input_effect=(0, 0))
    table = sim.opinions.pivot(index="time", columns="agent").to_numpy()
    x, signal = table[:, :2], table[:, 2]
    assert x[4, 0] == pytest.approx(x[1, 0] + x[2, 1] + 3 + signal[3] + x[0, 0])


def test_its_exception_reaches_the_user_with_its_traceback(sim):
    @opinfer.rule
    def broken(me):
        return {}["no such key"]

    experiment = {"rules": [broken], "generate": {"agents": 4}, "repeats": 2}
    for call in (
        lambda: opinfer.simulate(rules=broken),
        lambda: opinfer.learn(sim.opinions, rules=broken),
        lambda: opinfer.run(experiment),
    ):
        with pytest.raises(KeyError, match="no such key") as raised:
            call()
        assert traceback.extract_tb(raised.value.__traceback__)[-1].name == "broken"


def test_a_wrong_result_is_named():
    with pytest.raises(opinfer.InputError, match=r"'lazy' returned shape \(\)"):
        opinfer.simulate(rules=opinfer.rule(name="lazy")(lambda me: me.gaps.sum()))
    with pytest.raises(opinfer.Error, match="lost"):
        opinfer.simulate(rules=opinfer.rule(name="lost")(lambda me: me.opinion * np.nan))


@pytest.mark.parametrize(
    ("declaration", "message"),
    [
        ({"name": "degroot"}, "already offered"),
        ({"name": "x", "weights": "share"}, "did you mean 'shares'"),
        ({"name": "x", "parameters": {"rate": (0, 1)}}, "each declared parameter"),
        ({"name": "x", "depth": "two"}, "depth"),
    ],
)
def test_a_bad_declaration_is_refused_and_forgotten(declaration, message):
    before = list(opinfer.available()["name"])
    with pytest.raises(opinfer.InputError, match=message):
        opinfer.rule(**declaration)(lambda me: me.opinion)
    assert list(opinfer.available()["name"]) == before


def test_a_model_says_that_its_rule_is_absent_or_changed(fading, program):
    opinfer.simulate(agents=4, rules=fading).save("saved")
    assert "written in Python" in program("predict", "saved")["error"]
    opinfer._job.defined_rules.clear()
    with pytest.warns(opinfer.DataWarning, match="'fading', which is written in Python"):
        loaded = opinfer.load("saved")
    with pytest.raises(opinfer.InputError, match="fading"):
        loaded.predict()

    opinfer.rule(name="fading", parameters={"decay": (0, 5)})(lambda me, decay: me.opinion)
    with pytest.warns(opinfer.DataWarning, match="another version"):
        opinfer.load("saved")


def test_a_cpp_plugin_gives_what_its_python_twin_gives(fading):
    in_python = opinfer.simulate(agents=5, rules=fading).opinions
    opinfer._job.defined_rules.clear()
    opinfer.load_plugin(os.environ["OPINFER_FADING_PLUGIN"])
    np.testing.assert_allclose(opinfer.simulate(agents=5, rules="fading").opinions, in_python)

    Path("junk.so").write_text("junk")
    with pytest.raises(opinfer.InputError, match="not a shared library"):
        opinfer.load_plugin("junk.so")
