"""What the tests of all releases share: a copy of the frozen files, and ways to compare."""

import json
import os
import shutil
from pathlib import Path

import numpy
import pandas
from program import ProgramTest

FROZEN = Path(__file__).resolve().parent
BUILD = Path(os.environ["RELEASED_BUILD"])
MODELS = {"7fcd6be": ["bandit", "posterior"], "ee8ae29": ["disturbed", "states"]}

# Saving writes these anew, and a later release may word or number them differently.
REWRITTEN = {"format_version", "sentence", "verdict"}


def read_table(path):
    """Reads names as text, since those of a study's agents look like numbers."""
    return pandas.read_csv(path, dtype=dict.fromkeys(["name", "agent", "source", "target"], str))


def read_json(path):
    return json.loads(path.read_bytes())


class FrozenTest(ProgramTest):
    def copy_release(self, release):
        shutil.copytree(FROZEN / release, self.folder, dirs_exist_ok=True)

    def table(self, name):
        return read_table(self.folder / name)

    def expect_rows(self, new, old):
        """A later release may add columns and rows, but keeps those that were there."""
        matches = numpy.ones((len(old), len(new)), dtype=bool)
        for column in old.columns:
            then, now = old[column].to_numpy()[:, None], new[column].to_numpy()
            if old[column].dtype.kind in "fi":
                matches &= numpy.isclose(now.astype(float), then, 1e-9, 1e-9, equal_nan=True)
            else:
                matches &= (now == then) | (pandas.isna(now) & pandas.isna(then))
        lost = old[~matches.any(axis=1)]
        self.assertTrue(lost.empty, f"These rows are lost:\n{lost}\nThere are now:\n{new}")

    def expect_document(self, new, old, place=""):
        """A later release may add keys, but keeps those that were there."""
        if isinstance(old, dict):
            for key in old.keys() - REWRITTEN:
                self.assertIn(key, new, place)
                self.expect_document(new[key], old[key], f"{place}/{key}")
        elif isinstance(old, list):
            self.assertEqual(len(new), len(old), place)
            for index, (now, then) in enumerate(zip(new, old, strict=True)):
                self.expect_document(now, then, f"{place}/{index}")
        else:
            self.assertEqual(new, old, place)

    def expect_files(self, new, old):
        """Each table and document of the folder `old` is in the folder `new` too."""
        new, old = self.folder / new, self.folder / old
        names = [path.relative_to(old) for path in sorted(old.rglob("*"))]
        names = [name for name in names if name.suffix in (".csv", ".json")]
        self.assertTrue(names, old)
        for name in names:
            with self.subTest(f"{old.name}/{name}"):
                if name.suffix == ".csv":
                    self.expect_rows(read_table(new / name), read_table(old / name))
                else:
                    self.expect_document(read_json(new / name), read_json(old / name))
