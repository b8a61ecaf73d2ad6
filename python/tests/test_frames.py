"""Data frames and arrays reach the learner as they are."""

import numpy as np
import pandas as pd
import pytest

import opinfer

VALUES = np.array([[0.1, 0.9, 0.5], [0.3, 0.7, 0.4], [0.4, 0.6, 0.45], [0.45, 0.55, 1 / 3]])
NAMES = ["ann", "bob", "cy"]


def states(panel, trajectory=0):
    return np.array(panel["trajectories"][trajectory]["states"], dtype=float)


def long_frame(times):
    wide = pd.DataFrame(VALUES, columns=NAMES).assign(when=times)
    return wide.melt("when", var_name="who", value_name="score").sample(frac=1, random_state=0)


@pytest.mark.parametrize(
    "data",
    [
        VALUES,
        np.asfortranarray(VALUES),
        VALUES.tolist(),
        pd.DataFrame(VALUES),
        pd.DataFrame(VALUES, columns=NAMES).astype(object),
        pd.DataFrame(VALUES, columns=NAMES).astype("Float64"),
        pd.DataFrame(VALUES, columns=NAMES, index=[1990, 1991, 1992, 1993]),
        pd.DataFrame(VALUES, columns=NAMES, index=pd.date_range("2024-01-01", periods=4))[::-1],
    ],
)
def test_values_keep_every_bit(read, data):
    np.testing.assert_array_equal(states(read(data)), VALUES)


def test_single_precision_keeps_its_decimals(read):
    rounded = VALUES.round(2)
    np.testing.assert_array_equal(states(read(rounded.astype(np.float32))), rounded)


@pytest.mark.parametrize("data", [np.stack([VALUES, -VALUES]), [VALUES, -VALUES]])
def test_several_trajectories(read, data):
    np.testing.assert_array_equal(states(read(data), 1), -VALUES)


@pytest.mark.parametrize("mark", [np.nan, None, pd.NA])
def test_missing_values_stay_missing(read, mark):
    frame = pd.DataFrame(VALUES, columns=NAMES).astype(object)
    frame.iloc[2, 1] = mark
    assert np.argwhere(np.isnan(states(read(frame)))).tolist() == [[2, 1]]


def test_a_masked_value_is_missing(read):
    assert np.argwhere(np.isnan(states(read(np.ma.masked_equal(VALUES, 0.6))))).tolist() == [[2, 1]]


@pytest.mark.parametrize(
    "times",
    [
        pd.to_datetime(["2024-01-31", "2024-02-01", "2024-02-02", "2024-02-04"]),
        pd.to_datetime(["2024-03-30", "2024-03-31", "2024-04-01", "2024-04-03"]).tz_localize("CET"),
        pd.Timestamp("2024-01-01 22:00") + pd.to_timedelta([0, 1, 2, 4], unit="h"),
        pd.Timestamp("2024-01-01 22:00", tz="CET") + pd.to_timedelta([0, 1, 2, 4], unit="h"),
        pd.PeriodIndex(["2023Q3", "2023Q4", "2024Q1", "2024Q3"], freq="Q"),
        pd.period_range("2024-01-01", periods=5, freq="W").delete(3),
        pd.to_timedelta([0, 1, 2, 4], unit="min"),
        pd.Categorical([5, 6, 7, 9]),
    ],
)
def test_times_keep_their_order_and_their_gap(read, times):
    panel = read(long_frame(times), time="when", agent="who", opinion="score")
    np.testing.assert_array_equal(states(panel), np.insert(VALUES, 3, np.nan, axis=0))


def test_ordered_categories_order_the_times(read):
    words = ["start", "middle", "late", "end"]
    frame = long_frame(pd.Categorical(words, words, ordered=True))
    panel = read(frame, time="when", agent="who", opinion="score")
    np.testing.assert_array_equal(states(panel), VALUES)


def test_ordered_categories_order_the_answers(read):
    scale = ["cold", "mild", "warm", "hot"]
    codes = np.array([[0, 3, 1], [1, 2, 1], [2, 2, -1], [2, 3, 2]])
    columns = [pd.Categorical.from_codes(column, scale, ordered=True) for column in codes.T]
    panel = read(pd.DataFrame(dict(zip(NAMES, columns, strict=True))))
    np.testing.assert_array_equal(states(panel), np.where(codes < 0, np.nan, codes + 1))


def test_names_stay_text():
    names = ["007", "=1+1", "NA", "a,b", "$x^$", "<b>é</b>"]
    frame = opinfer.simulate(agents=6, rules="degroot").opinions.set_axis(names, axis=1)
    fit = opinfer.learn(frame, no_edge=[("a,b", "007")], effort=0.05, held_out=False)
    assert sorted(fit.agents["name"]) == sorted(fit.names) == sorted(names)
    assert set(fit.edges["source"]) <= set(names)
    assert "<b>é" not in fit._repr_html_()
    fit.plot().figure.canvas.draw()
    assert set(fit.predict(hold={"a,b": 0, "=1+1": 1}).long_run["agent"]) == set(names)


def test_large_identifiers_stay_apart(read):
    frame = long_frame(range(4))
    frame["who"] = frame["who"].map({name: 2**60 + k for k, name in enumerate(NAMES)})
    panel = read(frame, time="when", agent="who", opinion="score")
    assert panel["agents"] == [str(2**60 + k) for k in range(3)]


def test_a_simulated_frame_knows_its_inputs():
    sim = opinfer.simulate(agents=4, steps=6, signals=1)
    fit = opinfer.learn(sim.opinions, strategy="ols", held_out=False)
    assert fit.names == sim.names
    assert fit.model["inputs"] == sim.model["inputs"] != []


@pytest.mark.parametrize(
    "data",
    [
        None,
        [],
        {},
        np.zeros(5),
        np.zeros((0, 3)),
        np.ones((5, 3)),
        [[1, 2], [3]],
        VALUES * 1j,
        np.where(VALUES > 0.8, np.inf, VALUES),
        pd.DataFrame(),
        pd.DataFrame(VALUES, columns=["a", "a", "b"]),
        pd.DataFrame({"a": [[1], [2], [3]], "b": [1, 2, 3]}),
        pd.DataFrame(VALUES, columns=pd.MultiIndex.from_product([["x"], NAMES])),
        "absent.csv",
    ],
)
def test_bad_data_raise(data):
    with pytest.raises(opinfer.InputError):
        opinfer.learn(data)
