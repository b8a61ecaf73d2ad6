"""Judges a claim by comparing runs on the same instances."""

import math
import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from .errors import FiguresError
from .suites import Runs
from .table import Source

# Each pair selects the runs that a claim favours, and those that it compares them with.
Pairs = Sequence[tuple[Mapping[str, object], Mapping[str, object]]]

ALIKE_WITHIN = 0.05
_NAMES = {"f1": "F1", "rule_accuracy": "Rules"}


@dataclass(frozen=True)
class Finding:
    held: Sequence[bool]
    measured: str

    def verdict(self) -> str:
        if all(self.held):
            return "Yes"
        return f"In {sum(self.held)} of {len(self.held)}" if any(self.held) else "No"


Claim = Callable[[Runs], Finding]


def judged(source: Source[Runs], claims: Mapping[str, Claim]) -> dict[str, Source[Finding]]:
    """Give a table's rows, from each claim's label and its test."""

    def row(claim: Claim) -> Source[Finding]:
        return Source(source.step, lambda result: claim(source.read(result)))

    return {label: row(claim) for label, claim in claims.items()}


def higher(metric: str, pairs: Pairs) -> Claim:
    return _by_mean(metric, pairs, _clearly_positive)


def alike(metric: str, pairs: Pairs) -> Claim:
    return _by_mean(metric, pairs, lambda gaps: abs(statistics.fmean(gaps)) <= ALIKE_WITHIN)


def predicts_better(pairs: Pairs) -> Claim:
    """Count the graphs won, since a few huge errors would decide a mean."""

    def claim(runs: Runs) -> Finding:
        # Methods that find the same model differ by rounding alone, which is a tie.
        signs = [
            [(gap < -1e-9) - (gap > 1e-9) for gap in gaps]
            for gaps in _gaps(runs, "prediction_rmse", pairs)
        ]
        won, lost = (_span([one.count(sign) for one in signs], "d") for sign in (1, -1))
        measured = f"Better on {won} of {len(signs[0])} graphs, worse on {lost}"
        return Finding([_clearly_positive(one) for one in signs], measured)

    return claim


def _by_mean(metric: str, pairs: Pairs, holds: Callable[[Sequence[float]], bool]) -> Claim:
    def claim(runs: Runs) -> Finding:
        gaps = _gaps(runs, metric, pairs)
        span = _span([statistics.fmean(one) for one in gaps], "+.3f")
        return Finding([holds(one) for one in gaps], f"{_NAMES.get(metric, metric)} {span}")

    return claim


def _gaps(runs: Runs, metric: str, pairs: Pairs) -> list[list[float]]:
    def by_seed(wanted: Mapping[str, object]) -> dict[str, float]:
        chosen = runs.where(**wanted)
        seeds = [record["seed"] for record in chosen.records]
        if len(set(seeds)) < len(seeds):
            raise FiguresError(f"{wanted} selects several runs on one instance")
        return dict(zip(seeds, chosen.values(metric), strict=True))

    sides = [(by_seed(first), by_seed(second)) for first, second in pairs]
    return [[first[seed] - second[seed] for seed in first] for first, second in sides]


def _clearly_positive(values: Sequence[float]) -> bool:
    return statistics.fmean(values) > 2 * statistics.stdev(values) / math.sqrt(len(values))


def _span(values: Sequence[float], form: str) -> str:
    low, high = (format(end(values), form).replace("-", "\N{MINUS SIGN}") for end in (min, max))
    return low if low == high else f"{low} to {high}"
