"""What a table is: rows that say where the numbers come from, and columns that pick them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from .errors import FiguresError
from .steps import Result, Runner, Step

T = TypeVar("T")


@dataclass(frozen=True)
class Source(Generic[T]):
    """A step, and how to read a row's measurements from its result."""

    step: Step
    read: Callable[[Result], T]


@dataclass(frozen=True, kw_only=True)
class Table(Generic[T]):
    name: str
    about: str
    # A row's key is its label under this heading. Several labels are divided by " | " in both.
    heading: str
    rows: Mapping[str, Source[T]]
    columns: Mapping[str, Callable[[T], str]]
    # A table of times says so if the machine had other work.
    timed: bool = False
    page: str = "docs/benchmarks.md"

    def steps(self) -> list[Step]:
        return [source.step for source in self.rows.values()]

    def measure(self, runner: Runner) -> str:
        """Give the table in Markdown, with the line that says what measured it."""
        header = [*self.heading.split(" | "), *self.columns]
        lines = [_line(header), "|" + "---|" * len(header)]
        busy = False
        for label, source in self.rows.items():
            result = runner.run(source.step)
            busy |= result.was_busy
            try:
                measured = source.read(result)
                lines.append(_line([label, *(cell(measured) for cell in self.columns.values())]))
            except (FiguresError, LookupError, ValueError) as error:
                reason = error if isinstance(error, FiguresError) else repr(error)
                raise FiguresError(
                    f"table {self.name}, row '{label}': {reason}\n"
                    f"The results are in {result.folder}; remove that folder to measure again."
                ) from error
        load = ", beside other work" if busy and self.timed else ""
        origin = f"Measured with {runner.build.describe()} on {runner.machine}{load}"
        return "\n".join([*lines, "", f"{origin}: `./setup.sh figures {self.name}`."])


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def by_name(tables: Sequence[Table[T]]) -> dict[str, Table[T]]:
    named = {table.name: table for table in tables}
    if len(named) < len(tables):
        raise ValueError("two tables have the same name")
    return named
