"""Runs the program in a temporary folder."""

import csv
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
ODD_NAMES = ["<script>alert(1)</script>", "=SUM(A1)", 'a,"b"', "Zoë & 李"]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def opinfer(self, *arguments):
        run = subprocess.run(
            [os.environ["OPINFER"], *arguments],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
        )
        self.assertEqual(run.returncode, 0, run.stderr)
        return run.stdout

    def learn_odd_names(self):
        """Leaves a model of agents with awkward names in the folder 'learned'."""
        self.opinfer("simulate", "--agents", "12", "--decimals", "3", "--out", "data")
        path = self.folder / "data/opinions.csv"
        rows = list(csv.reader(path.read_text().splitlines()))
        rows[0][1 : 1 + len(ODD_NAMES)] = ODD_NAMES
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        self.opinfer("learn", path, "--set", "effort=0.1", "--out", "learned")
