"""The plugins, program, experiments and stored results of release 0.1.0 work as they did."""

import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

import pandas
from program import ProgramTest

RELEASE = Path(__file__).resolve().parent / "0.1.0"
BUILD = Path(os.environ["RELEASED_BUILD"])


class Release(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        shutil.copytree(RELEASE, self.folder, dirs_exist_ok=True)

    def expect_same(self, now: str, then: str) -> None:
        """A later release may add columns and rows, but keeps those that were there."""
        old = pandas.read_csv(self.folder / then).round(9)
        new = pandas.read_csv(self.folder / now).round(9)[old.columns]
        self.assertEqual(len(old.merge(new.drop_duplicates())), len(old), f"{old}\n{new}")

    def test_plugins_simulate_and_learn(self) -> None:
        plugins = ["--plugin-dir", str(BUILD / "plugins"), "--force"]
        for rule, strategy in [
            ("fading", "optimist"),
            ("moderate", "everyone"),
            ("median", "optimist"),
        ]:
            with self.subTest(rule):
                self.opinfer(
                    "simulate",
                    "--agents",
                    "4",
                    "--steps",
                    "4",
                    "--trajectories",
                    "4",
                    "--rules",
                    rule,
                    "--out",
                    "data",
                    *plugins,
                )
                self.opinfer(
                    "learn",
                    "data/opinions.csv",
                    "--rules",
                    rule,
                    "--strategy",
                    strategy,
                    "--known-edges",
                    "data/edges.csv",
                    "--only-known-edges",
                    "--no-report",
                    "--no-held-out",
                    "--out",
                    "fit",
                    *plugins,
                )
                truth, found = (
                    pandas.read_csv(self.folder / name / "edges.csv") for name in ("data", "fit")
                )
                pandas.testing.assert_frame_equal(
                    found[["source", "target", "weight"]],
                    truth[["source", "target", "weight"]],
                    atol=0.01,
                )

    def test_the_program_learns(self) -> None:
        said = subprocess.check_output([BUILD / "released_learn_group"], cwd=self.folder, text=True)
        self.assertGreaterEqual(len(re.findall(r"follows (\w+), in truth \1\n", said)), 10)

    def test_experiments_are_valid_and_run(self) -> None:
        self.opinfer("simulate", "--agents", "5", "--steps", "14", "--out", "demo")
        wide = pandas.read_csv(self.folder / "demo/opinions.csv").rename(columns={"time": "wave"})
        wide.melt("wave", var_name="person", value_name="score").to_csv(
            self.folder / "experiments/survey.csv", index=False
        )
        for file in sorted((self.folder / "experiments").glob("*.yaml")):
            # That one is a part of a file, and names strategies that the rest would list.
            rest = (
                [
                    "--set",
                    "strategies=[initial,random_search,epsilon_greedy,initial_plus,"
                    "epsilon_greedy_plus]",
                ]
                if file.stem == "reports_1"
                else []
            )
            with self.subTest(file.name):
                self.opinfer("validate", file, *rest)
        self.opinfer("run", "experiments/experiments_2.yaml", "--no-report", "--out", "one")
        self.opinfer("run", "experiments/experiments_4.yaml", "--strategy", "ols", "--out", "cases")
        self.assertEqual(
            list(pandas.read_csv(self.folder / "cases/results.csv").status), ["ok"] * 3
        )
        shutil.copytree(self.folder / "one", self.folder / "experiments/fitted")
        self.assertIn("a0", self.opinfer("predict", "--config", "experiments/predict_1.yaml"))

    def test_stored_models_report_and_predict_as_before(self) -> None:
        for name in ("bandit", "posterior"):
            with self.subTest(name):
                self.opinfer("report", f"stored/{name}")
                page = (self.folder / f"stored/{name}/report.html").read_text(encoding="utf-8")
                self.assertIn("a4", page)
                self.opinfer("predict", f"stored/{name}", "--steps", "5", "--out", name)
                self.expect_same(f"{name}/forecast.csv", f"stored/{name}_forecast.csv")

    def test_stored_suites_merge_and_report_as_before(self) -> None:
        self.opinfer("merge", "stored/shards", "--no-report", "--out", "merged")
        for table in ("results.csv", "summary.csv", "comparisons.csv"):
            self.expect_same(f"merged/{table}", f"stored/suite/{table}")
        self.opinfer("report", "stored/suite")
        page = (self.folder / "stored/suite/report.html").read_text(encoding="utf-8")
        self.assertIn("initial_plus", page)


if __name__ == "__main__":
    unittest.main()
