"""Whether the chains reach the posterior, and how quickly."""

from typing import Any

from ..formats import amount, share
from ..programs import effective_draws, self_calibration
from ..table import Table

QUANTITIES = {
    "log_density": "The log density",
    "edges": "The number of edges",
    "network.log_odds": "The base log odds of a link",
    "network.mutual_log_odds": "The log odds that a link is mutual",
    "degroot.log_typical_weight": "The typical weight under `degroot`",
    "repelling.log_typical_weight": "The typical weight under `repelling`",
    "hegselmann_krause.log_bound": "The typical confidence bound",
    "noise.log_level": "The noise level",
    "noise.observation_logit": "The share of observation noise",
    "all quantities": "All monitored quantities",
}
BINS = ("0 to 0.1", "0.1 to 0.5", "0.5 to 0.9", "0.9 to 1")
PANELS = {
    "process_noise": "Process noise 0.01",
    "observation_noise": "Observation noise 0.01",
    "two_decimals": "2 decimals",
}

TABLES: list[Table[Any]] = [
    Table(
        name="self_calibration",
        about="Ranks and coverage on panels that are drawn from the model's prior",
        heading="Quantity",
        rows={label: self_calibration(name) for name, label in QUANTITIES.items()},
        columns={
            "Covered by the 90% interval": lambda line: share(line["covered"], 3),
            "Standard error": lambda line: share(line["error"], 3),
            "p-value of uniform ranks": lambda line: share(line["uniformity"], 3),
        },
    ),
    Table(
        name="self_calibration_edges",
        about="Edge probabilities on the same panels",
        heading="Probability",
        rows={label: self_calibration(f"probability {label}") for label in BINS},
        columns={
            "Possible edges": lambda line: f"{line['edges']:,.0f}",
            "Mean probability": lambda line: share(line["expected"], 3),
            "Real": lambda line: share(line["real"], 3),
            "Standard error": lambda line: share(line["error"], 3),
        },
    ),
    Table(
        name="effective_draws",
        about="Effective draws of the edges in a processor second",
        heading="20 agents, 20 steps",
        rows={label: effective_draws(panel) for panel, label in PANELS.items()},
        columns={
            "Doubtful edges": lambda panel: f"{panel['doubtful']:.0f}",
            "Effective draws of a run": lambda panel: amount(panel["draws"]),
            "Processor seconds": lambda panel: amount(panel["seconds"]),
            "Draws a second": lambda panel: amount(panel["rate"]),
        },
        timed=True,
    ),
]
