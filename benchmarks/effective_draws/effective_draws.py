"""Measures the effective draws that an opinfer program makes in a processor second.

The mean of N independent draws of an edge with probability p has the variance p (1 - p) / N. So the
variance of p between seeds gives N, whatever the program says of itself. See docs/benchmarks.md.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

Probabilities = Mapping[tuple[str, str], float]

PANELS = {
    "process_noise": "--process-noise 0.01",
    "observation_noise": "--observation-noise 0.01",
    "two_decimals": "--decimals 2",
}
# Edges that are nearly sure, or nearly ruled out, would say little on how the chains mix.
LEAST_DOUBT = 0.1


def processor_seconds(*command: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def edge_probabilities(folder: Path) -> Probabilities:
    model = json.loads((folder / "model.json").read_text(encoding="utf-8"))
    return {(e["source"], e["target"]): e["probability"] for e in model["edge_probabilities"]}


def effective_draws(runs: Sequence[Probabilities]) -> tuple[int, float]:
    """Give the number of doubtful edges, and the draws that one run is worth on them."""
    doubtful = 0
    of_one_draw = of_one_run = 0.0
    for edge in sorted({edge for run in runs for edge in run}):
        values = [run.get(edge, 0.0) for run in runs]
        mean, variance = statistics.fmean(values), statistics.variance(values)
        if LEAST_DOUBT <= mean <= 1 - LEAST_DOUBT:
            doubtful += 1
            # The mean is an estimate too, which makes the product too small by its variance.
            of_one_draw += mean * (1 - mean) + variance / len(runs)
            of_one_run += variance
    if of_one_run == 0:
        raise ValueError("no doubtful edge differs between the seeds, so nothing can be measured")
    return doubtful, of_one_draw / of_one_run


def measure(panel: str, options: argparse.Namespace, folder: Path) -> dict[str, float]:
    simulator = options.simulator or options.program
    processor_seconds(simulator, "simulate", *PANELS[panel].split(), "--out", folder / "data")
    learn = [options.program, "learn", folder / "data/opinions.csv", *options.flags.split()]
    learn += ["--no-held-out", "--no-report", "--threads", 1]
    folders = [folder / f"seed_{seed}" for seed in range(options.seeds)]
    seconds = statistics.fmean(
        processor_seconds(*learn, "--seed", seed, "--out", out) for seed, out in enumerate(folders)
    )
    doubtful, draws = effective_draws([edge_probabilities(out) for out in folders])
    return {"doubtful": doubtful, "draws": draws, "seconds": seconds, "rate": draws / seconds}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the opinfer program to measure, of any release")
    parser.add_argument("--simulator", help="the one that makes the panels; by default the same")
    parser.add_argument("--panels", nargs="+", choices=PANELS, default=list(PANELS))
    parser.add_argument("--seeds", type=int, default=4, help="runs on each panel (default: 4)")
    parser.add_argument("--flags", default="", help="more flags of learn, as --flags=--undirected")
    options = parser.parse_args()
    if options.seeds < 2:
        parser.error("a variance needs at least 2 seeds")
    results = {}
    try:
        for panel in options.panels:
            with tempfile.TemporaryDirectory() as folder:
                results[panel] = measure(panel, options, Path(folder))
    except subprocess.CalledProcessError as error:
        print(f"error: {' '.join(error.cmd)} failed:\n{error.stderr}", file=sys.stderr)
        return 1
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    print(json.dumps(results, indent=2))
    return 0


if __name__ == "__main__":
    sys.exit(main())
