"""Columns that are headed like a rule and hold something else, such as `closed` with weekdays.

Files of format 1 may have such a column, so only one that states a later format is refused for it.
"""

from collections.abc import Mapping
from typing import Any

from instances import fields
from instances.checking.lists import items_of, names_amounts
from instances.checking.moments import is_moment
from instances.checking.notation import Notation, numeral, unit_of
from instances.fields import Field
from instances.formats.tables.cells.cell_grid import is_broken
from instances.formats.tables.cells.id_matching import Names
from instances.formats.tables.records.record_table import Records, is_blank
from instances.formats.tables.vocabulary.synonyms import plain
from instances.messages import FieldMeaning, say

_FLAGS = {0, 1, "0", "1"}


def set_lookalikes_aside(records: Records, names: Mapping[str, Names]) -> None:
    """Ignore the columns that are headed like a rule, but hold no cell that fits it.

    One fitting cell makes the column a rule, and its other cells faults. `names` has what each
    field that holds names can refer to. For other fields, any name will do.
    """
    for name, column in list(records.columns.items()):
        is_coined = "_" in name and plain(column.heading).startswith(plain(name))
        is_coined &= column.spec.since < 3 or column.heading == name  # `Late cost` may be older
        is_rule = column.spec.since > 1 and not column.spec.is_remark
        is_chosen = records.table.positions[name] in records.table.chosen
        if not is_rule or is_coined or is_chosen or "." in name:
            continue
        cells = [cell for cell in dict.fromkeys(column.cells) if not is_blank(cell, column.spec)]
        are_flags = name == "released" and _FLAGS.issuperset(cells)
        if cells and (are_flags or not any(_fits(column.spec, c, names.get(name)) for c in cells)):
            reason = say("that does not fit {}", FieldMeaning(name))
            records.set_aside(records.table.positions[name], reason)


def _fits(spec: Field, cell: Any, names: Names | None) -> bool:
    if is_broken(cell):
        return True  # so that it is refused
    items = items_of(spec, numeral(cell) if isinstance(cell, str) and unit_of(cell) else cell)
    if spec.by_product and names_amounts(cell):
        return bool(items) and all(_fits(spec, item, None) for item in items)
    if spec.item.kind == "text":
        return names is None or any(map(names.find, map(str, items)))
    if spec.item.kind == "time" and any(map(is_moment, items)):
        return True
    return bool(items) and any(
        all(fields.is_number(Notation(mark).read(spec.item, item)) for item in items)
        for mark in ".,"
    )
