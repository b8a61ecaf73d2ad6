"""The README's table, from the runs of the paper and noise tables."""

from typing import Any

from ..cells import F1_RULES, only
from ..table import Table
from .accuracy import NOISE
from .paper import PAPER

TABLES: list[Table[Any]] = [
    Table(
        name="headline",
        about="The README's table",
        page="README.md",
        heading="Data",
        rows={
            "10 clean steps": PAPER.runs(steps=10),
            "20 steps, rounded to 2 decimals": NOISE.runs(case="2 decimals"),
            "20 steps, process noise 0.01": NOISE.runs(case="process 0.01"),
        },
        columns={
            "The paper's best, ε-Greedy⁺": only(F1_RULES, strategy="epsilon_greedy_plus"),
            "`posterior`": only(F1_RULES, strategy="posterior"),
        },
    )
]
