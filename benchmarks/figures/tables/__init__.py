"""Every table. To add one, declare it in one of these modules and put its markers in the page."""

from typing import Any

from ..table import Table, by_name
from . import accuracy, headline, other_tools, paper, sampler, speed, studies

TABLES: dict[str, Table[Any]] = by_name(
    [
        *headline.TABLES,
        *paper.TABLES,
        *accuracy.TABLES,
        *sampler.TABLES,
        *studies.TABLES,
        *other_tools.TABLES,
        *speed.TABLES,
    ]
)
