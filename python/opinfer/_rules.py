"""Update rules that are written in Python."""

import dataclasses
import hashlib
import inspect
from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from opinfer._errors import InputError

Array = NDArray[np.float64]


@dataclasses.dataclass(frozen=True)
class Parameter:
    """A number that each agent has for itself.

    `low` and `high` bound it, and are all that the learner knows; either may be infinite.
    Simulated agents draw theirs from the range `draw`, or from the whole where that is None.
    """

    low: float
    high: float
    draw: tuple[float, float] | None = None
    help: str = ""


@dataclasses.dataclass(frozen=True, slots=True)
class Agent:
    """What one agent sees before each of T updates, with k neighbours.

    The last axis of every array runs over the updates, so all of them broadcast together, and
    `.sum(axis=0)` adds over the neighbours. An absent neighbour has gap 0 and weight 0.

    Attributes:
        opinion: (T,) x_i(t).
        anchor: (T,) x_i(0).
        self_weight: (T,) w_ii, with the shares of absent neighbours; 1 unless weights are shares.
        time: (T,) t, counted from the start of the trajectory.
        opinions: (k, T) x_j(t).
        gaps: (k, T) x_j(t) - x_i(t).
        weights: (k, T) |w_ij|.
        signs: (k, T) +1 or -1.
        present: (k, T) 1 or 0.
        own_past: (depth, T) x_i(t - 1), x_i(t - 2) and so on.
        past: (depth, k, T) the same for the neighbours.
        inputs: (inputs, T) the agent's recorded inputs; 0 where one is missing.
        own_traits: (traits, T) the agent's traits.
        traits: (traits, k, T) those of the neighbours.
    """

    opinion: Array
    anchor: Array
    self_weight: Array
    time: Array
    opinions: Array
    gaps: Array
    weights: Array
    signs: Array
    present: Array
    own_past: Array
    past: Array
    inputs: Array
    own_traits: Array
    traits: Array


@dataclasses.dataclass(frozen=True)
class Rule:
    """An update equation with its declaration. `opinfer.rule` makes one, and explains it."""

    function: Callable[..., ArrayLike]
    name: str
    parameters: Mapping[str, Parameter]
    weights: Literal["shares", "free", "none"]
    negative_edges: Literal["never", "allowed", "required"]
    depth: int
    inputs: int
    traits: int
    default_candidate: bool

    def __post_init__(self) -> None:
        try:
            inspect.signature(self.function).bind(None, **self.parameters)
        except TypeError as error:
            raise InputError(
                f"rule '{self.name}': its function must take the agent, and then each declared "
                f"parameter by name; {error}"
            ) from None

    def __call__(self, me: Agent, **parameters: ArrayLike) -> ArrayLike:
        """Call the function."""
        return self.function(me, **parameters)

    @property
    def summary(self) -> str:
        """The first line of the function's docstring."""
        return (inspect.getdoc(self.function) or "A rule written in Python.").splitlines()[0]

    @property
    def checksum(self) -> str:
        """Tells one version of the function's source from another."""
        try:
            source = inspect.getsource(self.function)
        except (OSError, TypeError):
            return "unknown"
        return hashlib.sha256(inspect.cleandoc("\n" + source).encode()).hexdigest()[:16]

    def _evaluate(self, packed: bytes, k: int, updates: int) -> bytes:
        """Give x_i(t + 1). python/src/python_rule.cpp packs the rows in this order."""
        rows = np.frombuffer(packed).reshape(-1, updates)
        start = 4 + len(self.parameters)
        end = start + (5 + self.depth + self.traits) * k
        others = rows[start:end].reshape(5 + self.depth + self.traits, k, updates)
        own = rows[end:]
        me = Agent(
            *(rows[0], rows[1], rows[2], rows[3]),
            *(others[0], others[1], others[2], others[3], others[4]),
            own_past=own[: self.depth],
            past=others[5 : 5 + self.depth],
            own_traits=own[self.depth : self.depth + self.traits],
            traits=others[5 + self.depth :],
            inputs=own[self.depth + self.traits :],
        )
        # A search tries wild parameters too, and itself avoids those without a finite result.
        with np.errstate(all="ignore"):
            result = self.function(me, **dict(zip(self.parameters, rows[4:start], strict=True)))
        following = np.asarray(result, dtype=float)
        if following.shape != (updates,):
            raise InputError(
                f"rule '{self.name}' returned shape {following.shape}, but must return one opinion "
                f"for each update, here ({updates},); add over the neighbours with .sum(axis=0)"
            )
        return following.tobytes()
