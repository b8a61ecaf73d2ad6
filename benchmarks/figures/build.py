"""The build that is measured."""

import hashlib
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from .errors import FiguresError


def digest_of(files: Iterable[Path]) -> str:
    """Hash the files' names and contents, but not their places or times."""
    total = hashlib.sha256()
    for file in sorted(files):
        total.update(file.name.encode() + hashlib.sha256(file.read_bytes()).digest())
    return total.hexdigest()


class Build:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.program = folder / "bin" / "opinfer"
        if not self.program.is_file():
            raise FiguresError(f"there is no {self.program}; ./setup.sh figures builds it")
        said = subprocess.run([self.program, "--version"], capture_output=True, text=True)
        if said.returncode != 0 or not said.stdout.strip():
            raise FiguresError(f"{self.program} does not run: {said.stderr.strip()}")
        self.version = said.stdout.split()[-1]
        self.python = self._setting("Python_EXECUTABLE") or sys.executable

    def digest(self) -> str:
        """Hash the program, the libraries and the plugins as they are at this moment."""
        return digest_of([self.program, *self.folder.glob("lib/**/*.so*")])

    def describe(self) -> str:
        kind = self._setting("CMAKE_BUILD_TYPE")
        remark = "" if kind in ("", "Release") else f" ({kind} build)"
        return f"opinfer {self.version}{remark}"

    def _setting(self, name: str) -> str:
        cache = self.folder / "CMakeCache.txt"
        text = cache.read_text(encoding="utf-8") if cache.exists() else ""
        found = re.search(rf"^{name}:\w+=(.*)$", text, re.MULTILINE)
        return found[1] if found else ""
