"""Adding rules and strategies to this process, and listing them."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, overload

import pandas as pd
from numpy.typing import ArrayLike

from opinfer._errors import InputError, warn
from opinfer._frames import read_table
from opinfer._job import Job, defined_rules, loaded_plugins
from opinfer._result import PathLike
from opinfer._rules import Parameter, Rule

Equation = Callable[..., ArrayLike]

# The rule option in which a stored model keeps the checksum of a Python rule.
_SOURCE_OPTION = "python_source"


def _listed(job: Job, what: str) -> pd.DataFrame:
    job.flags["WHAT"] = [what]
    job.run()
    if job.was_interrupted:
        raise KeyboardInterrupt
    return read_table(job.engine.given()[f"{what}.csv"])


def available(what: Literal["rules", "strategies", "settings"] = "rules") -> pd.DataFrame:
    """List the rules, the strategies or the settings that this process knows."""
    if what not in ("rules", "strategies", "settings"):
        raise InputError(f"there is no '{what}' to list; choose rules, strategies or settings")
    return _listed(Job("list"), what)


def load_plugin(path: PathLike) -> None:
    """Load a C++ plugin, or a folder of them, for all later calls."""
    job = Job("list")
    job.flags["--plugin-dir"].append(str(Path(path).absolute()))
    _listed(job, "rules")
    loaded_plugins.append(Path(path).absolute())


@overload
def rule(function: Equation, /) -> Rule: ...
@overload
def rule(
    *,
    parameters: Mapping[str, Parameter | tuple[float, float]] | None = None,
    weights: Literal["shares", "free", "none"] = "shares",
    negative_edges: Literal["never", "allowed", "required"] = "never",
    depth: int = 0,
    inputs: int = 0,
    traits: int = 0,
    name: str | None = None,
    default_candidate: bool = False,
) -> Callable[[Equation], Rule]: ...
def rule(
    function: Equation | None = None,
    /,
    *,
    parameters: Mapping[str, Parameter | tuple[float, float]] | None = None,
    weights: Literal["shares", "free", "none"] = "shares",
    negative_edges: Literal["never", "allowed", "required"] = "never",
    depth: int = 0,
    inputs: int = 0,
    traits: int = 0,
    name: str | None = None,
    default_candidate: bool = False,
) -> Rule | Callable[[Equation], Rule]:
    """Make a function a rule, which `simulate` and `learn` then take under `rules`.

    The function gets an `Agent`, and each parameter by name as an array (T,). It returns the T next
    opinions. It must treat each update on its own, and draw no random numbers: the learner puts
    several trial values of the parameters and weights into one call.

    Args:
        function: The update equation. A later rule of the same name replaces an earlier one.
        parameters: What each agent has for itself, as a `Parameter` or as (low, high).
        weights: "shares" sum to 1 with the agent's own; "free" ones do not; "none" are all 1.
        negative_edges: Whether an agent under this rule may, or must, have a negative edge.
        depth: How many steps it looks back.
        inputs: How many recorded inputs it needs.
        traits: How many traits it needs.
        name: By default the function's.
        default_candidate: Whether it also competes where no `rules` are named.
    """

    def define(equation: Equation) -> Rule:
        declared = {
            key: value if isinstance(value, Parameter) else Parameter(*value)
            for key, value in (parameters or {}).items()
        }
        made = Rule(
            *(equation, name or equation.__name__, declared, weights, negative_edges),
            *(depth, inputs, traits, default_candidate),
        )
        job = Job("list")
        job.rules[made.name] = made
        _listed(job, "rules")  # The engine checks the declaration, and that the name is free.
        defined_rules[made.name] = made
        return made

    return define if function is None else define(function)


def warn_of_absent_rules(source: str, models: Iterable[Mapping[str, Any]]) -> None:
    """Say which rules of some stored models this process lacks, or defines in another way."""
    stored: dict[str, str | None] = {}
    for model in models:
        for name in {agent["rule"] for agent in model["agents"]} | set(model.get("rules", [])):
            stored[name] = model.get("rule_options", {}).get(name, {}).get(_SOURCE_OPTION)
    known = set(available("rules")["name"])
    for name, checksum in sorted(stored.items()):
        if name not in known:
            remedy = "is written in Python; define it with @opinfer.rule"
            remedy = remedy if checksum else "is a plugin; load it with opinfer.load_plugin"
            warn(f"{source} names the rule '{name}', which {remedy} before you predict.")
        elif name in defined_rules and checksum != defined_rules[name].checksum:
            warn(f"{source} was made with another version of the rule '{name}' than this one.")
