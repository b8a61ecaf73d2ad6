"""The Python of each release's manual runs, and the package opens what each release stored."""

import contextlib
import io
import shutil
import unittest
import warnings

import numpy
from frozen import FROZEN, MODELS, FrozenTest, read_json, read_table
from matplotlib import pyplot

import opinfer


class Package(FrozenTest):
    def setUp(self):
        super().setUp()
        self.copy_release("ee8ae29")
        self.enterContext(contextlib.chdir(self.folder))
        self.addCleanup(pyplot.close, "all")
        warnings.simplefilter("ignore", opinfer.DataWarning)

    def execute(self, *snippets, **names):
        """Runs the snippets one after the other, and gives the names that they leave."""
        for snippet in snippets:
            path = self.folder / f"snippets/{snippet}.py"
            exec(compile(path.read_bytes(), path, "exec"), names)
        return names

    def test_the_manual_runs(self):
        names = self.execute(*(f"python_{number}" for number in range(1, 6)))
        self.assertEqual(names["fit"].weights.shape, (20, 20))
        self.assertEqual(opinfer.load("saved").names, names["sim"].names)
        self.assertGreaterEqual(names["narrowed"].scores["f1"], 0.75)
        self.assertTrue(names["left"].patches and names["middle"].images and names["right"].lines)
        self.assertGreaterEqual(names["found"].scores["f1"], 0.75)
        self.assertIn("fading", set(names["found"].agents["rule"]))

    def test_the_readme_runs(self):
        truth = opinfer.simulate(agents=5, steps=4, trajectories=5, rules="degroot")
        fit = self.execute("readme_1", opinfer=opinfer, my_data_frame=truth.opinions)["fit"]
        self.assertEqual(set(fit.to_networkx().edges), set(truth.to_networkx().edges))

    def test_scripts_read_the_files_of_a_new_model(self):
        truth = opinfer.simulate(agents=5, steps=4, trajectories=5, rules="degroot")
        fit = opinfer.learn(truth.opinions, effort=0.1)
        fit.save("out", report=False)
        with contextlib.redirect_stdout(io.StringIO()) as said:
            names = self.execute("files_1", "files_2")
        self.assertEqual(list(names["agents"]["name"]), truth.names)
        self.assertEqual(set(names["graph"].edges), set(fit.to_networkx().edges))
        self.assertEqual(said.getvalue(), fit.verdict + "\n")

    def test_the_notebook_runs(self):
        names = {}
        for cell in read_json(self.folder / "snippets/study.ipynb")["cells"]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)
        study = opinfer.load("study_results")
        self.assertEqual(len(study.groups), 12)
        p_values = {one["name"]: one["influence"]["p_value"] for one in study.study["conditions"]}
        self.assertLess(p_values["network"], 0.05)
        self.assertGreater(p_values["alone"], 0.05)
        self.assertGreater(numpy.mean(names["real"]), 0.75)

    def expect_model(self, fit, folder):
        stored = read_json(folder / "model.json")
        self.expect_document(fit.model, stored)
        for name in ("agents", "edges"):
            old = read_table(folder / f"{name}.csv")
            self.assertEqual(len(getattr(fit, name)), len(old))
            self.expect_rows(getattr(fit, name), old)
        for edge in stored["edges"]:
            if edge["weight"] is not None:
                row, column = (fit.names.index(edge[end]) for end in ("target", "source"))
                self.assertAlmostEqual(fit.weights[row, column], edge["weight"])

    def test_stored_models_load(self):
        for release, models in MODELS.items():
            for name in models:
                with self.subTest(f"{release}/{name}"):
                    folder = shutil.copytree(FROZEN / release / "stored" / name, self.folder / name)
                    self.expect_model(opinfer.load(folder), folder)

    def test_stored_models_predict_as_before(self):
        for name in MODELS["ee8ae29"]:
            with self.subTest(name):
                forecast = opinfer.load(f"stored/{name}").predict(steps=4).forecast
                self.expect_rows(forecast, self.table(f"forecasts/{name}/forecast.csv"))

    def test_the_stored_study_loads(self):
        folder = self.folder / "stored/study"
        study = opinfer.load(folder)
        self.expect_document(study.study, read_json(folder / "study.json"))
        for name in ("conditions", "differences", "groups"):
            self.expect_rows(getattr(study, name), read_table(folder / f"{name}.csv"))
        self.assertEqual(list(study.verdicts), ["alone", "mean"])
        self.expect_model(study.group("s01"), folder / "groups/s01")

    def test_the_stored_suite_loads(self):
        folder = shutil.copytree(FROZEN / "7fcd6be/stored/suite", self.folder / "suite")
        suite = opinfer.load(folder)
        for name in ("results", "summary", "comparisons"):
            self.expect_rows(getattr(suite, name), read_table(folder / f"{name}.csv"))


if __name__ == "__main__":
    unittest.main()
