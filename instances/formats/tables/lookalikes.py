"""Columns that are headed like a rule and hold something else, such as `closed` with weekdays.

Format 1 ignores such a column, so a table that does not state its format is not refused for it.
"""

from collections.abc import Collection, Mapping
from typing import Any

from instances import fields
from instances.checking.lists import items_of
from instances.checking.notation import Notation
from instances.errors import shown
from instances.fields import Field
from instances.formats.tables.headings import parse_heading, plain
from instances.formats.tables.names import Names
from instances.formats.tables.records import Records, is_blank

_FLAGS = {0, 1, "0", "1"}
_EXPECTED = {
    "depot": "a depot's id",
    "end": "a depot's id or anywhere (a time is shift_end)",
    "allowed_types": "vehicle types",
    "closed": "periods such as 12:00-14:00",
    "released": "times",
    "sizes": "amounts such as m3: 0.4",
    "limits": "amounts such as m3: 9",
    "zone": "the name of a zone of traffic",
}
_COMMON_WORDS = ("info",)


def set_lookalikes_aside(
    records: Records, names: Mapping[str, Names], chosen: Collection[str]
) -> None:
    """One fitting cell makes the column a rule, and the others faults.

    `names` has what each field that holds names can refer to. For others, any name will do.
    """
    for name, column in list(records.columns.items()):
        is_coined = "_" in name and plain(column.heading).startswith(plain(name))
        if column.spec.since == 1 or is_coined or name in chosen or "." in name:
            continue
        cells = [cell for cell in dict.fromkeys(column.cells) if not is_blank(cell, column.spec)]
        are_flags = name == "released" and _FLAGS.issuperset(cells)
        if cells and (are_flags or not any(_fits(column.spec, c, names.get(name)) for c in cells)):
            reason = (
                f"it holds {shown(cells[0])}, and {name} takes {_EXPECTED.get(name, 'numbers')}"
            )
            records.set_aside(records.table.positions[name], reason)


def set_unsupported_aside(records: Records, has_depots: bool) -> None:
    """Unread columns of the stores that are most likely meant as a rule."""
    reserved = {plain(name): name for name in fields.NOT_SUPPORTED if name not in _COMMON_WORDS}
    for position, heading in records.table.unread():
        word = parse_heading(heading).word
        if reason := fields.unsupported(reserved.get(word, "")):
            records.set_aside(position, reason)
        elif has_depots and word in ("depot", "depotid"):
            records.set_aside(position, "a store is tied to a depot only by its allowed_types")


def _fits(spec: Field, cell: Any, names: Names | None) -> bool:
    items = items_of(spec, cell)
    if spec.item.kind == "text":
        return names is None or any(map(names.find, map(str, items)))
    return bool(items) and any(
        all(fields.is_number(Notation(mark).read(spec.item, item)) for item in items)
        for mark in ".,"
    )
