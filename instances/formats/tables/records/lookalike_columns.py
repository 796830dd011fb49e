"""Columns that are headed like a rule and hold something else, such as `closed` with weekdays.

Files of format 1 may have such a column, so only one that states a later format is refused for it.
"""

from collections.abc import Mapping
from typing import Any

from instances import fields
from instances.checking.lists import items_of, names_amounts
from instances.checking.moments import is_moment
from instances.checking.notation import Notation, numeral, unit_of
from instances.errors import shown
from instances.fields import Field
from instances.formats.tables.cells.cell_grid import is_broken
from instances.formats.tables.cells.id_matching import Names
from instances.formats.tables.records.record_table import Records, is_blank
from instances.formats.tables.vocabulary.heading_words import notions_of
from instances.formats.tables.vocabulary.synonyms import parse_heading, plain, ranked_words
from instances.messages import FieldMeaning, say

_ROWS_SAMPLED = 200
_FLAGS = {0, 1, "0", "1"}
_EXPECTED = {
    "depot": "a depot's id",
    "end": say("a depot's id or anywhere (a time is {})", FieldMeaning("shift_end")),
    "allowed_types": "vehicle types",
    "closed": "periods such as 12:00-14:00",
    "released": "times",
    "sizes": "amounts such as m3: 0.4",
    "limits": "amounts such as m3: 9",
    "pickup_to": "a store's id",
    "zone": "the name of a zone of traffic",
    "quality_curve": "ages with their qualities, such as 2 1; 10 0.6",
}
_MEANT_AS = ranked_words(
    {
        "pickup": "returns empties collect collection backhaul",
        "pickup_to": "deliver_to transfer",
        "demand_sd": "sd std stdev std_dev standard_deviation",
    }
)
_NO_GOODS = {"time", "window", "lat", "lon", "x", "y", "id", "contact", "address"}
_OF_PRODUCTS = ranked_words(
    dict.fromkeys(("decay_rate", "min_quality", "shelf_life", "quality_curve"), "")
)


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
            expected = _EXPECTED.get(name, "numbers")
            reason = say(
                "it holds {}, and {} takes {}", shown(cells[0]), FieldMeaning(name), expected
            )
            records.set_aside(records.table.positions[name], reason)


def warn_of_unread(stores: Records, has_depots: bool) -> None:
    """Warn of the stores' unread columns that are most likely meant as a rule."""
    table = stores.table
    products = [at for name, at in table.positions.items() if name.startswith("demand.")]
    has_demand = bool(products) or "demand" in table.positions
    for position, heading in table.unread():
        word = parse_heading(heading).word
        cells = {row.cell(position) for row in table.body[:_ROWS_SAMPLED]} - {None}
        has_numbers = any(_fits(fields.STORE["demand"], cell, None) for cell in cells)
        if has_depots and word in ("depot", "depotid"):
            reason: str = say("a store is tied to a depot only by its {allowed_types}")
        elif cells and word in _MEANT_AS and _MEANT_AS[word][0] not in table.positions:
            meant = FieldMeaning(_MEANT_AS[word][0])
            reason = say("if it holds {}, use {}", meant, table.flag(meant.name, position))
        elif (has_numbers or word == "qualitycurve") and parse_heading(heading).among(_OF_PRODUCTS):
            reason = "that belongs to a product, in the settings or in a table of products"
        elif has_numbers and word.startswith("pickup") and not notions_of(heading) & _NO_GOODS:
            headed = FieldMeaning("pickup.PRODUCT")
            reason = say("it names no product; a pickup is headed pickup, or {}", headed)
        elif has_numbers and {position - 1, position + 1}.intersection(products):
            reason = "no product has that name"
        elif has_numbers and not has_demand:
            stores.may_hold_demand = stores.may_hold_demand or heading
            continue
        else:
            continue
        stores.set_aside(position, reason)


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
