"""How the tables print numbers."""

import math

NONE = "\N{EN DASH}"


def share(value: float, digits: int = 2) -> str:
    return f"{value:.{digits}f}".removeprefix("0")


def percent(value: float) -> str:
    return f"{value:.1%}"


def amount(value: float) -> str:
    """Give two significant digits, or a whole number if that has more."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    magnitude = math.floor(math.log10(abs(float(f"{value:.2g}"))))
    return f"{value:,.{max(1 - magnitude, 0)}f}"
