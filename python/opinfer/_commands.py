"""The program's commands as functions."""

import html
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, overload

import pandas as pd
from numpy.typing import ArrayLike

from opinfer import _engine
from opinfer._collections import Study, Suite
from opinfer._errors import InputError
from opinfer._fit import Fit, Prediction, Simulation
from opinfer._job import Job
from opinfer._keywords import add_table, plain, takes_flags_of
from opinfer._plugins import warn_of_absent_rules
from opinfer._result import PathLike, Result, engine_errors, execute, files_in, scratch_folder

Table = pd.DataFrame | ArrayLike | PathLike
Data = Table | Sequence[Table] | Mapping[str, Table]
Experiment = PathLike | Mapping[str, Any]


class Inspection(Result):
    """How a table would be read. `str()` gives all that `opinfer inspect` prints."""

    @property
    def columns(self) -> pd.DataFrame:
        """A row for each column, with its part."""
        return self.table("columns")

    @property
    def settings(self) -> dict[str, Any]:
        """The keywords for that reading, as in `learn(data, **inspection.settings)`."""
        return self._document("settings.json")

    def _with_report(self) -> Mapping[str, bytes]:
        return self.files

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>"


def _add_data(job: Job, data: Data, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Hand over the tables. Give the settings, with those that a simulated frame carries."""
    tables: dict[str, object] = {"data": data}
    if isinstance(data, Mapping):
        tables = {str(name): table for name, table in data.items()}
    elif isinstance(data, list | tuple) and any(
        isinstance(item, str | os.PathLike) or getattr(item, "ndim", 0) == 2 for item in data
    ):
        tables = {f"data {number}": table for number, table in enumerate(data, start=1)}
    if not tables:
        raise InputError("there is no table of opinions")
    job.flags["DATA"] = [add_table(job, name, table) for name, table in tables.items()]
    first = next(iter(tables.values()))
    return {**getattr(first, "attrs", {}).get("opinfer", {}), **settings}


def _add_experiment(job: Job, experiment: Experiment) -> None:
    if isinstance(experiment, Mapping):
        text = json.dumps(plain(job, "experiment", experiment), ensure_ascii=False, indent=1)
        experiment = job.engine.add_text("experiment", text.encode())
    job.flags["EXPERIMENT"] = [os.fsdecode(experiment)]


def _stored_files(folder: Path) -> dict[str, bytes]:
    with engine_errors():
        names = _engine.stored_files(folder)
    if not names:
        raise InputError(f"{folder} holds no results; name a folder that opinfer wrote")
    return {name: (folder / name).read_bytes() for name in names}


def _learned(folder: Path) -> Fit | Study:
    files = _stored_files(folder)
    return Study(files) if "study.json" in files else Fit(files)


def _simulated(folder: Path) -> Simulation:
    files = _stored_files(folder) | {"opinions.csv": (folder / "opinions.csv").read_bytes()}
    with engine_errors():
        return Simulation(files, json.loads(_engine.reading_of(folder)))


@overload
def learn(data: Data, *, group: str, condition: str | None = None, **settings: Any) -> Study: ...
@overload
def learn(data: Data, *, condition: str, **settings: Any) -> Study: ...
@overload
def learn(data: Data, **settings: Any) -> Fit: ...
@takes_flags_of("learn")
def learn(data: Data, **settings: Any) -> Fit | Study:
    """Learn who influences whom, and by which rule.

    `data` is a data frame in any layout that the program reads, an array [time, agent] or
    [trajectory, time, agent], or a path; or a list or a mapping of several. With `group` or
    `condition` it is a study. Where a keyword takes a graph, give a NetworkX graph, an edge list
    as a data frame, a simulation, a fit or a path. Options of the strategy and the rules, such as
    `effort`, are keywords too. Nothing is kept on disk unless `out` is given.
    """
    job = Job("learn")
    return execute(job, _add_data(job, data, settings), _learned)


@takes_flags_of("simulate")
def simulate(experiment: Experiment | None = None, **settings: Any) -> Simulation:
    """Generate opinions from a random model.

    `experiment` is a YAML file, or a mapping with its keys, which the keywords override. Keys
    without a flag are keywords too, as in `shares={"degroot": 3, "repelling": 1}`.
    """
    job = Job("simulate")
    if experiment is not None:
        _add_experiment(job, experiment)
    return execute(job, settings, _simulated)


@takes_flags_of("predict")
def predict(model: Fit | Study | PathLike, **settings: Any) -> Prediction:
    """Roll a model forward, or the one in a folder; see `Fit.predict`."""
    source = load(model) if isinstance(model, str | os.PathLike) else model
    if not isinstance(source, Fit | Study):
        raise InputError(f"{model} is no model; name a folder that learning wrote")
    return source.predict(**settings)


@takes_flags_of("inspect")
def inspect(data: Data, **settings: Any) -> Inspection:
    """Show how a table would be read: each column's part, the counts, and what looks suspicious."""
    job = Job("inspect")
    return execute(job, _add_data(job, data, settings), lambda _: Inspection(job.engine.given()))


@takes_flags_of("run")
def run(experiment: Experiment, **settings: Any) -> Suite | Study:
    """Run every strategy of an experiment on every instance of its sweep.

    `experiment` is a YAML file, or a mapping with its keys. With `out`, each run is stored as it
    ends, and the same call resumes after an interruption. An experiment on a study gives that.
    """
    job = Job("run")
    _add_experiment(job, experiment)

    def collect(folder: Path) -> Suite | Study:
        files = {} if settings.get("dry_run") else _stored_files(folder)
        return Study(files) if "study.json" in files else Suite(files)

    return execute(job, settings, collect)


def load(path: PathLike) -> Fit | Study | Suite:
    """Open a folder that the program or `save` wrote, or a lone model.json.

    It warns where the model follows a rule that this process does not have.
    """
    folder = Path(path)
    result: Fit | Study | Suite
    with engine_errors():
        if not folder.is_dir():
            with scratch_folder() as scratch:
                _engine.restore_tables(folder, scratch)
                result = Fit(files_in(scratch))
        elif _engine.check_results(folder) == "suite":
            return Suite(_stored_files(folder))
        elif (folder / "opinions.csv").exists() and not _strategy_of(folder):
            result = _simulated(folder)
        else:
            result = _learned(folder)
            if "edges.csv" not in result.files:
                return load(folder / "model.json")
    models = (text for name, text in result.files.items() if Path(name).name == "model.json")
    warn_of_absent_rules(str(path), map(json.loads, models))
    return result


def _strategy_of(folder: Path) -> str:
    model = folder / "model.json"
    return str(json.loads(model.read_bytes()).get("strategy", "")) if model.exists() else "study"
