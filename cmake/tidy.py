"""Runs clang-tidy on each unit of a build, but for those that it has passed with the same inputs.

    tidy.py CLANG_TIDY BUILD_FOLDER JOBS

A unit's inputs are clang-tidy's version and settings, the compile command, and the text of every
file that the unit reads. A pass is kept as an empty file that is named after their hash.
"""

import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
SETTINGS = CHECKOUT / ".clang-tidy"
FROZEN = "/tests/compatibility/"
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "opinfer" / "tidy"
# Warnings are the compiler's business.
FLAGS = ["--quiet", "--extra-arg=-w", "--extra-arg=-fno-caret-diagnostics"]

Unit = dict[str, str]  # An entry of compile_commands.json.


def digest(text: bytes) -> str:
    """Leaves out where the checkout lies, so that every checkout shares the passes."""
    return hashlib.sha256(text.replace(bytes(CHECKOUT), b"")).hexdigest()


@functools.cache
def digest_of_file(file: Path) -> str:
    return digest(bytes(file) + file.read_bytes())


def files_read_by(unit: Unit) -> list[Path]:
    command = shlex.split(unit["command"])
    del command[command.index("-o") : command.index("-o") + 2]
    rule = subprocess.check_output([*command, "-M"], cwd=unit["directory"], text=True)
    return [Path(unit["directory"], name) for name in shlex.split(rule.replace("\\\n", ""))[1:]]


def passes(tidy: list[str], version: str, unit: Unit) -> bool:
    files = [SETTINGS, *files_read_by(unit)]
    inputs = [version, *tidy, unit["command"], *map(digest_of_file, files)]
    record = PASSES / digest("\n".join(inputs).encode())
    if not record.exists():
        if subprocess.run([*tidy, unit["file"]], check=False).returncode != 0:
            return False
        record.touch()
    return True


def main(program: str, build: str, jobs: str) -> int:
    tidy = [program, "-p", build, f"--config-file={SETTINGS}", *FLAGS]
    version = subprocess.check_output([program, "--version"], text=True).splitlines()[0]
    units: list[Unit] = json.loads(Path(build, "compile_commands.json").read_text("utf-8"))
    PASSES.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(int(jobs)) as pool:
        checked = [
            pool.submit(passes, tidy, version, unit) for unit in units if FROZEN not in unit["file"]
        ]
    return 0 if all(unit.result() for unit in checked) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
