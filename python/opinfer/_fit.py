"""The model of one group, learned or simulated, and what it predicts."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from opinfer import _plots
from opinfer._errors import InputError
from opinfer._keywords import takes_flags_of
from opinfer._result import Result, execute, files_in, paragraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Prediction(Result):
    """A model rolled forward. With a hold or a cut, each table has both scenarios."""

    @cached_property
    def forecast(self) -> pd.DataFrame:
        """A row for each scenario, step and agent: the opinion, and its band from low to high."""
        return self.table("forecast")

    @cached_property
    def long_run(self) -> pd.DataFrame:
        """A row for each scenario and agent: where it ends, and its influence on the outcome."""
        return self.table("long_run")

    @cached_property
    def outcome(self) -> pd.DataFrame:
        """A row for each scenario: whether the group settles, and where."""
        return self.table("outcome")

    def plot(self, ax: "Axes | None" = None, *, topic: str | None = None) -> "Axes":
        """Draw each agent's forecast with its band, and in grey the course without intervention."""
        return _plots.forecast(ax, self.forecast, topic)

    def _repr_html_(self) -> str:
        names = [name for name in self.files if name.startswith("figures/") and "forecast" in name]
        figures = [self._figure(name[len("figures/") : -len(".svg")]) for name in names]
        return paragraph(self.text.split("\n\n")[0]) + "".join(figures)


class Fit(Result):
    """The model of one group: who influences whom, by which rule, and how sure that is."""

    @cached_property
    def model(self) -> dict[str, Any]:
        """All of model.json."""
        return self._document("model.json")

    @property
    def names(self) -> list[str]:
        """The agents, sorted by name (a2 before a10). Every array has this order."""
        return [agent["name"] for agent in self.model["agents"]]

    @cached_property
    def agents(self) -> pd.DataFrame:
        """A row for each agent: its rule and parameters, with probabilities and intervals."""
        return self.table("agents")

    @cached_property
    def edges(self) -> pd.DataFrame:
        """A row for each edge of the model, in which `source` influences `target`."""
        return self.table("edges")

    @cached_property
    def edge_probabilities(self) -> pd.DataFrame:
        """`source`, `target` and `probability`, also for pairs that are not in the model.

        Where the probabilities were sampled, `monte_carlo_error` is the standard error of each.
        """
        return self.table("edge_probabilities")

    @cached_property
    def weights(self) -> NDArray[np.float64]:
        """The signed N x N matrix W in which `W[i, j]` is the influence of j on i.

        A row listens, as in x(t + 1) = W x(t); NetworkX's adjacency matrix is the transpose. The
        diagonal has the self weights. Where a rule has no weights, the agent and its neighbours
        get equal shares.
        """
        agents = self.model["agents"]
        rows, columns = self._places(self.edges)
        share = 1 / (1 + np.bincount(rows, minlength=len(agents)))
        weight = self.edges["weight"].to_numpy(dtype=float)
        unweighted = np.isnan(weight)
        matrix = np.diag([float(agent.get("self_weight") or 0) for agent in agents])
        signs = self.edges["sign"].to_numpy(dtype=float)
        matrix[rows, columns] = np.where(unweighted, signs * share[rows], weight)
        matrix[rows[unweighted], rows[unweighted]] = share[rows[unweighted]]
        return matrix

    @cached_property
    def probabilities(self) -> NDArray[np.float64]:
        """The N x N matrix in which `[i, j]` is the probability that j influences i."""
        size = len(self.names)
        matrix = np.full((size, size), float(self.model.get("unlisted_probability", 0)))
        matrix[self._places(self.edge_probabilities)] = self.edge_probabilities["probability"]
        np.fill_diagonal(matrix, 0)
        return matrix

    @property
    def influence(self) -> dict[str, Any] | None:
        """The test of whether anybody influences anybody: `p_value`, `finding` and `sentence`."""
        return self.model.get("influence")

    @property
    def verdict(self) -> str:
        """The result of that test, in a sentence."""
        return str(self.influence["sentence"]) if self.influence else "Influence was not tested."

    @property
    def diagnostics(self) -> dict[str, Any] | None:
        """Whether the Markov chains `converged`, with `r_hat`, `effective_size` and a `sentence`.

        It is None where no chain ran.
        """
        return self.model.get("diagnostics")

    @cached_property
    def draws(self) -> pd.DataFrame:
        """A column for each monitored quantity, indexed by chain and draw. It may be empty."""
        quantities = self.diagnostics["quantities"] if self.diagnostics else []
        columns = {
            quantity["name"]: {
                (chain, draw): math.inf if value is None else float(value)
                for chain, values in enumerate(chains)
                for draw, value in enumerate(values)
            }
            for quantity, chains in zip(quantities, self.model.get("draws", []), strict=False)
        }
        frame = pd.DataFrame(columns)
        return frame if frame.empty else frame.rename_axis(["chain", "draw"])

    @property
    def mutual_share(self) -> float | None:
        """The expected share of linked pairs that are linked both ways, where it was learned."""
        return self.model.get("mutual_share")

    @property
    def held_out(self) -> dict[str, Any] | None:
        """The forecast errors of the model and of its baselines on unseen steps."""
        return self.model.get("held_out")

    @property
    def scores(self) -> dict[str, float]:
        """The metrics against `truth`, such as `f1`; empty where there was none."""
        return dict(self.model.get("scores", {}))

    @property
    def warnings(self) -> list[dict[str, Any]]:
        """Each warning's stable `code`, its `message`, and the `agents` that it concerns."""
        return list(self.model.get("warnings", []))

    @property
    def finished(self) -> bool:
        """False where Ctrl-C or the time budget cut the search short."""
        return bool(self.model.get("finished", True))

    def to_networkx(self) -> "nx.DiGraph[str]":
        """Give the network with the columns of both tables. Edges point to whoever listens."""
        graph: nx.DiGraph[str] = nx.DiGraph()
        for agent in _rows(self.agents):
            graph.add_nodes_from([(agent.pop("name"), agent)])
        for edge in _rows(self.edges):
            graph.add_edges_from([(edge.pop("source"), edge.pop("target"), edge)])
        return graph

    @takes_flags_of("predict")
    def predict(self, **settings: Any) -> Prediction:
        """Roll the model forward, as in `predict(steps=20, hold={"ann": 1}, cut=[("bob", "cy")])`.

        `from_` is another start: a mapping from agent to opinion, a table, or its path.
        """
        return predict_from(self, settings)

    def plot(self, ax: "Axes | None" = None, *, pos: Mapping[str, Any] | None = None) -> "Axes":
        """Draw the network: colour is the rule, width the weight, and opacity the probability.

        `pos` gives each agent's place, as NetworkX's layouts do.
        """
        return _plots.network(ax, self.to_networkx(), pos)

    def plot_probabilities(self, ax: "Axes | None" = None) -> "Axes":
        """Draw `probabilities` as a heat map."""
        return _plots.probabilities(ax, self.probabilities, self.names)

    def __repr__(self) -> str:
        return f"<opinfer.{type(self).__name__}: {len(self.names)} agents, {len(self.edges)} edges>"

    def _repr_html_(self) -> str:
        counts = f"{len(self.names)} agents and {len(self.edges)} edges, counting each direction."
        parts = [paragraph(self.verdict, bold=True)] if self.influence else []
        parts += [paragraph(self.diagnostics["sentence"])] if self.diagnostics else []
        parts += [paragraph(counts), self._figure("network")]
        return "".join(parts + [paragraph(f"Warning: {one['message']}") for one in self.warnings])

    def _places(self, pairs: pd.DataFrame) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        names = pd.Index(self.names)
        rows, columns = (names.get_indexer(pd.Index(pairs[end])) for end in ("target", "source"))
        return rows, columns


class Simulation(Fit):
    """Generated opinions, and the true model behind them. `learn` takes it as `truth`."""

    def __init__(self, files: Mapping[str, bytes], reading: Mapping[str, Any]) -> None:
        super().__init__(files)
        self._reading = dict(reading)

    @cached_property
    def opinions(self) -> pd.DataFrame:
        """A column for each agent, indexed by time, after the trajectory where there are several.

        With topics, inputs or traits there is a row for each opinion instead, and the frame's
        `attrs` tell `learn` the part of each column.
        """
        frame = self.table("opinions")
        keys = list(frame.columns[: list(frame.columns).index("time") + 1])
        if "trajectory" in keys and frame["trajectory"].str.isdigit().all():
            frame["trajectory"] = frame["trajectory"].astype(int)
        if list(frame.columns[len(keys) :]) == self.names:
            frame = frame.set_index(keys)
        if self._reading:
            frame.attrs["opinfer"] = self._reading
        return frame


def _rows(frame: pd.DataFrame) -> list[dict[str, Any]]:
    rows = frame.to_dict("records")
    return [{str(key): value for key, value in row.items() if pd.notna(value)} for row in rows]


def predict_from(result: Result, settings: Mapping[str, Any]) -> Prediction:
    """Run `predict` on a model or a study."""
    job = result._job("predict")
    if settings.get("out") is not None:
        raise InputError("out: store a prediction with its save()")
    with result._on_disk() as folder:
        job.flags["MODEL"] = [str(folder)]
        try:
            return execute(job, settings, lambda out: Prediction(files_in(out)))
        except InputError as error:
            raise InputError(str(error).replace(str(folder), "the model")) from None
