"""The plugins, projects, experiments and stored results of each release work as they did."""

import json
import os
import re
import shutil
import subprocess
import unittest

import pandas
from frozen import BUILD, FROZEN, MODELS, FrozenTest, read_json


class Release:
    """The tests that hold for every release."""

    def setUp(self):
        super().setUp()
        self.copy_release(self.release)

    def command(self, line, plugins=None):
        """Runs the program with the plugins of one frozen folder, and gives its JSON document."""
        flags = ["--plugin-dir", BUILD / self.release / plugins] if plugins else []
        return json.loads(self.opinfer(*line.split(), *flags, "--json"))

    def expect_runs(self, line, count, plugins=None):
        results = self.command(f"run {line} --no-report --force --out runs", plugins)["results"]
        self.assertEqual([run["status"] for run in results], ["ok"] * count)
        return results

    def test_stored_models_load_whole_and_report(self):
        for name in MODELS[self.release]:
            with self.subTest(name):
                self.expect_whole(f"stored/{name}")
                self.assertIn("a4", self.report(f"stored/{name}"))

    def expect_whole(self, stored):
        subprocess.run([BUILD / "resave", stored, f"again/{stored}"], cwd=self.folder, check=True)
        self.expect_files(f"again/{stored}", stored)

    def report(self, stored):
        self.opinfer("report", stored)
        return (self.folder / stored / "report.html").read_text(encoding="utf-8")


class Release_7fcd6be(Release, FrozenTest):
    release = "7fcd6be"

    def test_plugins_simulate_and_learn(self):
        for rule, strategy in [
            ("fading", "optimist"),
            ("moderate", "everyone"),
            ("median", "optimist"),
        ]:
            with self.subTest(rule):
                self.command(
                    f"simulate --agents 4 --steps 4 --trajectories 4 --rules {rule} "
                    "--force --out data",
                    "sources",
                )
                self.command(
                    f"learn data/opinions.csv --rules {rule} --strategy {strategy} "
                    "--known-edges data/edges.csv --only-known-edges --no-report --no-held-out "
                    "--force --out fit",
                    "sources",
                )
                truth, found = (self.table(f"{name}/edges.csv") for name in ("data", "fit"))
                pandas.testing.assert_frame_equal(
                    found[["source", "target", "weight"]],
                    truth[["source", "target", "weight"]],
                    atol=0.01,
                )

    def test_the_program_learns(self):
        said = subprocess.check_output([BUILD / "released_learn_group"], cwd=self.folder, text=True)
        self.assertGreaterEqual(len(re.findall(r"follows (\w+), in truth \1\n", said)), 10)

    def test_experiments_are_valid_and_run(self):
        self.opinfer("simulate", "--agents", "5", "--steps", "14", "--out", "demo")
        wide = self.table("demo/opinions.csv").rename(columns={"time": "wave"})
        wide.melt("wave", var_name="person", value_name="score").to_csv(
            self.folder / "experiments/survey.csv", index=False
        )
        # That one is a part of a file, and names strategies that the rest would list.
        strategies = "[initial,random_search,epsilon_greedy,initial_plus,epsilon_greedy_plus]"
        for file in sorted((self.folder / "experiments").glob("*.yaml")):
            rest = ["--set", f"strategies={strategies}"] if file.stem == "reports_1" else []
            with self.subTest(file.name):
                self.opinfer("validate", file, *rest)
        self.opinfer("run", "experiments/experiments_2.yaml", "--no-report", "--out", "one")
        self.expect_runs("experiments/experiments_4.yaml --strategy ols", 3)
        shutil.copytree(self.folder / "one", self.folder / "experiments/fitted")
        self.assertIn("a0", self.opinfer("predict", "--config", "experiments/predict_1.yaml"))

    def test_stored_models_predict_as_before(self):
        for name in MODELS[self.release]:
            with self.subTest(name):
                self.opinfer("predict", f"stored/{name}", "--steps", "5", "--out", name)
                self.expect_rows(
                    self.table(f"{name}/forecast.csv"), self.table(f"stored/{name}_forecast.csv")
                )

    def test_stored_suites_merge_and_report_as_before(self):
        self.opinfer("merge", "stored/shards", "--no-report", "--out", "merged")
        for name in ("results.csv", "summary.csv", "comparisons.csv"):
            self.expect_rows(self.table(f"merged/{name}"), self.table(f"stored/suite/{name}"))
        self.assertIn("initial_plus", self.report("stored/suite"))


class Release_ee8ae29(Release, FrozenTest):
    release = "ee8ae29"

    def test_rules_simulate_and_learn(self):
        """The data are ample, so that any sound search finds most of the network."""
        for rule, making, reading in [
            ("saturating", "--trajectories 5", ""),
            ("two_voices", "--trajectories 40", ""),
            ("wanderer", "--trajectories 12 --process-noise 0.005", ""),
            ("my_equation", "--trajectories 5", ""),
            ("my_inputs", "--trajectories 5", "--input signal --trait trait_a"),
            ("my_memory", "--trajectories 5", ""),
            ("my_mixture", "--trajectories 12 --process-noise 0.005", ""),
            ("my_states", "--trajectories 80", ""),
            ("my_topics", "--trajectories 3 --topics 2", "--topic topic"),
        ]:
            plugins = f"templates/{rule}" if rule.startswith("my_") else "sources"
            with self.subTest(rule):
                self.command(
                    f"simulate --rules {rule} --agents 6 --degree 2 --graph small_world --steps 4 "
                    f"{making} --out {rule}",
                    plugins,
                )
                model = self.command(
                    f"learn {rule}/opinions.csv --rules {rule} {reading} --truth {rule}/model.json "
                    "--set effort=0.05 --no-held-out --no-report --force --out fit",
                    plugins,
                )["model"]
                self.assertEqual([agent["rule"] for agent in model["agents"]], [rule] * 6)
                self.assertGreaterEqual(model["scores"]["f1"], 0.75)

    def test_the_strategy_runs_its_example(self):
        runs = self.expect_runs(
            "templates/my_strategy/example.yaml --repeats 1 --set agents=8 --set steps=20",
            3,
            "templates/my_strategy",
        )
        scores = {run["strategy"]: run["f1"] for run in runs}
        self.assertGreaterEqual(scores["my_strategy"], 0.75)

    def test_experiments_are_valid(self):
        files = sorted(self.folder.rglob("*.yaml"))
        self.assertEqual(len(files), 14)
        for file in files:
            name = file.relative_to(self.folder)
            with self.subTest(name):
                self.command(f"validate {name}", name.parent if name.stem == "example" else None)

    def test_experiments_run(self):
        small = "--repeats 1 --set agents=6 --set effort=0.05 --set held_out=false"
        runs = self.expect_runs(f"experiments/experiments_3.yaml {small}", 3)
        self.assertEqual([run["generate.shock"] for run in runs], [0, 0.05, 0.1])
        self.expect_runs(f"experiments/benchmarks_disturbances.yaml --case inputs {small}", 1)
        self.expect_runs(f"experiments/benchmarks_literature.yaml --case voter {small}", 1)

    def test_the_studys_experiment_runs(self):
        self.command("run experiments/configs_study.yaml --strategy ols --no-report --out study")
        study = read_json(self.folder / "study/study.json")
        p_values = {one["name"]: one["influence"]["p_value"] for one in study["conditions"]}
        self.assertGreater(p_values["alone"], 0.05)
        self.assertLess(max(p_values["circle"], p_values["mean"]), 0.05)

    def test_stored_models_predict_as_before(self):
        (self.folder / "start.csv").write_text("time,ann,bob\n0,0.4,0.3\n")
        what_if = "--hold a0=100 --cut a1,a2 --hold-input treatment=1"
        for name, arguments in [
            ("disturbed", "stored/disturbed"),
            ("disturbed_what_if", f"stored/disturbed {what_if}"),
            ("states", "stored/states"),
            ("study", "stored/study --group s01"),
            ("by_hand", "snippets/files_1.json --from start.csv"),
        ]:
            with self.subTest(name):
                self.opinfer("predict", *arguments.split(), "--steps", "4", "--out", name)
                self.expect_files(name, f"forecasts/{name}")

    def test_the_stored_study_loads_whole_and_reports(self):
        self.expect_whole("stored/study")
        page = self.report("stored/study")
        for shown in ("0.038", "0.49 [0.17, 0.81]", "groups/s06/report.html"):
            self.assertIn(shown, page)
        self.assertTrue((self.folder / "stored/study/groups/s06/report.html").exists())


class Projects(FrozenTest):
    """The CMake files of users configure. Their sources are compiled with the tests."""

    def setUp(self):
        super().setUp()
        self.copy_release("ee8ae29")
        shutil.copy(FROZEN / "7fcd6be/sources/learn_group.cpp", self.folder / "sources")

    def configure(self, source, *options):
        """Gives the cache of the new build tree."""
        run = subprocess.run(
            [os.environ["CMAKE"], "-S", source, "-B", "build", *options],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
        )
        self.assertEqual(run.returncode, 0, run.stderr)
        return (self.folder / "build/CMakeCache.txt").read_text(encoding="utf-8")

    def test_find_package_accepts_this_build(self):
        (self.folder / "sources/find_package.cmake").rename(self.folder / "sources/CMakeLists.txt")
        # One project holds them all, so that CMake examines the compiler only once.
        templates = [f"templates/{one.name}" for one in self.folder.glob("templates/*")]
        lines = ["cmake_minimum_required(VERSION 3.25)", "project(all LANGUAGES CXX)"]
        lines += [f"add_subdirectory({project})" for project in ["sources", *templates]]
        (self.folder / "CMakeLists.txt").write_text("\n".join(lines) + "\n")
        prefix = os.environ["OPINFER_BUILD"]
        cache = self.configure(".", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.assertIn(f"opinfer_DIR:PATH={prefix}/", cache)

    def test_fetch_content_accepts_this_checkout(self):
        (self.folder / "sources/fetch_content.cmake").rename(self.folder / "sources/CMakeLists.txt")
        source = os.environ["OPINFER_SOURCE"]
        # The last option takes the files as they are now, where a clone would take the last commit.
        cache = self.configure(
            "sources",
            f"-DOPINFER_URL={source}",
            "-DOPINFER_COMMIT=HEAD",
            f"-DFETCHCONTENT_SOURCE_DIR_OPINFER={source}",
        )
        self.assertIn(f"opinfer_SOURCE_DIR:STATIC={source}\n", cache)


if __name__ == "__main__":
    unittest.main()
