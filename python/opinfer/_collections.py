"""Results of many fits: a study of several groups, and a suite of runs."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from opinfer import _engine, _plots
from opinfer._errors import InputError
from opinfer._fit import Fit, Prediction, predict_from
from opinfer._frames import text_of
from opinfer._keywords import takes_flags_of
from opinfer._result import Result, engine_errors, paragraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Study(Result):
    """What was learned from several groups, perhaps under several conditions."""

    @cached_property
    def study(self) -> dict[str, Any]:
        """All of study.json."""
        return self._document("study.json")

    @cached_property
    def conditions(self) -> pd.DataFrame:
        """A row for each condition and measure: its estimate, 90% interval and p-value."""
        return self.table("conditions")

    @cached_property
    def differences(self) -> pd.DataFrame:
        """The same for each pair of conditions: the first's measure less the second's."""
        return self.table("differences")

    @cached_property
    def groups(self) -> pd.DataFrame:
        """A row for each group under each condition that it met."""
        return self.table("groups")

    @cached_property
    def agents(self) -> pd.DataFrame:
        """The agents of all groups, after the columns `group` and `condition`."""
        return self.table("agents")

    @cached_property
    def edges(self) -> pd.DataFrame:
        """The edges of all groups, in which `source` influences `target`."""
        return self.table("edges")

    @cached_property
    def edge_probabilities(self) -> pd.DataFrame:
        """The probabilities of all groups' pairs."""
        return self.table("edge_probabilities")

    @property
    def verdicts(self) -> dict[str, str]:
        """For each condition, a sentence on whether people influenced each other."""
        return {one["name"]: one["influence"]["verdict"] for one in self.study["conditions"]}

    def group(self, name: object, condition: object = "") -> Fit:
        """Give one group's model; by default under the condition that it met last."""
        with engine_errors():
            folder = _engine.group_folder(
                self.files["study.json"], text_of(name), text_of(condition)
            )
        inside = [path for path in self.files if path.startswith(f"{folder}/")]
        fit = Fit({path.removeprefix(f"{folder}/"): self.files[path] for path in inside})
        fit.plugins = self.plugins
        return fit

    @takes_flags_of("predict")
    def predict(self, **settings: Any) -> Prediction:
        """Roll the model of one `group` forward; see `Fit.predict`."""
        return predict_from(self, settings)

    def plot(self, ax: "Axes | None" = None, *, measure: str = "weight_on_others") -> "Axes":
        """Draw a measure of `conditions` with its 90% interval, the conditions side by side."""
        known = list(self.conditions.dropna(subset="estimate")["measure"].unique())
        if measure not in known:
            hint = _engine.suggest(measure, known)
            raise InputError(f"the study has no measure '{measure}'; {hint}")
        rows = self.conditions[self.conditions["measure"] == measure]
        return _plots.intervals(ax, rows, measure.replace("_", " "))

    def __repr__(self) -> str:
        groups = len({group["name"] for group in self.study["groups"]})
        return f"<opinfer.Study: {groups} groups, {len(self.study['conditions'])} conditions>"

    def _repr_html_(self) -> str:
        parts = [
            paragraph(f"{name}: {verdict}" if name else verdict, bold=True)
            for name, verdict in self.verdicts.items()
        ]
        measures = self.conditions.dropna(subset="estimate")
        parts.append(measures.to_html(index=False, na_rep="", float_format="{:.3g}".format))
        parts += (paragraph(f"Warning: {one['message']}") for one in self.study["warnings"])
        return "".join(parts)


class Suite(Result):
    """The runs of an experiment."""

    @cached_property
    def results(self) -> pd.DataFrame:
        """A row for each run, with its metrics."""
        return self.table("results")

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The statistics of each strategy at each point of the sweep."""
        return self.table("summary")

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        """Pairs of strategies on the same instances."""
        return self.table("comparisons")

    @property
    def fit(self) -> Fit | None:
        """The model of an experiment that has one run; otherwise None."""
        if "model.json" not in self.files:
            return None
        fit = Fit(self.files)
        fit.plugins = self.plugins
        return fit

    def _repr_html_(self) -> str:
        return self.summary.to_html(index=False, na_rep="", max_rows=60) if self._is_whole else ""

    @property
    def _is_whole(self) -> bool:
        return "summary.csv" in self.files
