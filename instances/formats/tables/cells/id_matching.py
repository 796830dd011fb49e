"""Finding the id that a cell means, after a spreadsheet has had its way with it."""

import datetime as dt
import unicodedata
from collections import Counter
from collections.abc import Iterable

from instances.checking.notation import read_name
from instances.errors import shown


class Names:
    """Known ids. One that lost its leading zeros, case or spacing is found if no other fits."""

    def __init__(self, known: Iterable[str]) -> None:
        self._exact = set(known)
        alike = Counter(map(_loose, self._exact))
        self._loose = {_loose(name): name for name in self._exact if alike[_loose(name)] == 1}
        self._found: dict[object, str | None] = {}

    def expect(self, cells: Iterable[object]) -> None:
        """Ids that these cells spell exactly are not looked for in other spellings."""
        for name in self._exact.intersection(map(cell_name, set(cells))):
            self._loose.pop(_loose(name), None)
        self._found.clear()

    def find(self, cell: object) -> str | None:
        if cell not in self._found:
            name = cell_name(cell)
            self._found[cell] = name if name in self._exact else self._loose.get(_loose(name))
        return self._found[cell]


def cell_name(cell: object) -> str:
    """A cell as the text of an id; empty for an empty cell."""
    return "" if cell is None else str(read_name(cell))


def cell_text(cell: object) -> str:
    """A cell as a spreadsheet shows it, such as 07:00 or TRUE."""
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        return shown(cell)
    return str(cell).upper() if isinstance(cell, bool) else cell_name(cell)


def distinct(names: Iterable[str]) -> list[str]:
    """Each name once, as it is first spelt."""
    first: dict[str, str] = {}
    for name in names:
        first.setdefault(_loose(name), name)
    return list(first.values())


def _loose(name: str) -> str:
    name = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    digits = name.removesuffix(".0")
    return (digits.lstrip("0") or "0") if digits.isdigit() else name
