"""Finds and rewrites the tables between the marker comments of the pages."""

import re
import shutil
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .errors import FiguresError
from .table import Table

_MARKER = re.compile(r"^<!-- (?:table: .*|end of table) -->$", re.MULTILINE)
# A block never reaches over another marker, so a lost end cannot swallow the prose after it.
BLOCK = re.compile(
    r"^<!-- table: (\w+) -->\n(?:(?!<!-- (?:table:|end of table)).*\n)*<!-- end of table -->$",
    re.MULTILINE,
)


def check(root: Path, tables: Iterable[Table[Any]]) -> None:
    """Refuse pages whose markers do not match the tables one to one."""
    expected: dict[str, list[str]] = {}
    for table in tables:
        expected.setdefault(table.page, []).append(table.name)
    for page, names in expected.items():
        found = _marked(page, (root / page).read_text(encoding="utf-8"), names)
        if unknown := sorted(found - set(names)):
            raise FiguresError(f"{page} has markers for '{unknown[0]}', which is no table of it")


def write(root: Path, measured: Sequence[tuple[Table[Any], str]]) -> list[str]:
    """Put the tables into their pages, and give the pages' names."""
    contents: dict[str, dict[str, str]] = {}
    for table, content in measured:
        contents.setdefault(table.page, {})[table.name] = content
    # The pages are read only now, since they may have been edited during the run. All drafts are
    # written before any replaces its page, so that a full disk changes none.
    drafts = {page: root / f"{page}.draft" for page in contents}
    try:
        for page, draft in drafts.items():
            text = (root / page).read_text(encoding="utf-8")
            draft.write_text(_rewritten(page, text, contents[page]), encoding="utf-8")
            shutil.copymode(root / page, draft)
        for page, draft in drafts.items():
            draft.replace(root / page)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
    return list(drafts)


def _rewritten(page: str, text: str, contents: Mapping[str, str]) -> str:
    def block(found: re.Match[str]) -> str:
        if found[1] not in contents:
            return found[0]
        return f"<!-- table: {found[1]} -->\n\n{contents[found[1]]}\n\n<!-- end of table -->"

    _marked(page, text, contents)
    return BLOCK.sub(block, text)


def _marked(page: str, text: str, required: Iterable[str]) -> set[str]:
    if stray := _MARKER.search(BLOCK.sub("", text)):
        raise FiguresError(f"{page}: the marker '{stray[0]}' lacks its partner")
    counts = Counter(BLOCK.findall(text))
    for name in required:
        if counts[name] != 1:
            raise FiguresError(f"{page} needs one '<!-- table: {name} -->', and has {counts[name]}")
    return set(counts)
