"""The command line."""

import argparse
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import pages
from .build import Build
from .errors import FiguresError
from .steps import Runner
from .table import Table
from .tables import TABLES

ROOT = Path(__file__).resolve().parents[2]


def update(tables: Sequence[Table[Any]], build: Build, out: Path) -> None:
    # The full run takes hours, so whatever would stop it at the end is looked for first.
    pages.check(ROOT, TABLES.values())
    with Runner(ROOT, build, out) as runner:
        for table in tables:
            runner.check(table.steps())
        measured = [(table, table.measure(runner)) for table in tables]
    for page in pages.write(ROOT, measured):
        print(f"Wrote {page}")


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python3 benchmarks/figures",
        description="Runs the benchmarks, and writes the tables of docs/benchmarks.md and the "
        "README. After an interruption, the same command resumes.",
    )
    parser.add_argument("tables", nargs="*", metavar="TABLE", help="by default, all of them")
    parser.add_argument("--list", action="store_true", help="only list the tables")
    parser.add_argument(
        "--build", type=Path, default=ROOT / "build", metavar="DIR", help="the build to measure"
    )
    options = parser.parse_intermixed_args()
    for name in options.tables:
        if name not in TABLES:
            parser.error(f"there is no table '{name}'; the tables are {', '.join(TABLES)}")
    tables = [TABLES[name] for name in dict.fromkeys(options.tables or TABLES)]
    if options.list:
        width = max(map(len, TABLES))
        for table in tables:
            print(f"{table.name:{width}}  {table.about}")
        return 0

    # A plain `kill` must end the running benchmark too, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        update(tables, Build(options.build.resolve()), ROOT / "out" / "figures")
    except (FiguresError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted. The same command resumes.", file=sys.stderr)
        return 1
    return 0
