"""What a notebook needs: figures, warnings, Ctrl-C, threads, and the manual's examples."""

import io
import re
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
from matplotlib import pyplot

import opinfer

DOCS = Path(__file__).parents[2] / "docs"
ENDLESS = {"effort": 1000, "held_out": False}


@pytest.fixture(scope="module")
def noisy():
    return opinfer.simulate(agents=12, process_noise=0.05).opinions


class Terminal(io.StringIO):
    """Presses Ctrl-C once the progress bar shows a stage of the engine."""

    pressed = False

    def isatty(self):
        return True

    def write(self, text):
        if re.search(r"%\|.*\| \w", text) and not self.pressed:
            self.pressed = True
            threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        return super().write(text)


def test_the_bar_moves_and_ctrl_c_keeps_the_best_model(noisy, monkeypatch):
    """The bar is drawn by Python while the engine works, so the GIL is free too."""
    handler = signal.getsignal(signal.SIGINT)
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(opinfer._job, "_SECONDS_TO_WIND_UP", 120)
    with pytest.raises(KeyboardInterrupt) as raised:
        opinfer.learn(noisy, **ENDLESS)
    assert not raised.value.result.finished
    assert signal.getsignal(signal.SIGINT) is handler
    assert opinfer.learn(noisy, effort=0.02, held_out=False).finished


def test_threads_do_not_mix_their_jobs():
    def learned(agents):
        return opinfer.learn(opinfer.simulate(agents=agents, seed=agents).opinions)

    with ThreadPoolExecutor(4) as pool:
        fits = list(pool.map(learned, range(4, 8)))
    for agents, fit in enumerate(fits, start=4):
        assert f"Read {agents} agents" in fit.text
        np.testing.assert_array_equal(fit.weights, learned(agents).weights)


def test_warnings_are_pythons_and_nothing_is_printed(sim, capfd):
    with pytest.warns(opinfer.DataWarning) as caught:
        fit = opinfer.learn(sim.opinions.assign(nobody=np.nan))
    assert any("nobody" in str(one.message) and one.filename == __file__ for one in caught)
    assert any("nobody" in one["message"] for one in fit.warnings)
    assert capfd.readouterr() == ("", "")


def test_a_fit_shows_its_verdict_and_network(fit):
    page = fit._repr_html_()
    assert fit.verdict.split(" (")[0] in page
    assert "<svg" in page
    assert "<svg" in fit.predict()._repr_html_()


def test_plots_go_onto_the_given_axes(fit):
    figure, (network, matrix, forecast) = pyplot.subplots(1, 3)
    assert fit.plot(network) is network
    assert len(network.patches) == len(fit.edges)
    np.testing.assert_array_equal(
        fit.plot_probabilities(matrix).images[0].get_array(), fit.probabilities
    )
    assert len(fit.predict(hold={"a0": 1}).plot(forecast).lines) == 2 * len(fit.names)
    figure.canvas.draw()


def test_the_manuals_examples_run():
    blocks = re.findall(r"```python\n(.*?)```", (DOCS / "python.md").read_text(), re.DOTALL)
    assert len(blocks) > 3
    exec("\n".join(blocks), {})


def test_the_notebook_runs_to_its_figures():
    notebook = nbformat.read(DOCS / "notebooks" / "study.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 2
