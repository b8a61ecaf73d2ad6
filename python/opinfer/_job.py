"""Runs one of the program's commands within this process."""

import importlib.util
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

import tqdm

from opinfer import _engine
from opinfer._errors import Error, InputError, warn
from opinfer._rules import Rule

_POLL_SECONDS = 0.1
_SECONDS_BEFORE_BAR = 0.5
_SECONDS_TO_WIND_UP = 5

# What every command of this process can use, beside the shipped plugins.
defined_rules: dict[str, Rule] = {}
loaded_plugins: list[Path] = []


def _progress_bar(wanted: bool) -> "tqdm.tqdm[NoReturn]":
    in_notebook = "ipykernel" in sys.modules
    bar = tqdm.tqdm
    if in_notebook and importlib.util.find_spec("ipywidgets"):
        bar = importlib.import_module("tqdm.notebook").tqdm
    return bar(
        total=1.0,
        bar_format="{percentage:3.0f}%|{bar}| {desc}",
        delay=_SECONDS_BEFORE_BAR,
        leave=False,
        miniters=0,
        disable=not (wanted and (in_notebook or (sys.stderr and sys.stderr.isatty()))),
    )


class Job:
    """A command, its flags, and what it said and gave.

    The engine works on a thread of its own, without the GIL. The caller's thread draws the
    progress and takes Ctrl-C, since Python gives signals to the main thread alone.
    """

    def __init__(self, command: str) -> None:
        self.command = command
        self.flags: dict[str, list[str]] = {"--plugin-dir": [str(path) for path in loaded_plugins]}
        self.rules = dict(defined_rules)
        self.engine = _engine.Job()
        self.was_interrupted = False
        self._failure: BaseException | None = None
        self._status = 0
        self._done = threading.Event()

    def run(self) -> None:
        """Wait for the command, and pass on its failure. Ctrl-C only sets `was_interrupted`."""
        threading.Thread(target=self._work, name="opinfer").start()
        try:
            with _progress_bar("--quiet" not in self.flags) as bar:
                while not self._done.wait(_POLL_SECONDS):
                    stage, fraction = self.engine.progress()
                    bar.set_description_str(stage, refresh=False)
                    bar.update(fraction - bar.n)
        except BaseException as stop:
            self.engine.interrupt()
            if not isinstance(stop, KeyboardInterrupt) or not self._wind_up():
                raise
            self.was_interrupted = True
            return
        if self._failure is not None:
            raise self._failure
        if self._status != 0:
            raise Error("; ".join(self.engine.errors()))

    def pass_on_warnings(self) -> None:
        """Give the command's warnings as Python's."""
        for message in self.engine.warnings():
            warn(message)

    def _wind_up(self) -> bool:
        """Give the engine a moment to store what it has. After that it ends in the background."""
        deadline = time.monotonic() + _SECONDS_TO_WIND_UP
        while not self._done.wait(_POLL_SECONDS) and time.monotonic() < deadline:
            pass
        return self._done.is_set() and self._failure is None

    def _work(self) -> None:
        # The engine only borrows these.
        functions = [(rule, self._guarded(rule)) for rule in self.rules.values()]
        try:
            for rule, function in functions:
                self.engine.add_rule(rule, function)
            self._status = self.engine.run(self.command, self.flags)
        except _engine.InputError as error:
            self._failure = self._failure or InputError(str(error))
        except MemoryError as error:
            self._failure = self._failure or error
        except Exception as error:
            self._failure = self._failure or Error(str(error))
        finally:
            self._done.set()

    def _guarded(self, rule: Rule) -> Callable[[bytes, int, int], bytes | None]:
        """Keep a rule's first exception, with its traceback, out of the engine and for the user."""

        def evaluate(packed: bytes, neighbours: int, updates: int) -> bytes | None:
            try:
                if self._failure is None:
                    return rule._evaluate(packed, neighbours, updates)
            except BaseException as error:
                self._failure = self._failure or error
                self.engine.interrupt()
            return None

        return evaluate
