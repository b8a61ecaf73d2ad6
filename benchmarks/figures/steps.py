"""Runs programs, and keeps what they gave so that none runs twice."""

import fcntl
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from . import machine
from .build import Build, digest_of
from .errors import FiguresError


@dataclass(frozen=True)
class Step:
    """One call of a program, from the root of the repository.

    In `command`, {build} is the build's folder, {python} its Python, {out} the step's own folder
    and {before} that of the step `after`.
    """

    name: str
    command: str
    # The result also depends on these files, as patterns within the repository and the build.
    sources: tuple[str, ...] = ()
    built: tuple[str, ...] = ()
    after: "Step | None" = None
    # A program with a journal of its own carries on in the folder that it left.
    resumes: bool = False
    # A step that does not run opinfer, such as a download, serves every build.
    uses_build: bool = True


@dataclass(frozen=True)
class Result:
    """The folder of a step."""

    folder: Path

    @property
    def output(self) -> str:
        return (self.folder / "stdout").read_text(encoding="utf-8")

    @property
    def seconds(self) -> float:
        return float((self.folder / "seconds").read_text())

    @property
    def finished(self) -> bool:
        return (self.folder / "finished").exists()

    @property
    def was_busy(self) -> bool:
        return (self.folder / "busy").exists()


class Runner:
    """Names each step's folder after a hash of all that it depends on, so nothing stale is met."""

    def __init__(self, root: Path, build: Build, out: Path) -> None:
        self.root = root
        self.build = build
        self.out = out
        self.machine = machine.describe()
        self._digest = build.digest()
        self._results: dict[Step, Result] = {}

    def __enter__(self) -> Self:
        self.out.mkdir(parents=True, exist_ok=True)
        self._lock = (self.out / "lock").open("w")
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._lock.close()
            raise FiguresError(f"another command is measuring into {self.out}") from None
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.close()

    def check(self, steps: Iterable[Step]) -> None:
        """Refuse steps whose files are missing, and note the state of the others' files."""
        for step in steps:
            if step not in self._results:
                self.check([step.after] if step.after else [])
                self._results[step] = Result(self._folder(step, self._digest))

    def run(self, step: Step) -> Result:
        self.check([step])
        result = self._results[step]
        if result.finished:
            return result
        before = self.run(step.after).folder if step.after else None
        if self._has_changed(step):
            raise FiguresError(f"the build or a file of {step.name} has changed; start again")
        if result.folder.exists() and not step.resumes:
            shutil.rmtree(result.folder)
        result.folder.mkdir(exist_ok=True)
        try:
            self._call(step, result.folder, before)
        finally:
            # Nobody can tell which state of the files such a step has measured.
            if self._has_changed(step):
                shutil.rmtree(result.folder)
                raise FiguresError(f"the build or a file changed during {step.name}; start again")
        (result.folder / "finished").touch()
        return result

    def _call(self, step: Step, folder: Path, before: Path | None) -> None:
        places = {
            "build": self.build.folder,
            "python": self.build.python,
            "out": folder,
            "before": before,
        }
        command = [word.format_map(places) for word in shlex.split(step.command)]
        print(shlex.join(command), file=sys.stderr)
        # Plugins from elsewhere are no part of the build's hash.
        environment = {k: v for k, v in os.environ.items() if k != "OPINFER_PLUGIN_PATH"}
        watch = machine.Stopwatch()
        try:
            with (folder / "stdout").open("w") as output:
                status = subprocess.call(command, cwd=self.root, env=environment, stdout=output)
            seconds = watch.seconds()
        finally:
            if watch.was_busy():
                (folder / "busy").touch()
        if status != 0:
            raise FiguresError(f"{step.name} ended with status {status}; see {folder}")
        (folder / "seconds").write_text(str(seconds))

    def _has_changed(self, step: Step) -> bool:
        try:
            return self._folder(step, self.build.digest()) != self._results[step].folder
        except (FiguresError, FileNotFoundError):
            return True

    def _folder(self, step: Step, build_digest: str) -> Path:
        hint = "; ./setup.sh figures builds it"
        parts = [
            step.command,
            self.machine,
            build_digest if step.uses_build else self.build.python,
            self._folder(step.after, build_digest).name if step.after else "",
            *(_digest(self.root, pattern) for pattern in step.sources),
            *(_digest(self.build.folder, pattern, hint) for pattern in step.built),
        ]
        return self.out / f"{step.name}-{hashlib.sha256(repr(parts).encode()).hexdigest()[:12]}"


def _digest(folder: Path, pattern: str, hint: str = "") -> str:
    files = list(folder.glob(pattern))
    if not files:
        raise FiguresError(f"there is no {folder / pattern}{hint}")
    return digest_of(files)
