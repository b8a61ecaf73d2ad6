"""The statistics of studies."""

from collections.abc import Callable
from typing import Any

from ..formats import share
from ..programs import Numbers, studies
from ..table import Table


def printed(name: str) -> Callable[[Numbers], str]:
    return lambda means: share(means[name])


DESIGNS = (
    "8 groups for each condition",
    "4 groups for each condition",
    "12 groups that meet both conditions",
    "unrecorded rings of 12",
    "rewired rings, with their log",
    "shocks in each group",
)
SHORT_PANELS = "10 groups of 8, two discussions of 3 steps"

TABLES: list[Table[Any]] = [
    Table(
        name="studies",
        about="Coverage of a study's intervals, and errors of its test",
        heading="Design",
        rows={design.capitalize(): studies("designs 200", design) for design in DESIGNS},
        columns={
            "Covered": printed("difference in weight: covered"),
            "Influence found where there is none": printed("influence found where there is none"),
            "Where there is some": printed("influence found where there is some"),
        },
    ),
    Table(
        name="pooling",
        about="Short panels learned alone and pooled",
        heading="Study",
        rows={SHORT_PANELS: studies("pooling 2", SHORT_PANELS)},
        columns={"F1, alone": printed("f1: alone"), "Pooled": printed("f1: pooled")},
    ),
]
