"""The command that measures the tables, on pages and builds in a scratch folder."""

import contextlib
import io
import os
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

SOURCE = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(SOURCE / "benchmarks"))

from figures import cells, claims, command, pages  # noqa: E402
from figures.errors import FiguresError  # noqa: E402
from figures.steps import Step  # noqa: E402
from figures.suites import Runs, Suite, read_csv  # noqa: E402
from figures.table import Source, Table  # noqa: E402
from figures.tables import TABLES  # noqa: E402

OPINFER = shlex.quote(os.environ["OPINFER"])
TINY = "repeats: 3\nstrategies: [posterior]\ngenerate: {agents: 8, steps: 8}\nreport: false\n"


def marked(name):
    return f"<!-- table: {name} -->\nstale {name}\n<!-- end of table -->\n"


def program_table(name, page):
    """A table of one cell, which holds what the build's program of this name prints."""
    step = Step(name, f"{{build}}/bin/{name}", built=(f"bin/{name}",))
    rows = {"Row": Source(step, lambda result: result.output.strip())}
    return Table(name=name, about="", heading="A", rows=rows, columns={"B": str}, page=page)


class Command(unittest.TestCase):
    def setUp(self):
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="figures test ")))
        suite = Table(
            name="tiny",
            about="",
            heading="Data",
            rows={"All": Suite("tiny").runs()},
            columns={"F1": cells.mean("f1"), "Error": cells.calibration_error},
            page="b.md",
        )
        tables = [program_table("one", "a.md"), program_table("two", "b.md"), suite]
        self.enterContext(mock.patch.object(command, "TABLES", {t.name: t for t in tables}))
        self.enterContext(mock.patch.object(command, "ROOT", self.root))
        self.write("a.md", f"Before ε.\n\n{marked('one')}\nAfter.\n")
        self.write("b.md", f"{marked('two')}\nBetween.\n\n{marked('tiny')}")
        self.write("benchmarks/tiny.yaml", TINY)
        self.write("build/lib/libcore.so", "core")
        self.write("build/lib/opinfer/plugins/rule.so", "rule")
        self.program("opinfer", f'exec {OPINFER} "$@"')
        self.program("one", r"echo one >>calls; printf '%s' '\1'")
        self.program("two", "echo two >>calls; [ ! -e trouble ] || . ./trouble; echo 2")
        self.untouched = self.pages()

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")

    def read(self, name):
        return (self.root / name).read_text(encoding="utf-8")

    def program(self, name, script):
        self.write(f"build/bin/{name}", f"#!/bin/sh\n{script}\n")
        (self.root / "build/bin" / name).chmod(0o755)

    def pages(self):
        return self.read("a.md"), self.read("b.md")

    def calls(self):
        return self.read("calls").split()

    def suites(self):
        return list(self.root.glob("out/figures/tiny-*/suite"))

    def figures(self, *arguments, status=0):
        said = io.StringIO()
        with (
            mock.patch.object(sys, "argv", ["figures", *arguments]),
            contextlib.redirect_stdout(said),
            contextlib.redirect_stderr(said),
        ):
            self.assertEqual(command.main(), status, said.getvalue())
        return said.getvalue()

    def test_rewrites_only_the_named_table(self):
        self.figures("one")
        self.assertRegex(
            self.read("a.md"),
            r"\ABefore ε\.\n\n<!-- table: one -->\n\n"
            + re.escape("| A | B |\n|---|---|\n| Row | \\1 |\n\n")
            + r"Measured with opinfer \d\S+ on .+, \d+ cores?: `\./setup\.sh figures one`\.\n\n"
            r"<!-- end of table -->\n\nAfter\.\n\Z",
        )
        self.assertEqual(self.read("b.md"), self.untouched[1])
        self.figures("two")
        self.assertIn("| Row | 2 |", self.read("b.md"))
        self.assertTrue(self.read("b.md").endswith(f"\nBetween.\n\n{marked('tiny')}"))

    def test_refuses_bad_markers_before_measuring(self):
        for text, message in [
            ("", "has 0"),
            (marked("one") * 2, "has 2"),
            (marked("one") + marked("other"), "'other', which is no table"),
            (f"<!-- table: one -->\nProse.\n{marked('one')}", "lacks its partner"),
        ]:
            self.write("a.md", text)
            self.assertIn(message, self.figures("one", status=1))
        self.assertFalse((self.root / "calls").exists())

    def test_refuses_a_missing_program_before_measuring(self):
        (self.root / "build/bin/two").unlink()
        self.assertIn("bin/two", self.figures("one", "two", status=1))
        self.assertFalse((self.root / "calls").exists())

    def test_keeps_the_pages_and_finished_steps_after_a_failure_or_a_kill(self):
        for trouble, message in [("exit 3", "status 3"), ("kill $PPID; exec sleep 9", "resumes")]:
            self.write("trouble", trouble)
            self.assertIn(message, self.figures("one", "two", status=1))
            self.assertEqual(self.pages(), self.untouched)
        (self.root / "trouble").unlink()
        self.figures("one", "two")
        self.assertEqual(self.calls(), ["one", "two", "two", "two"])
        self.assertIn("| Row | 2 |", self.read("b.md"))

    def test_resumes_a_suite_from_its_journal(self):
        self.figures("tiny")
        (suite,) = self.suites()
        whole, page = read_csv(suite / "results.csv"), self.read("b.md")
        first = (suite / "journal.csv").read_text().splitlines(keepends=True)[0]
        # This is what a kill after the first run leaves.
        for file in [*suite.glob("*.csv"), suite.parent / "finished"]:
            file.unlink()
        (suite / "journal.csv").write_text(first)
        self.figures("tiny")
        resumed = read_csv(suite / "results.csv")
        # Only a run that was kept has the same time to the last digit.
        self.assertEqual(sum(a == b for a, b in zip(whole, resumed, strict=True)), 1)
        self.assertEqual(self.read("b.md"), page)

    def test_agrees_with_the_suites_own_summary(self):
        self.figures("tiny")
        means = {r["metric"]: float(r["mean"]) for r in read_csv(self.suites()[0] / "summary.csv")}
        f1, error = re.search(r"\| All \| (\S+) \| (\S+) \|", self.read("b.md")).groups()
        self.assertEqual(float(f1), round(means["f1"], 2))
        self.assertEqual(float(error), round(means["pooled_calibration_error"], 4))

    def test_reuses_nothing_of_another_build(self):
        self.figures("one")
        self.figures("one")
        self.assertEqual(len(self.calls()), 1)
        files = ["bin/opinfer", "bin/one", "lib/libcore.so", "lib/opinfer/plugins/rule.so"]
        for count, file in enumerate(files, start=2):
            self.write(f"build/{file}", self.read(f"build/{file}") + "# Rebuilt.\n")
            self.figures("one")
            self.assertEqual(len(self.calls()), count, file)

    def test_reuses_nothing_of_another_yaml_file(self):
        self.figures("tiny")
        self.write("benchmarks/tiny.yaml", TINY.replace("repeats: 3", "repeats: 2"))
        self.figures("tiny")
        self.assertEqual(sorted(len(read_csv(s / "results.csv")) for s in self.suites()), [2, 3])

    def test_drops_a_step_during_which_the_build_changed(self):
        self.write("trouble", "echo new >build/lib/libcore.so")
        self.assertIn("changed during two", self.figures("two", status=1))
        self.assertEqual(self.pages(), self.untouched)
        self.assertEqual(list(self.root.glob("out/figures/two-*")), [])

    def test_refuses_a_suite_with_a_run_that_did_not_end_well(self):
        self.figures("tiny")
        self.write("b.md", self.untouched[1])
        results = self.suites()[0] / "results.csv"
        good = results.read_text()
        for status in ("failed", "unfinished"):
            results.write_text(good.replace(",ok,", f",{status},", 1))
            self.assertIn("1 of the suite's 3 runs", self.figures("one", "tiny", status=1))
            self.assertEqual(self.pages(), self.untouched)


class Statistics(unittest.TestCase):
    def runs(self, metric, **by_strategy):
        records = [
            {"strategy": strategy, "seed": str(seed), metric: str(value)}
            for strategy, values in by_strategy.items()
            for seed, value in enumerate(values)
        ]
        return Runs(records, [])

    def test_refuses_a_mean_over_only_some_runs(self):
        with self.assertRaisesRegex(FiguresError, "only 1 of 2"):
            cells.mean("f1")(self.runs("f1", a=[1, ""]))

    def test_verdicts_follow_the_data(self):
        values = {"a": [0.5, 0.6, 0.7], "b": [0.3, 0.4, 0.4], "c": [0.7, 0.3, 0.7]}
        f1, rmse = self.runs("f1", **values), self.runs("prediction_rmse", **values)
        ab, ba, ac = (({"strategy": x}, {"strategy": y}) for x, y in ("ab", "ba", "ac"))
        for finding, verdict in [
            (claims.higher("f1", [ab])(f1), "Yes"),
            (claims.higher("f1", [ba])(f1), "No"),
            (claims.higher("f1", [ab, ac])(f1), "In 1 of 2"),
            (claims.alike("f1", [ac])(f1), "Yes"),
            (claims.alike("f1", [ba])(f1), "No"),
            (claims.predicts_better([ba])(rmse), "Yes"),
            (claims.predicts_better([ab])(rmse), "No"),
        ]:
            self.assertEqual(finding.verdict(), verdict, finding)


class Repository(unittest.TestCase):
    def figures(self, *arguments):
        call = [sys.executable, "-B", SOURCE / "benchmarks/figures", *arguments]
        return subprocess.run(call, capture_output=True, text=True)

    def test_lists_the_tables_without_a_build(self):
        listed = self.figures("--list", "--build", "nowhere").stdout.splitlines()
        self.assertEqual([line.split()[0] for line in listed], list(TABLES))

    def test_refuses_an_unknown_table(self):
        refused = self.figures("noise", "nois")
        self.assertEqual(refused.returncode, 2)
        self.assertIn("no table 'nois'; the tables are headline, paper", refused.stderr)

    def test_markers_and_tables_match_one_to_one(self):
        found = [
            (name, page.relative_to(SOURCE).as_posix())
            for page in [SOURCE / "README.md", *SOURCE.glob("docs/*.md")]
            for name in pages.BLOCK.findall(page.read_text(encoding="utf-8"))
        ]
        self.assertCountEqual(found, [(table.name, table.page) for table in TABLES.values()])
        pages.check(SOURCE, TABLES.values())

    def test_the_benchmarks_page_has_no_table_outside_markers(self):
        prose = pages.BLOCK.sub("", (SOURCE / "docs/benchmarks.md").read_text(encoding="utf-8"))
        self.assertEqual(re.findall(r"^\|.*", prose, re.MULTILINE), [])


if __name__ == "__main__":
    unittest.main()
