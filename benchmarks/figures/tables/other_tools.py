"""opinfer beside other tools."""

from collections.abc import Callable, Mapping
from typing import Any

from ..formats import NONE, amount, share
from ..programs import peer
from ..suites import Record
from ..table import Table

PANELS = ("clean", "noisy", "disturbed")
METHODS = {
    "opinfer": "opinfer",
    "lasso": "Cross-validated Lasso, from scikit-learn",
    "pcmci": "PCMCI, from tigramite",
    "sindy": "PySINDy",
    "netrd_granger": "Granger causality, from netrd",
}


def on_panel(panel: str) -> Callable[[Mapping[str, Record]], str]:
    def cell(runs: Mapping[str, Record]) -> str:
        run = runs[panel]
        false_edges = f"{float(run['false_edges']):.0f}" if run.get("false_edges") else NONE
        return f"{share(float(run['auc']))} / {false_edges} / {amount(float(run['seconds']))}"

    return cell


TABLES: list[Table[Any]] = [
    Table(
        name="peers",
        about="Other tools on the same panels; installs them from PyPI",
        heading="Method",
        rows={label: peer(method, " ".join(PANELS)) for method, label in METHODS.items()},
        columns={panel.capitalize(): on_panel(panel) for panel in PANELS},
        timed=True,
    )
]
