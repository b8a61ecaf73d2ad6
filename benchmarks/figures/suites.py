"""Rows from the runs of a suite in benchmarks/."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .errors import FiguresError
from .steps import Result, Step
from .table import Source

Record = Mapping[str, str]


@dataclass(frozen=True)
class Runs:
    """Some rows of a suite's results.csv, and those of calibration.csv that go with them."""

    records: Sequence[Record]
    bins: Sequence[Record]

    def where(self, **wanted: object) -> "Runs":
        """Select by `case`, `strategy` or a swept setting, such as `steps` for generate.steps."""

        def fits(record: Record) -> bool:
            return all(
                record.get(key, record.get(f"generate.{key}")) == str(value)
                for key, value in wanted.items()
            )

        chosen = Runs(list(filter(fits, self.records)), list(filter(fits, self.bins)))
        if not chosen.records:
            raise FiguresError(f"the suite has no run with {wanted}")
        return chosen

    def values(self, metric: str) -> list[float]:
        """Give a value for each run, or none at all where the metric does not apply."""
        values = [float(record[metric]) for record in self.records if record[metric]]
        if 0 < len(values) < len(self.records):
            raise FiguresError(f"only {len(values)} of {len(self.records)} runs have {metric}")
        return values


class Suite:
    """A file in benchmarks/, with further flags of `opinfer run`."""

    def __init__(self, name: str, flags: str = "") -> None:
        file = f"benchmarks/{name}.yaml"
        command = f"{{build}}/bin/opinfer run {file} {flags} --out {{out}}/suite"
        self.step = Step(name, command, sources=(file,), resumes=True)

    def runs(self, **wanted: object) -> Source[Runs]:
        return Source(self.step, lambda result: _load(result).where(**wanted))

    def cases(self, labels: Mapping[str, str]) -> dict[str, Source[Runs]]:
        """Give a table's rows, from each case's name and its label."""
        return {label: self.runs(case=case) for case, label in labels.items()}


def read_csv(file: Path) -> list[Record]:
    with file.open(newline="", encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def _load(result: Result) -> Runs:
    records = read_csv(result.folder / "suite" / "results.csv")
    # The runs that fail are the hard ones, so a mean over the others would flatter.
    if bad := [record for record in records if record["status"] != "ok"]:
        first = bad[0]
        raise FiguresError(
            f"{len(bad)} of the suite's {len(records)} runs did not end well; the first is "
            f"run {first['run']} of {first['strategy']}: {first['error'] or first['status']}"
        )
    return Runs(records, read_csv(result.folder / "suite" / "calibration.csv"))
