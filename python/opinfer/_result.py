"""What all results share: they hold, in memory, the files that the program writes."""

import contextlib
import html
import json
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from opinfer import _engine
from opinfer._errors import Error, InputError, Interrupted
from opinfer._frames import read_table
from opinfer._job import Job
from opinfer._keywords import add_settings, explain_unknown

PathLike = str | os.PathLike[str]
Made = TypeVar("Made", bound="Result")


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """Give a private folder, which is removed afterwards."""
    with tempfile.TemporaryDirectory(prefix="opinfer-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextlib.contextmanager
def engine_errors() -> Iterator[None]:
    """Raise the package's exceptions in the place of the engine's."""
    try:
        yield
    except _engine.InputError as error:
        raise InputError(str(error)) from None
    except RuntimeError as error:
        raise Error(str(error)) from None


def files_in(folder: Path) -> dict[str, bytes]:
    """Read every file of a folder of our own."""
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def execute(job: Job, settings: Mapping[str, Any], collect: Callable[[Path], Made]) -> Made:
    """Run a command into the user's `out`, or else a scratch folder, and collect the result."""
    add_settings(job, settings)
    with scratch_folder() as scratch:
        offered = {flag.name for flag in _engine.flags(job.command)}
        is_scratch = "--out" not in job.flags
        if is_scratch:
            wanted = {"--out": [str(scratch)], "--no-report": ["true"]}
            job.flags |= {flag: value for flag, value in wanted.items() if flag in offered}
        try:
            job.run()
        except InputError as error:
            explain_unknown(error, job.command, settings)
            raise
        try:
            result = collect(scratch if is_scratch else Path(job.flags["--out"][0]))
        except Error:
            if job.was_interrupted:
                raise Interrupted from None
            raise
    result.text = "\n".join(line for line in job.engine.said() if str(scratch) not in line).strip()
    result.plugins = [str(Path(path).absolute()) for path in job.flags["--plugin-dir"]]
    if job.was_interrupted:
        raise Interrupted(result)
    job.pass_on_warnings()
    return result


def paragraph(text: str, bold: bool = False) -> str:
    """Give text as HTML."""
    return ("<p><b>{}</b></p>" if bold else "<p>{}</p>").format(html.escape(text))


class Result:
    """What a command gave. It can be pickled.

    Attributes:
        files: The content of each file, by its path within the folder that `save` writes.
        text: What the program would have printed, which is also `str(result)`.
        plugins: The C++ plugins that were loaded beside the shipped ones.
    """

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files: Mapping[str, bytes] = dict(files)
        self.text = ""
        self.plugins: list[str] = []

    def __str__(self) -> str:
        return self.text or repr(self)

    def __repr__(self) -> str:
        return f"<opinfer.{type(self).__name__}>"

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the cached tables, so that a pickle does not depend on pandas' version."""
        return {key: value for key, value in vars(self).items() if not hasattr(type(self), key)}

    def table(self, name: str) -> pd.DataFrame:
        """Give one of the CSV files as a data frame, as in `table("traces")`."""
        if f"{name}.csv" not in self.files:
            tables = [file.removesuffix(".csv") for file in self.files if file.endswith(".csv")]
            raise InputError(f"this result has no table '{name}'; {_engine.suggest(name, tables)}")
        return read_table(self.files[f"{name}.csv"])

    def save(self, folder: PathLike, *, force: bool = False, report: bool = True) -> None:
        """Write the folder that the program writes. `force` replaces an earlier result there."""
        files = self._with_report() if report else self.files
        with engine_errors():
            _engine.publish(Path(folder), dict(files), force)

    def _document(self, name: str) -> dict[str, Any]:
        return dict(json.loads(self.files[name]))

    def _job(self, command: str) -> Job:
        job = Job(command)
        job.flags["--plugin-dir"] += [path for path in self.plugins if Path(path).exists()]
        return job

    @contextlib.contextmanager
    def _on_disk(self) -> Iterator[Path]:
        with scratch_folder() as folder:
            for name, content in self.files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)
            yield folder

    def _with_report(self) -> Mapping[str, bytes]:
        if any(name.endswith(".html") for name in self.files):
            return self.files
        with self._on_disk() as folder:
            job = self._job("report")
            job.flags["DIR"] = [str(folder)]
            job.run()
            if job.was_interrupted:
                raise Interrupted
            self.files = files_in(folder)
        return self.files

    def _figure(self, name: str) -> str:
        """Give a figure of the report as HTML, on white for the sake of dark themes."""
        svg = self._with_report().get(f"figures/{name}.svg", b"").decode()
        return f'<div style="background:#fff;width:fit-content">{svg}</div>' if svg else ""
