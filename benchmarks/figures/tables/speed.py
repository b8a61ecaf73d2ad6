"""Large groups, and what things cost."""

from typing import Any

from ..cells import CALIBRATION, COST, F1_RULES, f1_if_any_edge, mean, sure_and_real
from ..formats import amount, share
from ..programs import from_truth, learn_within, timing, whole_run
from ..suites import Suite
from ..table import Table

SCALE = Suite("scale")
SCALE_CASES = {
    "clean": ("60 clean steps", (100, 200, 500, 1000)),
    "rounded": ("40 steps, 4 decimals", (100, 200)),
    "noisy": ("40 steps, process noise 0.01", (100, 200)),
}
JOBS = {
    "least_l1_cold/8/20": "Least l1, 8 equations in 20 unknowns, cold",
    "least_l1_warm/8/20": "Least l1, 8 in 20, after one bound has changed",
    "least_l1_cold/32/200": "Least l1, 32 equations in 200 unknowns, cold",
    "least_l1_warm/32/200": "Least l1, 32 in 200, after one bound has changed",
    "least_squares_on_simplex/16/5": "Least squares on the simplex, 16 rows by 5",
    "nonlinear_least_squares/16/5": "Nonlinear least squares, 16 rows by 5",
    "step/degroot/1000": "One step of 1,000 agents under `degroot`",
    "step/smooth_confidence/1000": "One step of 1,000 agents under `smooth_confidence`",
}

TABLES: list[Table[Any]] = [
    Table(
        name="large",
        about="Time and memory from 100 to 10,000 agents",
        heading="Agents | Trajectories",
        rows=Suite("large").cases(
            {
                "noisy_100": "100 | 8",
                "noisy_300": "300 | 10",
                "noisy_1000": "1,000 | 14",
                "noisy_3000": "3,000 | 20",
                "noisy_10000": "10,000 | 24",
                "clean_10000": "10,000, no noise | 8",
            }
        ),
        columns={"F1": mean("f1", lambda f1: share(f1, 3)), **COST},
        timed=True,
    ),
    Table(
        name="large_calibration",
        about="Calibration among 300 noisy agents",
        heading="300 noisy agents",
        rows=Suite("large_calibration", "--no-held-out").cases(
            {
                "ample": "10 trajectories",
                "scarce": "6 trajectories",
                "common_source": "No network, but a common source",
            }
        ),
        columns={"F1": f1_if_any_edge, "Edges": mean("edges", "{:,.0f}".format), **CALIBRATION},
    ),
    Table(
        name="pair_scan",
        about="The loop over all pairs, beside a plain matrix product",
        heading="10,000 agents and 120 rows, on one core",
        rows={
            "The scan": timing("opinfer_scan_timings", "scan/best/10000/120"),
            "A plain matrix product": timing("opinfer_scan_timings", "plain_product/10000/120"),
        },
        columns={"GFLOP/s": lambda job: f"{job['flops'] / 1e9:.1f}"},
        timed=True,
    ),
    Table(
        name="time_budgets",
        about="How closely learn keeps to a time budget",
        heading="Agents | Budget, seconds",
        rows={
            f"{agents:,} | {budget}": learn_within(budget, "large", f"noisy_{agents}")
            for agents, budget in ((300, 3), (1000, 5), (1000, 10), (3000, 20))
        },
        columns={"Taken": "{:.2f}".format},
        timed=True,
    ),
    Table(
        name="scale",
        about="Four rules in one trajectory of 100 to 1,000 agents",
        heading="Data | Agents",
        rows={
            f"{label} | {agents:,}": SCALE.runs(case=case, agents=agents)
            for case, (label, sizes) in SCALE_CASES.items()
            for agents in sizes
        },
        columns={"F1 / rules": F1_RULES, **COST, "Real, of those given 0.9 or more": sure_and_real},
        timed=True,
    ),
    Table(
        name="from_truth",
        about="Whether the data or the search limits the rows of scale",
        heading="Data | Agents",
        rows={
            "4 decimals | 100": from_truth("scale", "rounded", 100),
            "Noise | 100": from_truth("scale", "noisy", 100),
            "Noise | 200": from_truth("scale", "noisy", 200),
        },
        columns={
            "F1, as usual": lambda starts: share(starts["survey"]),
            "Its R-hat": lambda starts: f"{starts['survey R-hat']:.2f}",
            "From the truth": lambda starts: share(starts["truth"]),
            "Gain in log posterior": lambda starts: f"{starts['gain']:,.0f}",
        },
    ),
    Table(
        name="threads",
        about="A suite on one thread and on two",
        heading="Threads",
        rows={f"{n}": whole_run("paper", f"--repeats 40 --threads {n}") for n in (1, 2)},
        columns={"Seconds": "{:.1f}".format},
        timed=True,
    ),
    Table(
        name="solvers",
        about="The solvers and simulators",
        heading="Job",
        rows={label: timing("opinfer_timings", job) for job, label in JOBS.items()},
        columns={"Microseconds": lambda job: amount(job["microseconds"])},
        timed=True,
    ),
]
