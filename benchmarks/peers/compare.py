"""Runs opinfer and its peers on the same panels. See docs/benchmarks.md."""

import argparse
import importlib
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from methods import METHODS
from sklearn.metrics import f1_score, roc_auc_score
from threadpoolctl import threadpool_limits

import opinfer

NOISY = {"agents": 20, "steps": 20, "trajectories": 5, "process_noise": 0.02}
PANELS = {
    "clean": {"agents": 20, "steps": 20},
    "noisy": NOISY,
    "disturbed": NOISY | {"shock": 0.05, "momentum": (0, 0.3), "source": (0, 0.2)},
    # One long, stationary, linear series, as the peers assume.
    "long": {"agents": 20, "steps": 300, "process_noise": 0.1, "rules": "friedkin_johnsen"},
    "large": NOISY | {"agents": 100, "degree": 5},
}


def simulated(kind, seed, independent=False):
    """Give opinions [trajectory, time, agent], and the true edges."""
    sim = opinfer.simulate(seed=seed, independent=independent, **PANELS[kind])
    shape = (PANELS[kind].get("trajectories", 1), -1, len(sim.names))
    return sim.opinions.to_numpy().reshape(shape), sim.weights != 0


def measure(method, kind, seed):
    opinions, truth = simulated(kind, seed)
    started = time.process_time()
    scores, edges = method(opinions)
    row = {"seconds": time.process_time() - started}
    others = ~np.eye(len(truth), dtype=bool)
    # opinfer's default knows that these networks are symmetric, so every ranking gets to use that.
    scores = np.nan_to_num(scores + scores.T)
    row["auc"] = roc_auc_score(truth[others], scores[others])
    if edges is not None:
        row["f1"] = f1_score(truth[others], edges[others])
    # Without noise and without edges nobody moves, so a clean panel has no null.
    if edges is not None and "process_noise" in PANELS[kind]:
        row["false_edges"] = method(simulated(kind, seed, independent=True)[0])[1][others].sum()
    return row


def installed(name):
    try:
        importlib.import_module(METHODS[name][1])
    except ImportError as error:
        print(f"{name} is left out: {error}", file=sys.stderr)
        return False
    return True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--panels", nargs="+", choices=PANELS, default=list(PANELS))
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--seeds", type=int, default=3, help="seeds 1 to this")
    parser.add_argument("--out", type=Path, help="a CSV file for every run")
    options = parser.parse_args()

    names = list(filter(installed, options.methods))
    warnings.simplefilter("ignore")
    rows = []
    with threadpool_limits(1):
        for kind in options.panels:
            for seed in range(1, options.seeds + 1):
                for name in names:
                    row = {"panel": kind, "method": name, "seed": seed}
                    rows.append(row | measure(METHODS[name][0], kind, seed))
                    print(rows[-1], file=sys.stderr)
                    if options.out:
                        pd.DataFrame(rows).to_csv(options.out, index=False)
    means = pd.DataFrame(rows).drop(columns="seed").groupby(["panel", "method"], sort=False).mean()
    print(means.to_string(na_rep="-", float_format="{:.3f}".format))


if __name__ == "__main__":
    main()
