"""The columns of the fleet's `limits` and the stores' `sizes` and `info`, one for each name.

`limits.m3` and `sizes.m3` always count. `Limit m3`, `Size (m3)` and a bare `m3` may be about other
things, so they count only where the other table has the same name.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from instances.checking.lists import amount_names
from instances.errors import shown
from instances.formats.tables.cells.id_matching import Names
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.heading_words import MEASURES, notions_of
from instances.formats.tables.vocabulary.synonyms import parse_heading, plain

_PICKUP_SIZE = r"pickup[ _-]?sizes?(?: ?\((.+)\)|(?: ?[.:] ?|[ _-])(.+))"


class _Candidate(NamedTuple):
    position: int
    name: str
    is_labelled: bool
    """Whether its heading says size or limit."""

    def matches(self, name: str) -> bool:
        return plain(name) in {plain(self.name), parse_heading(self.name).word} - {""}


def claim_amounts(stores: Records | None, vehicles: Records | None, limited: Iterable[str]) -> None:
    """Read the columns of limits and sizes. `limited` has the limits of a fleet in JSON."""
    tables = {field: t for field, t in [("limits", vehicles), ("sizes", stores)] if t}
    stated = {"limits": list(limited), "sizes": []}
    for field, records in tables.items():
        stated[field] += _claim_stated(records, field, stated["limits"])
    picked_up = _claim_stated(stores, "pickup_sizes", stated["limits"]) if stores else []
    loose = {field: list(_candidates(records, field)) for field, records in tables.items()}
    names = [*stated["limits"], *stated["sizes"], *picked_up]
    names += [
        limit.name if limit.is_labelled else size.name
        for limit in loose.get("limits", ())
        for size in loose.get("sizes", ())
        if (limit.is_labelled and size.matches(limit.name))
        or (size.is_labelled and limit.matches(size.name))
    ]
    for field, records in tables.items():
        _claim_loose(records, field, loose[field], [n for n in names if n not in stated[field]])


def claim_info(places: Records) -> None:
    """Take `info.address` and its like. A bare `info` counts only if it holds JSON."""
    _claim_stated(places, "info")
    if whole := places.columns.get("info"):
        cells = set(whole.cells) - {None, "{}"}
        if not all(str(cell)[0] == "{" and amount_names(whole.spec, cell) for cell in cells):
            places.drop("info")


def _claim_stated(records: Records, field: str, limits: Sequence[str] = ()) -> list[str]:
    """Take the columns that cannot be meant otherwise, and return the names in them."""
    form = _PICKUP_SIZE if field == "pickup_sizes" else rf"{field} ?[.:] ?(.+)"
    for position, heading in records.table.unread():
        if match := re.fullmatch(form, heading, re.IGNORECASE | re.DOTALL):
            name = match[1] or match[2]
            records.add(f"{field}.{Names(limits).find(name) or name}", position)
        elif plain(heading) == plain(field):
            records.add(field, position)
    names = [name.partition(".")[2] for name in records.columns if name.startswith(f"{field}.")]
    if whole := records.columns.get(field):
        names += [name for cell in set(whole.cells) for name in amount_names(whole.spec, cell)]
    return sorted(set(names))


def _candidates(records: Records, field: str) -> Iterator[_Candidate]:
    word = field.removesuffix("s")
    lacks_capacity = field == "limits" and "capacity" not in records.table.positions
    forms = (rf"{word}s? ?[(\[](.+)[)\]]", rf"{word}s?[ _.:-]+(.+)", rf"(.+?)[ _]+{word}")
    for position, heading in records.table.unread():
        match = next(filter(None, (re.fullmatch(f, heading, re.IGNORECASE) for f in forms)), None)
        name = match[1] if match else heading
        # With no other column for it, `Weight limit` is the capacity.
        is_main = lacks_capacity and not notions_of(name).isdisjoint(MEASURES)
        yield _Candidate(position, name, bool(match) and not is_main)


def _claim_loose(records: Records, field: str, loose: list[_Candidate], names: list[str]) -> None:
    for name in dict.fromkeys(names):
        fitting = [each for each in loose if each.matches(name)]
        for each in [each for each in fitting if each.is_labelled] or fitting:
            records.add(f"{field}.{name}", each.position)
            loose.remove(each)
    lacking = "no vehicle type has a limit" if field == "sizes" else "no order has a size"
    for each in loose:
        if each.is_labelled:
            records.set_aside(each.position, f"{lacking} {shown(each.name)}")
