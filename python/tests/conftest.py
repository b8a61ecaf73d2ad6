import json
import subprocess
from pathlib import Path

import matplotlib
import pytest

import opinfer

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    opinfer._job.defined_rules.clear()
    opinfer._job.loaded_plugins.clear()


@pytest.fixture(scope="session")
def program():
    """Runs the package's own program under --json, and gives the document."""

    def run(*words):
        path = Path(opinfer.__file__).parent / "bin" / "opinfer"
        done = subprocess.run([path, *words, "--json"], capture_output=True, text=True)
        document = json.loads(done.stdout)
        assert document["status"] == done.returncode
        return document

    return run


@pytest.fixture(scope="session")
def sim():
    return opinfer.simulate(agents=8, steps=12, seed=1)


@pytest.fixture(scope="session")
def fit(sim):
    return opinfer.learn(sim.opinions, truth=sim)


@pytest.fixture(scope="session")
def read():
    """Gives the panel as the learner saw it."""

    def panel(data, **settings):
        fit = opinfer.learn(data, strategy="ols", held_out=False, **settings)
        return json.loads(fit.files["panel.json"])

    return panel
