"""Keyword arguments as flags. The engine lists them from its one table of settings."""

import csv
import difflib
import inspect
import io
import json
import keyword
import numbers
import os
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Protocol, TypeVar, runtime_checkable

import networkx as nx
import numpy as np
import pandas as pd

from opinfer import _engine
from opinfer._errors import InputError
from opinfer._frames import columns_of, frame_of, text_of
from opinfer._job import Job
from opinfer._rules import Rule

Function = TypeVar("Function", bound=Callable[..., Any])

_GRAPH_ATTRIBUTES = ("weight", "sign")


@runtime_checkable
class HasFiles(Protocol):
    """A result, which may serve as an input."""

    files: Mapping[str, bytes]


def _is_negation(flag: _engine.Flag) -> bool:
    return flag.name.startswith("--no-") and not flag.value


def keywords_of(command: str) -> dict[str, _engine.Flag]:
    """Give --time-budget as time_budget, --no-report as report, and --from as from_."""
    flags = {}
    for flag in _engine.flags(command):
        if flag.name.startswith("--") and flag.name not in ("--set", "--json"):
            name = flag.name.removeprefix("--no-" if _is_negation(flag) else "--").replace("-", "_")
            flags[name + "_" * keyword.iskeyword(name)] = flag
    return flags


def takes_flags_of(command: str) -> Callable[[Function], Function]:
    """List a command's flags in a function's signature and docstring, for help and completion."""

    def describe(function: Function) -> Function:
        signature = inspect.signature(function)
        *named, rest = signature.parameters.values()
        lines = [inspect.getdoc(function) or "", "", "Keyword Args:"]
        for name, flag in keywords_of(command).items():
            if name in signature.parameters:
                continue
            named.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None))
            text = flag.help.replace("Do not", "If False, do not", _is_negation(flag))
            line = f"{name} ({flag.value or 'bool'}): {text}"
            lines += textwrap.wrap(line, 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
        function.__doc__ = "\n".join(lines)
        vars(function)["__signature__"] = signature.replace(parameters=[*named, rest])
        return function

    return describe


def _graphml(graph: "nx.Graph[Any]") -> bytes:
    """Keep what opinfer reads of a graph, since GraphML cannot hold every other attribute."""
    plain = type(graph)()
    for node, data in graph.nodes(data=True):
        plain.add_node(text_of(node), **({"rule": str(data["rule"])} if "rule" in data else {}))
    for source, target, data in graph.edges(data=True):
        kept = {key: float(data[key]) for key in _GRAPH_ATTRIBUTES if pd.notna(data.get(key))}
        plain.add_edge(text_of(source), text_of(target), **kept)
    return "\n".join(nx.generate_graphml(plain)).encode()


def _is_list(value: object) -> bool:
    single = (str, bytes, Mapping, pd.DataFrame, nx.Graph)
    return isinstance(value, Iterable) and not isinstance(value, single)


def _is_range(value: object) -> bool:
    if not isinstance(value, tuple) or len(value) != 2:
        return False
    return all(isinstance(end, numbers.Real) for end in value)


def _is_one_edge(name: str, flag: _engine.Flag, value: object) -> bool:
    """Tell cut=("ann", "bob") from a list of edges."""
    takes_rows = flag.value.startswith("A,B") and name != "rules"
    return takes_rows and isinstance(value, tuple) and not any(map(_is_list, value))


def add_table(job: Job, name: str, table: object) -> str:
    """Give the path of a table. A data frame or an array gets one that leads to memory."""
    if isinstance(table, str | os.PathLike):
        return os.fsdecode(table)
    frame = table if isinstance(table, pd.DataFrame) else frame_of(table)
    return job.engine.add_table(name, columns_of(frame))


def _text(job: Job, name: str, value: object) -> str:
    """Spell one value. What stands for a file is handed over in memory."""
    if isinstance(value, Rule):
        job.rules[value.name] = value
        return value.name
    if isinstance(value, nx.Graph):
        return job.engine.add_text(f"{name}.graphml", _graphml(value))
    if isinstance(value, pd.DataFrame):
        return add_table(job, name, value)
    if isinstance(value, HasFiles) and "model.json" in value.files:
        file = "model.json" if name == "truth" else "network.graphml"
        return job.engine.add_text(file, value.files[file])
    if callable(value):
        raise InputError(f"{name}: a function becomes a rule through @opinfer.rule")
    return os.fsdecode(value) if isinstance(value, os.PathLike) else text_of(value)


def _item(job: Job, name: str, value: Any) -> str:
    """Spell one item of a list: an edge ("ann", "bob") is the row ann,bob."""
    if not _is_list(value):
        return _text(job, name, value)
    row = io.StringIO()
    csv.writer(row).writerow([_text(job, name, part) for part in value])
    return row.getvalue().removesuffix("\r\n")


def _assignments(job: Job, name: str, values: "Mapping[Any, Any] | pd.Series[Any]") -> list[str]:
    texts: list[str] = []
    for key, value in values.items():
        if name == "where" and _is_range(value):
            value = "..".join(map(text_of, value))
        choices = value if _is_list(value) else [value]
        texts += (f"{text_of(key)}={_text(job, name, choice)}" for choice in choices)
    return texts


def _texts(job: Job, name: str, flag: _engine.Flag, value: Any) -> list[str]:
    if flag.value == "GRAPH" or name in ("truth", "graph"):
        if isinstance(value, pd.DataFrame):
            is_matrix = value.index.equals(value.columns)
            return [job.engine.add_text(name, value.to_csv(index=is_matrix).encode())]
        if isinstance(value, np.ndarray):
            raise InputError(
                f"{name}: a matrix does not say which way it points; for one like fit.weights, "
                "give networkx.DiGraph(matrix.T)"
            )
    if name == "from_":
        if isinstance(value, Mapping | pd.Series):
            value = pd.DataFrame([dict(value)])
        return [add_table(job, "start", np.atleast_2d(value) if _is_list(value) else value)]
    if ".." in flag.value and _is_range(value):
        return ["..".join(map(text_of, value))]
    if isinstance(value, Mapping | pd.Series):
        texts = _assignments(job, name, value)
    elif not _is_list(value) or _is_one_edge(name, flag, value):
        texts = [_item(job, name, value)]
    else:
        texts = [_item(job, name, item) for item in value]
    if len(texts) != 1 and not flag.repeatable:
        raise InputError(f"{name} takes one value, not {len(texts)}")
    return texts


def plain(job: Job, name: str, value: Any) -> object:
    """Turn a value into texts, lists and maps, as YAML has them. A pair of numbers is a range."""
    if isinstance(value, Mapping):
        return {_text(job, name, key): plain(job, str(key), item) for key, item in value.items()}
    if _is_range(value):
        return "..".join(map(text_of, value))
    if _is_list(value):
        return [plain(job, name, item) for item in value]
    return "none" if value is None else _text(job, name, value)


def _dotted(path: str, value: object) -> Iterator[str]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _dotted(f"{path}.{key}", item)
    else:
        yield f"{path}={json.dumps(value, ensure_ascii=False)}"


def add_settings(job: Job, settings: Mapping[str, Any]) -> None:
    """Give each keyword to its flag, and any other to --set. None leaves the default."""
    keywords = keywords_of(job.command)
    takes_any = any(flag.name == "--set" for flag in _engine.flags(job.command))
    for name, value in settings.items():
        flag = keywords.get(name) or keywords.get(name + "_")
        if value is None and flag:
            continue
        if flag is None:
            if not takes_any:
                raise InputError(f"unknown keyword '{name}'; {_engine.suggest(name, [*keywords])}")
            job.flags.setdefault("--set", []).extend(_dotted(name, plain(job, name, value)))
        elif flag.value:
            job.flags.setdefault(flag.name, []).extend(_texts(job, name, flag, value))
        elif not isinstance(value, bool | np.bool_):
            raise InputError(f"{name} is {value!r}, but must be True or False")
        elif value != _is_negation(flag):
            job.flags[flag.name] = ["true"]


def explain_unknown(error: InputError, command: str, settings: Mapping[str, Any]) -> None:
    """Name the keyword that was probably meant, where the program could offer YAML keys only."""
    for name in settings:
        close = difflib.get_close_matches(name, keywords_of(command), n=1, cutoff=0.8)
        if close and f"unknown key '{name}'" in str(error):
            raise InputError(f"unknown keyword '{name}'; did you mean '{close[0]}'?") from None
