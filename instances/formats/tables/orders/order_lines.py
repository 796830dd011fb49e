"""Order lines: several rows for one store, each with an amount and perhaps its `product`."""

import math
import re
import textwrap
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from instances import fields, limits
from instances.checking.answers import DASHES
from instances.checking.draft import Draft, Entry, Unreadable
from instances.errors import listed, shown
from instances.fields import is_number
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.id_matching import Names
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.orders.shared_stops import stops_of
from instances.formats.tables.orders.shop_columns import has_lines
from instances.formats.tables.records.column_sums import decimal_sum
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.extra_columns import OF_LINES, ORDER, PRODUCT
from instances.formats.tables.vocabulary.synonyms import Vocabulary, plain, vocabulary_of
from instances.messages import Fault, FieldName, say

_SPECS = fields.STORE | OF_LINES
_GOODS = ("demand", "pickup")
_ADDED_UP = (*_GOODS, "sizes", "pickup_sizes")
_TOTAL = re.compile("(?!.*(line|item|pos)).*(total|gesamt|order)")
_SURE_TOTALS = 3
"""So many orders do not each repeat one amount under such a heading by chance."""


def line_vocabulary() -> Vocabulary:
    """The synonyms for order lines, where a store's name is a better id than an order's number."""
    best, of_order, *others = fields.STORE["id"].synonyms.split(";")
    ids = ";".join([best, *others[:-1], of_order, others[-1]])
    return {**vocabulary_of(fields.STORE), "id": ids, "product": PRODUCT.synonyms}


def merge_lines(
    draft: Draft, stores: Records, lines: list[Entry], products: Names | None
) -> list[Entry]:
    """One entry for each stop. Amounts add up; any other value is stated once, or repeated.

    Orders of one shop that cannot share a stop get one each. Without `products`, lines have none.
    """
    table, source = stores.table, stores.table.grid.name
    has_products, has_orders = products is not None, ORDER in table.positions
    may_repeat = has_products or has_lines(stores)
    groups: dict[object, list[Entry]] = {}
    for number, line in enumerate(lines):
        name = line.values.get("id")
        groups.setdefault(name if isinstance(name, str) and may_repeat else number, []).append(line)
        _keep_as_info(line, table)
    shared = [group for group in groups.values() if group[1:]]
    if has_products or has_orders:
        draft.warnings += _spelt_twice(source, groups)
        copies = _copies(table)
        draft.warnings += _pasted_twice(source, copies)
        draft.warnings += _repeated_totals(table, shared, has_products, {n for _, n in copies})
    if products is not None:
        draft.faults += (fault for line in lines for fault in _name_the_goods(line, products))
    else:
        for group in shared:
            _count_merged_once(table.grid, group)
    shops = (stops_of(draft, table, group, has_products) for group in groups.values())
    stops = list(chain.from_iterable(shops))
    for line in lines:
        line.values.pop(ORDER, None)
    for first, *others in [stop for stop in stops if stop[1:]]:
        if has_orders or not has_products:
            draft.warnings += _longest_service([first, *others])
        draft.faults += (fault for line in others for fault in _add_line(first, line))
        _wrap_info(first)
    if has_products or shared:
        draft.notes.append(f"{source}: {len(lines):,} order lines are for {len(stops):,} places")
    if shared and not has_products and not has_orders:
        names = listed([group[0].values["id"] for group in shared])
        draft.warnings.append(f"{source}: {names} have several rows, whose amounts are added up")
    return [stop[0] for stop in stops]


def _keep_as_info(line: Entry, table: HeadedTable) -> None:
    """Keep a line's order number and place as `info`, so that the driver sees them."""
    info = line.values.get("info", {})
    for name in OF_LINES:
        if isinstance(text := line.values.get(name), Unreadable):
            line.values["info"] = Unreadable(line.values.pop(name).raw, text.remedy)
        elif text is not None and text != line.values.get("id") and isinstance(info, dict):
            info = line.values["info"] = {**info, table.heading(name): text}


def _wrap_info(store: Entry) -> None:
    """Split a text of `info` that is too long, such as many order numbers, over further keys."""
    info = store.values.get("info")
    for name, text in list(info.items()) if isinstance(info, dict) else ():
        if len(text) > limits.TEXT_LENGTH:
            parts = enumerate(textwrap.wrap(text, limits.TEXT_LENGTH, break_on_hyphens=False), 1)
            store.values["info"] |= {name if k == 1 else f"{name} ({k})": part for k, part in parts}


def _count_merged_once(grid: Grid, lines: list[Entry]) -> None:
    """Count an amount once if its cell is merged over a shop's lines, as it is their total."""
    for line in lines[1:] if grid.copies else ():
        for name, column in line.origin.columns.items() if line.origin else ():
            field, _, part = name.partition(".")
            if field in _ADDED_UP and line.origin and (line.origin.row, column) in grid.copies:
                amounts = line.values.get(field)
                line.values[field] = {**amounts, part: 0} if isinstance(amounts, dict) else 0


def _longest_service(lines: list[Entry]) -> Iterator[str]:
    timed = [line for line in lines if _is_amount(line.values.get("service"))]
    if len(hours := {line.values["service"] for line in timed}) > 1:
        for line in timed:
            line.values["service"] = max(hours)
        what = say("its lines differ in {service}")
        yield lines[0].fault("service", what, "the longest counts, once")


def _copies(table: HeadedTable) -> list[tuple[int, int]]:
    """The numbers of each row and of a later one that is the same in every cell."""
    first: dict[str, int] = {}
    merged = {number for number, _ in table.grid.copies}
    pairs = ((first.setdefault(repr(r.cells), r.number), r.number) for r in table.body)
    return [(one, other) for one, other in pairs if one != other and other not in merged]


def _pasted_twice(source: str, copies: list[tuple[int, int]]) -> Iterator[str]:
    if copies:
        rows = ", ".join(f"{one} and {other}" for one, other in copies[:8])
        more = f" and {len(copies) - 8:,} more pairs" if copies[8:] else ""
        what = f"rows {rows}{more} are the same in every cell, and both are delivered"
        yield Fault(source, what, "delete one if it was pasted twice")


def _repeated_totals(
    table: HeadedTable, shops: list[list[Entry]], has_products: bool, copies: set[int]
) -> Iterator[str]:
    """Warn of amounts that all lines of each order repeat. Sure totals count once."""
    by_order: dict[object, list[Entry]] = {}
    for line in (x for shop in shops for x in shop if not x.origin or x.origin.row not in copies):
        by_order.setdefault(repr((line.values["id"], line.values.get(ORDER))), []).append(line)
    orders = [lines for lines in by_order.values() if lines[1:]]
    for name in _ADDED_UP:
        groups = orders if name == "demand" or not has_products else orders or shops
        titles = [table.heading(n) for n in table.positions if n.partition(".")[0] == name]
        is_total = bool(titles) and all(_TOTAL.match(plain(title)) for title in titles)
        is_of_product = has_products and name in _GOODS
        if not _is_repeated(groups, name) or (is_of_product and name == "demand" and not is_total):
            continue
        if is_total and not is_of_product and len(orders) >= _SURE_TOTALS:
            for line in (line for lines in orders for line in lines[1:]):
                line.values[name] = 0 if name in _GOODS else {}
            what, remedy = "it counts once, as the total", "if it is each line's own, rename it"
        else:
            what, remedy = "these are added up", "if that is the total, keep it on one line"
        owner = "order" if ORDER in table.positions else "store"
        what = say("each {} has the same {} on all its lines, and {}", owner, FieldName(name), what)
        yield Fault(table.grid.name, what, remedy)


def _spelt_twice(source: str, ids: Iterable[object]) -> Iterator[str]:
    spellings: dict[str, str] = {}
    for name in (name for name in ids if isinstance(name, str)):
        if (other := spellings.setdefault(plain(name), name)) != name:
            yield f"{source}: {shown(other)} and {shown(name)} count as two stores"


def _is_repeated(groups: list[list[Entry]], name: str) -> bool:
    given = [[line.values.get(name) for line in group] for group in groups]
    given = [values for values in given if any(values)]
    return bool(given) and all(values.count(values[0]) == len(values) for values in given)


def _name_the_goods(line: Entry, products: Names) -> Iterator[str]:
    """Turn a line's demand and pickup into amounts of its product, and yield the faults."""
    values, cell = line.values, line.values.pop("product", None)
    if cell is None or (cell in DASHES and not products.find(cell)):
        if _is_amount(values.get("demand")) and values["demand"]:
            yield line.missing("product", "say what this line orders")
            values["demand"] = {}
        return
    if not isinstance(cell, str):
        yield line.bad_value("product", cell.raw, cell.remedy)
    elif not any(name in values for name in _GOODS):
        yield line.missing("demand", f"say how much {shown(cell)} it orders")
        values["demand"] = {}
    for name in _GOODS:
        if name == "pickup" and values.get(name) == 0:
            del values[name]
        elif _is_amount(amount := values.get(name)):
            values[name] = {products.find(cell) or cell: amount} if isinstance(cell, str) else {}


def _add_line(store: Entry, line: Entry) -> Iterator[str]:
    for name, value in line.values.items():
        held = store.values.get(name)
        if held is None or (name in _GOODS and held == 0):
            store.values[name], store.places[name] = value, line.places.get(name, line.where)
        elif name in _GOODS and value == 0:
            continue
        elif name in _ADDED_UP and isinstance(held, dict) and isinstance(value, dict):
            store.values[name] = held | {k: decimal_sum(held.get(k, 0), value[k]) for k in value}
        elif name in _GOODS and _is_amount(held) and _is_amount(value):
            store.values[name] = decimal_sum(held, value)
        elif name == "info" and isinstance(held, dict) and isinstance(value, dict):
            store.values[name] = {k: _joined(held.get(k), value.get(k)) for k in held | value}
        elif name == "needs" and isinstance(held, tuple) and isinstance(value, tuple):
            store.values[name] = tuple(dict.fromkeys(held + value))
        elif fault := line.misfit(name, value, _SPECS[name]):
            yield fault
        elif fault := store.misfit(name, held, _SPECS[name]):
            yield fault
            store.values[name] = value
        elif held != value:
            yield _clash(line, name, store.places.get(name, store.where))


def _clash(line: Entry, name: str, where: str) -> Fault:
    field = FieldName(name)
    if name in _GOODS:
        what = say("of this {} and that in {}, only one has a product", field, where)
        return line.fault(name, what, "name one for each")
    whole = ", that of its whole demand" if name == "demand_sd" else ""
    remedy = say("a store has one {}{}", field, whole)
    return line.fault(name, say("{} differs from {}", field, where), remedy)


def _is_amount(value: Any) -> bool:
    return is_number(value) and 0 <= value < math.inf


def _joined(one: str | None, other: str | None) -> str:
    return "; ".join(dict.fromkeys(filter(None, [*(one or "").split("; "), other])))
