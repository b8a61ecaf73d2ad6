"""Figures on Matplotlib axes. Matplotlib loads on first use, since that is slow."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from opinfer._errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, as in the reports.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#999933", "#882255")
_NEGATIVE = "#d55e00"
_MOST_LABELS = 40
_MOST_ARROWS = 600
_MOST_SPRINGS = 499  # From 500 nodes on, NetworkX's spring layout needs SciPy.


def _axes(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _literal(text: str) -> str:
    """Keep Matplotlib from reading a name as mathematics."""
    return text.replace("$", r"\$")


def _layout(graph: "nx.DiGraph[str]") -> Mapping[str, Any]:
    links = graph.to_undirected()
    if len(graph) > _MOST_SPRINGS:
        return dict(nx.circular_layout(nx.empty_graph(list(nx.dfs_preorder_nodes(links)))))
    # Agents without edges would drift far out, and crowd the others into the middle.
    joined = [node for node in links if links.degree(node) > 0]
    alone = [node for node in links if links.degree(node) == 0]
    places = dict(nx.circular_layout(nx.empty_graph(alone), scale=1.25)) if alone else {}
    if len(alone) == 1:
        places[alone[0]] = np.array([1.25, 0])
    return places | dict(nx.spring_layout(nx.Graph(links.edges(joined)), seed=0, weight=None))


def network(ax: "Axes | None", graph: "nx.DiGraph[str]", pos: Mapping[str, Any] | None) -> "Axes":
    """Draw agents by rule, and edges by weight, sign and probability."""
    ax, pos = _axes(ax), pos or _layout(graph)
    is_small = len(graph) <= _MOST_LABELS
    size = 140 if is_small else max(6, 4000 // len(graph))
    rules = nx.get_node_attributes(graph, "rule")
    for index, rule in enumerate(sorted(set(rules.values()))):
        x, y = np.transpose([pos[node] for node in graph if rules[node] == rule])
        ax.scatter(x, y, s=size, color=_COLOURS[index % len(_COLOURS)], label=rule, zorder=2)
    if edges := [data for _, _, data in graph.edges(data=True)]:
        from matplotlib.colors import to_rgba

        sizes = np.array([abs(edge.get("weight", 0.2)) for edge in edges])
        colours = [
            to_rgba(_NEGATIVE if edge["sign"] < 0 else "0.25", 0.8 * edge.get("probability", 1))
            for edge in edges
        ]
        style: dict[str, Any] = {
            "width": list(0.4 + 2 * sizes / (sizes.max() or 1)),
            "edge_color": colours,
            "arrows": len(edges) <= _MOST_ARROWS,
        }
        if style["arrows"]:
            style |= {"node_size": size, "connectionstyle": "arc3,rad=0.08"}
        nx.draw_networkx_edges(graph, pos, ax=ax, **style)
    for node in graph if is_small else ():
        ax.annotate(_literal(node), pos[node], (6, 6), textcoords="offset points", fontsize=8)
    ax.legend(frameon=False, fontsize=8, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2)
    ax.set_axis_off()
    return ax


def probabilities(ax: "Axes | None", matrix: NDArray[np.float64], names: list[str]) -> "Axes":
    """Draw a matrix whose rows listen to its columns."""
    ax = _axes(ax)
    image = ax.imshow(matrix, vmin=0, vmax=1, cmap="Blues")
    ax.figure.colorbar(image, ax=ax, label="probability of influence")
    if len(names) <= _MOST_LABELS:
        labels = [_literal(name) for name in names]
        ax.set_xticks(range(len(names)), labels, rotation=90, fontsize=8)
        ax.set_yticks(range(len(names)), labels, fontsize=8)
    ax.set(xlabel="source", ylabel="target")
    return ax


def forecast(ax: "Axes | None", table: pd.DataFrame, topic: str | None) -> "Axes":
    """Draw the last scenario of forecast.csv, over the baseline where that is another."""
    if "topic" in table:
        table = table[table["topic"] == (topic or table["topic"].iloc[0])]
    if table.empty or (topic and "topic" not in table):
        raise InputError(f"the prediction has no topic '{topic}'")
    ax = _axes(ax)
    shown = table["scenario"].iloc[-1]
    for index, ((scenario, _), rows) in enumerate(table.groupby(["scenario", "agent"], sort=False)):
        colour = _COLOURS[index % len(_COLOURS)] if scenario == shown else "0.8"
        ax.plot(rows["step"], rows["opinion"], color=colour, linewidth=1)
        if scenario == shown and rows["low"].notna().any():
            ax.fill_between(rows["step"], rows["low"], rows["high"], color=colour, alpha=0.06, lw=0)
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="steps ahead", ylabel="opinion")
    return ax


def intervals(ax: "Axes | None", rows: pd.DataFrame, label: str) -> "Axes":
    """Draw an estimate and its interval for each condition."""
    ax = _axes(ax)
    places = np.arange(len(rows))
    ax.axvline(0, color="0.7", linewidth=0.8)
    ax.hlines(places, rows["low"], rows["high"], color=_COLOURS[0])
    ax.plot(rows["estimate"], places, "o", color=_COLOURS[0])
    ax.set_yticks(places, [_literal(name) for name in rows["condition"].fillna("all")])
    ax.set(xlabel=f"{label}, with its 90% interval", ylim=(len(rows) - 0.5, -0.5))
    return ax
