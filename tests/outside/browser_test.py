"""The reports, as headless Chromium lays them out."""

import html
import json
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from program import ODD_NAMES, SOURCE, ProgramTest

CHROMIUM = shutil.which("chromium")
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-sync",
    "--disable-background-networking",
    "--disable-component-update",
    "--window-size=1100,900",
] + ["--no-sandbox"] * (os.geteuid() == 0)


@unittest.skipUnless(CHROMIUM, "chromium is not on the PATH")
class Browser(ProgramTest):
    def inspect(self, name):
        """Checks the page, and returns its text."""
        page = self.folder / name
        # The page forbids all scripts, so ours goes into a copy without that policy.
        text, policies = re.subn(
            '<meta http-equiv="Content-Security-Policy".*?>', "", page.read_text(encoding="utf-8")
        )
        self.assertEqual(policies, 1)
        script = Path(__file__).with_name("inspect_page.js").read_text()
        copy = self.folder / "copy.html"
        copy.write_text(f"{text}<script>{script}</script>", encoding="utf-8")
        dom = subprocess.run(
            [
                CHROMIUM,
                *FLAGS,
                f"--user-data-dir={self.folder / 'profile'}",
                "--dump-dom",
                copy.as_uri(),
            ],
            capture_output=True,
            encoding="utf-8",
            check=True,
            timeout=200,
        ).stdout
        account = json.loads(html.unescape(re.search("<body><pre>(.*)</pre>", dom, re.S)[1]))
        self.assertEqual(account["faults"], [])
        self.assertEqual(account["scripts"], 0)
        self.assertEqual(account["figures"], len(list(page.parent.glob("figures/*.svg"))))
        self.assertGreater(account["figures"], 0)
        return account["text"]

    def test_names_stay_text_in_a_model_and_its_prediction(self):
        self.learn_odd_names()
        self.opinfer("predict", "learned", "--hold", "a5=1", "--out", "forecast")
        for page in ["learned/report.html", "forecast/prediction.html"]:
            text = self.inspect(page)
            for name in ODD_NAMES:
                self.assertIn(name, text)

    def test_two_hundred_agents_are_readable(self):
        self.opinfer("simulate", "--agents", "200", "--steps", "40", "--out", "data")
        self.opinfer("learn", "data/opinions.csv", "--no-held-out", "--out", "learned")
        self.assertIn("200 agents", self.inspect("learned/report.html"))

    def test_a_study_shows_its_conditions_and_leads_to_its_groups(self):
        table = (SOURCE / "configs/guesses.csv").read_text()
        table = table.replace("circle", ODD_NAMES[0]).replace("s01", ODD_NAMES[3])
        (self.folder / "guesses.csv").write_text(table, encoding="utf-8")
        shutil.copy(SOURCE / "configs/study.yaml", self.folder)
        self.opinfer("run", "study.yaml", "--set", "effort=0.05", "--out", "study")
        text = self.inspect("study/report.html")
        for name in ["alone", ODD_NAMES[0], ODD_NAMES[3]]:
            self.assertIn(name, text)
        page = (self.folder / "study/report.html").read_text(encoding="utf-8")
        links = re.findall('href="(groups/.*?)"', page)
        self.assertEqual(len(links), 18)
        self.assertTrue(all((self.folder / "study" / link).exists() for link in links))

    def test_the_paper_suite_shows_every_strategy(self):
        self.opinfer(
            "run",
            SOURCE / "benchmarks/paper.yaml",
            "--repeats",
            "2",
            "--set",
            "agents=8",
            "--out",
            "paper",
        )
        text = self.inspect("paper/report.html")
        for strategy in ["gpr", "random_search", "epsilon_greedy_plus", "posterior"]:
            self.assertIn(strategy, text)


if __name__ == "__main__":
    unittest.main()
