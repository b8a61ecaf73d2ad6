"""Data frames and arrays as the engine's columns, and the engine's tables as data frames."""

import datetime
import io
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from opinfer import _engine
from opinfer._errors import InputError

_LARGEST_EXACT_INTEGER = 2**53
# Before pandas 3.1, the default parser may miss a number's last bit.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_EXACT_PARSING: dict[str, Any] = {} if _IS_EXACT else {"float_precision": "round_trip"}


class Column(NamedTuple):
    """Numbers with NaN for a missing one, perhaps with labels; or texts with "" for that."""

    name: str
    values: NDArray[np.float64] | list[str]
    labels: dict[float, str]


def text_of(value: object) -> str:
    """Spell a value as it would stand in a table or after a flag."""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value)) if abs(float(value)) < _LARGEST_EXACT_INTEGER else str(value)
    if isinstance(value, pd.Period) and not value.freqstr.startswith(("Q", "M", "Y", "A")):
        value = value.start_time
    if isinstance(value, datetime.datetime):
        return value.date().isoformat() if value.time() == datetime.time() else value.isoformat()
    return str(value).encode(errors="backslashreplace").decode()  # Lone surrogates are no UTF-8.


def _texts(series: "pd.Series[Any]") -> list[str]:
    try:
        codes, distinct = pd.factorize(series)
    except TypeError as error:
        raise InputError(f"column '{series.name}' must hold single values; {error}") from None
    texts = [text_of(value) for value in distinct]
    if isinstance(series.dtype, pd.DatetimeTZDtype) and any("T" in text for text in texts):
        texts = [moment.isoformat() for moment in distinct]  # Midnight needs its zone too.
    texts.append("")  # For the code -1.
    return [texts[code] for code in codes]


def _column(name: str, series: "pd.Series[Any]") -> Column:
    if isinstance(series.dtype, pd.CategoricalDtype):
        categories = series.cat.categories
        if not series.cat.ordered or categories.inferred_type not in ("string", "interval"):
            return _column(name, series.astype(object))
        codes = series.cat.codes.to_numpy(dtype=float) + 1
        labels = {code + 1.0: text_of(label) for code, label in enumerate(categories)}
        return Column(name, np.where(codes > 0, codes, np.nan), labels)
    if series.dtype == object:
        series = series.convert_dtypes()
    if series.dtype.kind == "c":
        raise InputError(f"column '{name}' holds complex numbers; opinions are real")
    if series.dtype.kind == "m":
        series = series.dt.total_seconds()
    if series.dtype.kind not in "biuf":
        return Column(name, _texts(series), {})
    values = series.to_numpy(dtype=float, na_value=np.nan)
    if series.dtype.kind in "iu" and (np.abs(values) >= _LARGEST_EXACT_INTEGER).any():
        return Column(name, _texts(series), {})
    if str(series.dtype).lower() == "float32":
        # Its 0.1 must stay 0.1, or the learner would not see that the record is rounded.
        values = values.astype(np.float32).astype(str).astype(float)
    return Column(name, np.ascontiguousarray(values), {})


def columns_of(frame: pd.DataFrame) -> list[Column]:
    """Give a frame's columns, after those of its index unless that only counts the rows."""
    if isinstance(frame.columns, pd.MultiIndex):
        raise InputError(
            "the data frame has several levels of column names; keep one, as with "
            "frame.droplevel(0, axis=1), or give a long table"
        )
    columns = []
    if frame.index.name is not None or not frame.index.equals(pd.RangeIndex(len(frame))):
        for level, name in enumerate(frame.index.names):
            if name is None or name not in frame.columns:
                values = pd.Series(frame.index.get_level_values(level))
                columns.append(_column("" if name is None else text_of(name), values))
    return columns + [_column(text_of(name), series) for name, series in frame.items()]


def frame_of(opinions: object) -> pd.DataFrame:
    """Make a wide table of an array [time, agent] or [trajectory, time, agent]."""
    try:
        array = np.asanyarray(opinions)
    except ValueError as error:
        raise InputError(f"the opinions do not form an array: {error}") from None
    if array.ndim not in (2, 3):
        raise InputError(
            "the opinions must be a data frame, a path, or an array [time, agent] or "
            f"[trajectory, time, agent]; this {type(opinions).__name__} has shape {array.shape}"
        )
    keys = ["trajectory", "time"][3 - array.ndim :]
    index = pd.MultiIndex.from_product([range(size) for size in array.shape[:-1]], names=keys)
    names = [f"a{agent}" for agent in range(array.shape[-1])]
    return pd.DataFrame(array.reshape(len(index), len(names)), index=index, columns=names)


def read_table(content: bytes) -> pd.DataFrame:
    """Read a table that the engine wrote. Names such as 007 and NA stay text."""
    frame: pd.DataFrame = pd.read_csv(
        io.BytesIO(content),
        dtype=dict.fromkeys(_engine.name_columns(), str),
        keep_default_na=False,
        na_values=[""],
        **_EXACT_PARSING,
    )
    # Text that a spreadsheet would run as a formula was written with a leading apostrophe.
    if b"'" in content:
        frame = frame.rename(columns=_engine.unguarded)
        for name in frame.select_dtypes(exclude=["number", "bool"]):
            frame[name] = frame[name].map(_engine.unguarded, na_action="ignore")
    return frame
