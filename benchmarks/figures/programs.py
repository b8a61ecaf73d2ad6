"""Rows from the programs other than suites: how each is called, and how its output is read."""

import json
import re
import statistics
from collections.abc import Mapping

from .errors import FiguresError
from .steps import Result, Step
from .suites import Record, read_csv
from .table import Source

Numbers = Mapping[str, float]


def _program(name: str, arguments: str, *sources: str) -> Step:
    return Step(name, f"{{build}}/bin/{name} {arguments}", sources, built=(f"bin/{name}",))


def studies(arguments: str, title: str) -> Source[Numbers]:
    """Give the means that opinfer_studies prints under a title."""

    def read(result: Result) -> Numbers:
        sections = dict(re.findall(r"^(\S.*)\n((?:  .*\n)+)", result.output, re.MULTILINE))
        means = re.findall(r"^  (.*?) +(\S+) ± ", sections[title], re.MULTILINE)
        return {name: float(value) for name, value in means}

    return Source(_program("opinfer_studies", arguments), read)


def from_truth(suite: str, case: str, agents: int) -> Source[Numbers]:
    """Give each start's F1 and R-hat, and the gain in log posterior as a mean over the chains."""

    def read(result: Result) -> Numbers:
        row = r"from the (\w+) +F1 (\S+),.* R-hat (\S+), log posterior (.+)"
        starts = re.findall(row, result.output)
        f1 = {start: float(value) for start, value, _, _ in starts}
        r_hat = {f"{start} R-hat": float(value) for start, _, value, _ in starts}
        level = {start: statistics.fmean(map(float, ends.split())) for start, _, _, ends in starts}
        if len(starts) != 2:
            raise FiguresError("the settings must select one instance")
        return f1 | r_hat | {"gain": level["truth"] - level["survey"]}

    file = f"benchmarks/{suite}.yaml"
    arguments = f"{file} only_cases=[{case}] generate.agents={agents}"
    return Source(_program("opinfer_from_truth", arguments, file), read)


def self_calibration(title: str) -> Source[Numbers]:
    """Give the numbers on the line of opinfer_self_calibration that has this title."""

    def read(result: Result) -> Numbers:
        lines = dict(re.findall(r"^(.+): +(.+)$", result.output, re.MULTILINE))
        return {name: float(value) for name, value in re.findall(r"(\w+)=(\S+)", lines[title])}

    return Source(_program("opinfer_self_calibration", ""), read)


def effective_draws(panel: str) -> Source[Numbers]:
    """Give what effective_draws.py measures on one of its panels."""
    script = "benchmarks/effective_draws/effective_draws.py"
    command = f"{{python}} -B {script} {{build}}/bin/opinfer --panels {panel}"
    step = Step("effective_draws", command, sources=(script,))
    return Source(step, lambda result: json.loads(result.output)[panel])


def timing(program: str, job: str) -> Source[Numbers]:
    """Give the microseconds of one job of Google Benchmark, and its flops if it counts them."""

    def read(result: Result) -> Numbers:
        (found,) = json.loads(result.output)["benchmarks"]
        if found.get("error_occurred"):
            raise FiguresError(found["error_message"])
        unit = {"ns": 1e-3, "us": 1, "ms": 1e3, "s": 1e6}[found["time_unit"]]
        counters = {"flops": found["flops"]} if "flops" in found else {}
        return {"microseconds": found["real_time"] * unit} | counters

    return Source(_program(program, f"--benchmark_format=json --benchmark_filter=^{job}$"), read)


def learn_within(budget: float, suite: str, case: str) -> Source[float]:
    """Give the seconds that `learn` takes under a time budget, on a case's first instance."""
    file = f"benchmarks/{suite}.yaml"
    data = Step(
        "simulate",
        f"{{build}}/bin/opinfer simulate {file} --set only_cases=[{case}] --out {{out}}/group",
        sources=(file,),
    )
    learn = f"learn {{before}}/group/opinions.csv --time-budget {budget} --out {{out}}/model"
    step = Step("learn", f"{{build}}/bin/opinfer {learn}", after=data)
    return Source(step, lambda result: result.seconds)


def whole_run(suite: str, flags: str) -> Source[float]:
    """Give the seconds that a suite takes. It never resumes, since that would shorten them."""
    file = f"benchmarks/{suite}.yaml"
    step = Step(suite, f"{{build}}/bin/opinfer run {file} {flags} --out {{out}}/timed", (file,))
    return Source(step, lambda result: result.seconds)


_PEER_PACKAGES = Step(
    "peer_packages",
    "{python} -m pip install --quiet --target {out}/packages -r benchmarks/peers/requirements.txt",
    sources=("benchmarks/peers/requirements.txt",),
    uses_build=False,
)


def peer(method: str, panels: str) -> Source[Mapping[str, Record]]:
    """Give what peers/compare.py measures for one method, on one panel of each kind."""
    step = Step(
        f"peer_{method}",
        "env PYTHONPATH={build}/python:{before}/packages {python} -B benchmarks/peers/compare.py "
        f"--methods {method} --panels {panels} --seeds 1 --out {{out}}/runs.csv",
        sources=("benchmarks/peers/*.py",),
        built=("python/opinfer/_engine*.so", "python/opinfer/*.py"),
        after=_PEER_PACKAGES,
    )
    return Source(
        step, lambda result: {run["panel"]: run for run in read_csv(result.folder / "runs.csv")}
    )
