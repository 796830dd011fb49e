"""Order lines: several rows for one store, each with a `product` and its amount."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from instances import fields
from instances.checking.draft import Draft, Entry, Unreadable
from instances.errors import shown
from instances.fields import Field, is_number
from instances.formats.tables.headings import Vocabulary, plain, vocabulary_of
from instances.formats.tables.names import Names

PRODUCT = Field(
    "The product of an order line",
    "text",
    synonyms="product_name; item article sku product_id product_code",
    name="product",
    blank=None,
)
_GOODS = ("demand", "pickup")
_ADDED_UP = (*_GOODS, "sizes", "pickup_sizes")
_DASHES = ("-", "\u2013", "\u2014")


def line_vocabulary() -> Vocabulary:
    """An order's number may differ from line to line, so a store's name is the better id."""
    best, of_order, *others = fields.STORE["id"].synonyms.split(";")
    ids = ";".join([best, *others[:-1], of_order, others[-1]])
    return {**vocabulary_of(fields.STORE), "id": ids, "product": PRODUCT.synonyms}


def merge_lines(draft: Draft, source: str, lines: list[Entry], products: Names) -> list[Entry]:
    """One entry for each store. Amounts add up; any other value is stated once, or repeated."""
    groups: dict[object, list[Entry]] = {}
    for number, line in enumerate(lines):
        name = line.values.get("id")
        groups.setdefault(name if isinstance(name, str) else number, []).append(line)
    shared = [group for group in groups.values() if group[1:]]
    draft.warnings += (
        f"{source}: each store has the same {name} on all its lines, and these are added up; if"
        " that is the store's total, keep it on one line"
        for name in _ADDED_UP[1:]
        if _is_repeated(shared, name)
    )
    spellings: dict[str, str] = {}
    for name in (name for name in groups if isinstance(name, str)):
        if (other := spellings.setdefault(plain(name), name)) != name:
            draft.warnings.append(f"{source}: {shown(other)} and {shown(name)} count as two stores")
    for line in lines:
        draft.faults += _name_the_goods(line, products)
    for first, *others in shared:
        for line in others:
            draft.faults += _add_line(first, line)
    draft.notes.append(f"{source}: {len(lines):,} order lines are for {len(groups):,} places")
    return [group[0] for group in groups.values()]


def _is_repeated(groups: list[list[Entry]], name: str) -> bool:
    given = [[line.values.get(name) for line in group] for group in groups]
    given = [values for values in given if any(values)]
    return bool(given) and all(values.count(values[0]) == len(values) for values in given)


def _name_the_goods(line: Entry, products: Names) -> Iterator[str]:
    """On a line with a product, a number is an amount of that product."""
    values, cell = line.values, line.values.pop("product", None)
    if cell is None or (cell in _DASHES and not products.find(cell)):
        if _is_amount(values.get("demand")) and values["demand"]:
            yield line.fault("product", "product is missing; say what this line orders")
            values["demand"] = {}
        return
    if not isinstance(cell, str):
        yield line.fault("product", f"product is {shown(cell.raw)}; {cell.remedy}")
    elif not any(name in values for name in _GOODS):
        yield line.fault("demand", f"demand is missing; say how much {shown(cell)} it orders")
        values["demand"] = {}
    for name in _GOODS:
        if _is_amount(amount := values.get(name)):
            if name == "pickup" and not amount:
                del values[name]
            else:
                values[name] = (
                    {products.find(cell) or cell: amount} if isinstance(cell, str) else {}
                )


def _add_line(store: Entry, line: Entry) -> Iterator[str]:
    for name, value in line.values.items():
        held = store.values.get(name)
        if held is None or (name in _GOODS and held == 0):
            store.values[name], store.places[name] = value, line.places.get(name, line.where)
        elif name in _GOODS and value == 0:
            continue
        elif name in _ADDED_UP and isinstance(held, dict) and isinstance(value, dict):
            store.values[name] = {k: _sum(held.get(k, 0), value.get(k, 0)) for k in held | value}
        elif name in _GOODS and _is_amount(held) and _is_amount(value):
            store.values[name] = _sum(held, value)
        elif name == "info" and isinstance(held, dict) and isinstance(value, dict):
            store.values[name] = {k: _joined(held.get(k), value.get(k)) for k in held | value}
        elif fault := _objection(name, value) or _objection(name, held):
            yield (line if _objection(name, value) else store).fault(name, fault)
            store.values[name] = held if _objection(name, value) else value
        elif held != value:
            yield line.fault(name, _clash(name, store.places.get(name, store.where)))


def _objection(name: str, value: object) -> str | None:
    if isinstance(value, Unreadable):
        return f"{name} is {shown(value.raw)}; {value.remedy}"
    objection = fields.STORE[name].objection(value)
    return objection and f"{name} is {shown(value)}; {objection}"


def _clash(name: str, where: str) -> str:
    if name in _GOODS:
        return f"of this {name} and that in {where}, only one has a product; name one for each"
    whole = ", that of its whole demand" if name == "demand_sd" else ""
    return f"{name} differs from {where}; a store has one {name}{whole}"


def _is_amount(value: Any) -> bool:
    return is_number(value) and 0 <= value < math.inf


def _sum(one: float, other: float) -> float:
    """As on paper, where 0.1 and 0.2 make 0.3."""
    return float(Decimal(repr(one)) + Decimal(repr(other)))


def _joined(one: str | None, other: str | None) -> str:
    return "; ".join(dict.fromkeys(filter(None, [*(one or "").split("; "), other])))
