"""Learn who influences whom, and by which rule, from opinions over time.

>>> sim = opinfer.simulate(agents=20, steps=10, seed=1)
>>> fit = opinfer.learn(sim.opinions, seed=0)
>>> fit.edges, fit.agents, fit.weights

The functions run the commands of the `opinfer` program in this process, and their keywords are its
flags.
"""

from opinfer import _engine
from opinfer._collections import Study, Suite
from opinfer._commands import Inspection, inspect, learn, load, predict, run, simulate
from opinfer._errors import DataWarning, Error, InputError, Interrupted
from opinfer._fit import Fit, Prediction, Simulation
from opinfer._plugins import available, load_plugin, rule
from opinfer._result import Result
from opinfer._rules import Agent, Parameter, Rule

__version__: str = _engine.version()

__all__ = [
    "Agent",
    "DataWarning",
    "Error",
    "Fit",
    "InputError",
    "Inspection",
    "Interrupted",
    "Parameter",
    "Prediction",
    "Result",
    "Rule",
    "Simulation",
    "Study",
    "Suite",
    "available",
    "inspect",
    "learn",
    "load",
    "load_plugin",
    "predict",
    "rule",
    "run",
    "simulate",
]

# Tracebacks and pickles then name opinfer.Fit, and not a private module that may move.
for _name in __all__:
    globals()[_name].__module__ = __name__
