"""What opinfer raises, and how it warns."""

import inspect
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from opinfer._result import Result


class Error(Exception):
    """A failure, such as a full disk or a broken plugin. The message is the program's."""


class InputError(Error, ValueError):
    """Bad data or a bad setting. The message names the place, the cause and the remedy."""


class DataWarning(UserWarning):
    """A doubt about the data or about what was learned from them."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the work. `result` is the best model so far, if there is one."""

    def __init__(self, result: "Result | None" = None) -> None:
        super().__init__("the unfinished result is in this exception's .result" if result else "")
        self.result = result


def warn(message: str) -> None:
    """Give a `DataWarning` that points at the user's line."""
    package = str(Path(__file__).parent / "_")
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, DataWarning, stacklevel=level)
