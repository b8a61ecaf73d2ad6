"""Columns that sum up the runs of a suite."""

import statistics
from collections.abc import Callable

from .formats import NONE, amount, percent, share
from .suites import Runs

Cell = Callable[[Runs], str]


def mean(metric: str, show: Callable[[float], str] = share) -> Cell:
    return lambda runs: show(statistics.fmean(values)) if (values := runs.values(metric)) else NONE


def median(metric: str, show: Callable[[float], str] = amount) -> Cell:
    return lambda runs: show(statistics.median(values)) if (values := runs.values(metric)) else NONE


def standard_error(metric: str) -> Cell:
    def cell(runs: Runs) -> str:
        values = runs.values(metric)
        return share(statistics.stdev(values) / len(values) ** 0.5, 3) if len(values) > 1 else NONE

    return cell


def how_often(metric: str) -> Cell:
    """Count the runs in which a metric of 0 or 1 is 1."""
    return lambda runs: f"{sum(runs.values(metric)):.0f} of {len(runs.values(metric))}"


def together(*cells: Cell) -> Cell:
    return lambda runs: " / ".join(cell(runs) for cell in cells)


def only(cell: Cell, **wanted: object) -> Cell:
    """Narrow a column to some of the row's runs, such as those of one strategy."""
    return lambda runs: cell(runs.where(**wanted))


def calibration_error(runs: Runs) -> str:
    """Pool the pairs of all runs in each bin, as a suite does within one case."""
    excess: dict[str, float] = {}
    for part in runs.bins:
        expected = int(part["pairs"]) * float(part["mean_probability"] or 0)
        excess[part["low"]] = excess.get(part["low"], 0) + expected - int(part["real"])
    pairs = sum(int(part["pairs"]) for part in runs.bins)
    return share(sum(map(abs, excess.values())) / pairs, 4) if pairs else NONE


def sure_and_real(runs: Runs) -> str:
    sure = [part for part in runs.bins if float(part["low"]) >= 0.9]
    pairs = sum(int(part["pairs"]) for part in sure)
    return percent(sum(int(part["real"]) for part in sure) / pairs) if pairs else NONE


def f1_if_any_edge(runs: Runs) -> str:
    """Leave F1 out where no edge is real, since it is then 0 or undefined."""
    return mean("f1")(runs) if any(int(part["real"]) for part in runs.bins) else NONE


F1_RULES = together(mean("f1"), mean("rule_accuracy"))
CALIBRATION = {
    "Calibration error": calibration_error,
    "Real, of the edges given 0.9 or more": sure_and_real,
}
COST = {"Seconds": median("seconds"), "Peak MB": median("peak_megabytes")}
