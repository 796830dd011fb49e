"""The table of products, and how the stores' table orders them: in columns, or in lines.

A file of format 1 may have a price list as its sheet of products. So that counts only where the
orders name its products, and either cannot be read without them or something depends on them.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from instances import fields, limits
from instances.checking.answers import is_need, is_temperature
from instances.checking.draft import Draft, Entry
from instances.checking.lists import names_amounts
from instances.errors import InputError, listed, shown
from instances.fields import Field
from instances.fields.goods import LIFE_LEFT, SHELF_LIFE, Product, decay_rate_for
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.id_matching import Names, cell_name, distinct
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.headings.header_row import Claim
from instances.formats.tables.headings.heading_search import top_cells
from instances.formats.tables.headings.number_formats import ColumnReader
from instances.formats.tables.orders.order_lines import line_vocabulary, merge_lines
from instances.formats.tables.orders.shop_columns import has_lines
from instances.formats.tables.products.implied_products import (
    OF_DECAY,
    QUALITIES,
    ROW_WORDS,
    products_of,
)
from instances.formats.tables.records.record_table import Records, choices_among
from instances.formats.tables.vocabulary.column_choices import aimed_at, fields_of_table
from instances.formats.tables.vocabulary.extra_columns import EXTRAS, OF_LINES, PRODUCT
from instances.formats.tables.vocabulary.synonyms import (
    parse_heading,
    plain,
    ranked_words,
    vocabulary_of,
)
from instances.messages import Fault, FieldMeaning, FieldName, say

_SPECS = fields_of_table("products")
_WORDS = {**vocabulary_of(_SPECS), "name": _SPECS["name"].synonyms + "; index"}
_BY_PRODUCT = ("demand.", "pickup.")

_OF_STORES = {
    "demand": "demand quantity qty order amount delivery",
    "pickup": "pickup pickups return returns collect collection",
}
_OF_FLEET = {"limits": "limit limits capacity compartment max"}
_STATED = re.compile(r"(demand|pickup) ?[.:] ?(.+)", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class ProductLayout:
    """The products, and whether orders name them in columns, in lines or by their decay."""

    table: Records | None = None
    names: list[str] = field(default_factory=list)
    in_columns: bool = False
    in_lines: bool = False
    in_rows: bool = False

    def store_records(self, grid: Grid, chosen: Mapping[str, str]) -> Records:
        specs: dict[str, Field] = fields.STORE | OF_LINES
        vocabulary = vocabulary_of(fields.STORE)
        if self.in_lines:
            # Without a table of products, the lines may describe them.
            own = {} if self.table else QUALITIES
            specs |= {"product": PRODUCT, **own}
            vocabulary = {**line_vocabulary(), **vocabulary_of(own)}
        elif self.in_rows:
            specs |= QUALITIES
            vocabulary = {**vocabulary_of(fields.STORE), **ROW_WORDS}
        claim = _order_columns(self.names) if self.in_columns else None
        records = Records(grid, specs, chosen, vocabulary, claim)
        if self.in_lines:
            records.spell_ids_alike()
        rows = len(records.ids if self.in_lines or has_lines(records) else records.table.body)
        if rows > limits.STORES + limits.DEPOTS:
            limits.at_most(limits.STORES, rows - 1, "stores", grid.name)
        return records

    def fleet_records(self, grid: Grid, chosen: Mapping[str, str]) -> Records:
        return Records(grid, fields.VEHICLE_TYPE, chosen, claim=_compartment_columns(self.names))

    def read(self, reading: ColumnReader, stores: Records, rows: list[Entry]) -> list[Entry]:
        """Give the draft its products, and return an entry for each place among the stores."""
        draft = reading.draft
        if self.table:
            products = self.table.entries(reading)
        elif self.in_rows:
            products = products_of(draft, stores.table.grid.name, rows)
        else:
            products = _described_in(draft, rows, self.names)
        rows = merge_lines(draft, stores, rows, Names(self.names) if self.in_lines else None)
        if len(products) > limits.PRODUCTS:
            products = _ordered(products, rows)
        if products or self.table:
            draft.parts["products"] = products or None
        return rows


def find_goods(
    draft: Draft,
    grids: Mapping[str, Grid],
    chosen: Mapping[str, str],
    is_meant: bool,
    sole_product: str | None,
) -> ProductLayout:
    """Find the products, and how the orders name them.

    If their table `is_meant` as such, its faults are raised. The settings may name a
    `sole_product`.
    """
    table = unread = None
    try:
        table = _product_records(grids["products"], chosen) if "products" in grids else None
    except InputError as error:
        if is_meant:
            raise
        unread = error.faults[0]
        draft.warnings.append(say("the table of products is ignored: {}", unread))
    names = table.table.names("name") if table else [sole_product] if sole_product else []
    if not grids["stores"].rows:
        return ProductLayout()
    known, chosen = Names(names), aimed_at("stores", chosen)
    ours = choices_among([*fields.STORE, *EXTRAS["stores"], "product"], chosen)
    orders = HeadedTable.find(grids["stores"], line_vocabulary(), ours, _order_columns(names))
    headed = [name.partition(".")[2] for name in orders.positions if name.startswith(_BY_PRODUCT)]
    in_cells = any(map(names_amounts, {*orders.cells("demand"), *orders.cells("pickup")}))
    named = orders.names("product")
    must_be_lines = "product" in chosen or (bool(named) and _repeats_ids(orders))
    must_be_columns = any(name.startswith(_BY_PRODUCT) for name in chosen) or (
        bool(headed) and ("demand" not in orders.positions or draft.states_format(2))
    )
    if unread and (must_be_lines or "demand" not in orders.positions):
        raise InputError(unread)
    is_plain = not (table or must_be_lines or must_be_columns or sole_product or in_cells)
    if is_plain and draft.format != 1 and _state_their_decay(grids["stores"], chosen):
        return ProductLayout(None, distinct(named), in_lines=bool(named), in_rows=not named)
    if not table:
        found = [*(named if must_be_lines else ()), *(headed if must_be_columns else ())]
        return ProductLayout(
            None, [] if sole_product else distinct(found), must_be_columns, must_be_lines
        )
    in_lines = must_be_lines or (not headed and any(map(known.find, named)))
    goods = ProductLayout(table, names, in_columns=True, in_lines=in_lines)
    if is_meant or must_be_lines or must_be_columns or in_cells:
        return goods
    if not in_lines and not any(map(known.find, headed)):
        reason: str = (
            f"no column of the stores is headed {listed(names)}, or product with those names"
        )
        if "demand" not in orders.positions:
            draft.faults.append(Fault(table.table.grid.name, reason, "add one"))
    elif _matters(table, grids.get("vehicles"), names):
        return goods
    else:
        reason = say(
            "it has no {decay_rate} or {shelf_life}, and no vehicle type has a compartment"
        )
    draft.warnings.append(say("{} is ignored, as {}", table.table.grid.name, reason))
    return ProductLayout()


def aim_needs(chosen: Mapping[str, str], products: Grid | None, orders: Grid) -> dict[str, str]:
    """A choice of `needs` that names no table is the products' if only they have its heading."""
    cells = set(map(plain, top_cells(products))) - set(map(plain, top_cells(orders)))
    is_ours = {k for k, v in chosen.items() if k.partition(".")[0] == "needs" and plain(v) in cells}
    return {f"products:{key}" if key in is_ours else key: v for key, v in chosen.items()}


def apply_shelf_lives(draft: Draft) -> None:
    """Turn each `shelf_life` into a `decay_rate`."""
    for entry in draft.entries("products") + draft.entries("product"):
        if (life := entry.values.pop("shelf_life", None)) is not None:
            draft.faults += _last_for(draft, entry, life)
        if (left := entry.values.pop(LIFE_LEFT.name, None)) is not None:
            draft.faults += _keep_life(entry, life, left)


def _keep_life(entry: Entry, life: object, left: object) -> Iterator[str]:
    """Raise `min_quality` to the quality at which only so much of the shelf life is left."""
    values = entry.values
    if not (fields.is_number(life) and fields.is_number(left) and 0 <= left < life):
        remedy = say("it must be less than the product's {shelf_life}")
        yield entry.bad_value(LIFE_LEFT.name, getattr(left, "raw", left), remedy)
    elif left and isinstance(rate := values.get("decay_rate"), float):
        goods = Product(decay_rate=rate, decay_order=values.get("decay_order", 0))
        values["min_quality"] = round(goods.quality(life - left), 12)


def _last_for(draft: Draft, entry: Entry, life: Any) -> Iterator[str]:
    values = entry.values
    floor, order = values.get("min_quality", 0.0), values.get("decay_order", 0)
    if fault := entry.misfit("shelf_life", life, SHELF_LIFE):
        yield fault
    elif values.get("decay_rate"):
        what = say("both {shelf_life} and {decay_rate} are given")
        yield entry.fault("shelf_life", what, "keep one of them")
    elif not (_SPECS["min_quality"].objection(floor) or _SPECS["decay_order"].objection(order)):
        try:
            rate = values["decay_rate"] = decay_rate_for(life, floor, order)
        except ValueError as error:
            yield entry.fault("shelf_life", say("{shelf_life} is {:g} h", life), error.args[0])
        else:
            owner = f" of {shown(values['name'])}" if "name" in values else ""
            note = "the {shelf_life}{}, {:g} h, is a {decay_rate} of {:.4g}"
            draft.notes.append(say(note, owner, life, rate))


def _state_their_decay(orders: Grid, chosen: Mapping[str, str]) -> bool:
    """Whether the orders state how their goods decay, in few enough ways for a product each."""
    vocabulary = {**vocabulary_of(fields.STORE), **ROW_WORDS}
    table = HeadedTable.find(orders, vocabulary, choices_among(vocabulary, chosen))
    cells = (cell_name(cell) for name in OF_DECAY for cell in table.cells(name))
    ways = set(zip(*map(table.cells, QUALITIES), strict=True))
    dated = any(
        table.content(table.positions[n]) == "date" for n in OF_DECAY if n in table.positions
    )
    return (
        any(cell.lstrip("[(")[:1].isdigit() for cell in cells)
        and not dated
        and len(ways) <= limits.PRODUCTS
    )


def _product_records(grid: Grid, chosen: Mapping[str, str]) -> Records:
    # Unless they name this table, `name` is that of the vehicles and `needs` are the stores'.
    ours = {k: heading for k, heading in chosen.items() if k.split(".")[0] not in ("name", "needs")}
    records = Records(grid, _SPECS, ours, _WORDS)
    records.table.check(["name"])
    if not records.table.body:
        raise InputError(Fault(grid.name, "no products", "add a row for each"))
    if "decay_rate" in records.columns and "day" in plain(records.table.heading("decay_rate")):
        where = f"{grid.name}, column {shown(records.table.heading('decay_rate'))}"
        what = say("{} is for each hour", FieldMeaning("decay_rate"))
        remedy = say("convert the values, or give a {shelf_life} in days")
        records.table.faults.append(Fault(where, what, remedy))
    return records


def _repeats_ids(orders: HeadedTable) -> bool:
    ids = [cell for cell in orders.cells("id") if cell is not None]
    return len(set(ids)) < len(ids)


def _matters(products: Records, fleet: Grid | None, names: list[str]) -> bool:
    """Whether the table of products is more than a list of names and prices."""
    table, claim = products.table, _compartment_columns(names)
    if any(plain(table.heading(name)) == "unitvalue" for name in table.positions):
        return True
    cells = top_cells(fleet)
    if all(any(map(_is_of_needs, each)) for each in (table.header.filled, cells)):
        return True
    return bool(table.positions.keys() - {"name", "unit_value"}) or any(
        claim(cell.removeprefix("limits.")) for cell in cells
    )


def _is_of_needs(heading: object) -> bool:
    return is_need(text := str(heading)) or is_temperature(text) or plain(text) == "features"


def _described_in(draft: Draft, rows: list[Entry], names: list[str]) -> list[Entry]:
    """The products that have no table. Their values are moved out of the order lines."""
    products, known = {name: Entry(draft.source, {"name": name}) for name in names}, Names(names)
    for row in rows:
        given = {name: row.values.pop(name) for name in QUALITIES if name in row.values}
        if given and (product := products.get(known.find(str(row.values.get("product"))) or "")):
            for name, value in given.items():
                first = product.places.setdefault(name, row.where)
                if product.values.setdefault(name, value) != value:
                    owner = shown(product.values["name"])
                    what = say("{} of {} differs from {}", FieldName(name), owner, first)
                    draft.faults.append(row.fault(name, what, "give each product one"))
    if names:
        draft.notes.append(f"there is no table of products; the orders name {listed(names)}")
    return list(products.values())


def _ordered(products: list[Entry], stores: list[Entry]) -> list[Entry]:
    """The products that some store orders or hands in, out of a long catalogue."""
    amounts = (store.values.get(name) for store in stores for name in ("demand", "pickup"))
    used = Names(name for each in amounts if isinstance(each, dict) for name in each)
    return [product for product in products if used.find(product.values.get("name"))]


def _order_columns(products: Iterable[str]) -> Claim:
    """Finds the stores' columns of products, such as `milk`, `Pickup (milk)` or `demand.milk`."""
    loose = _loose(products, _OF_STORES, fields.STORE)

    def claim(heading: str) -> str | None:
        stated = _STATED.fullmatch(heading)
        return f"{stated[1].lower()}.{stated[2]}" if stated else loose(heading)

    return claim


def _compartment_columns(products: Iterable[str]) -> Claim:
    """Finds the fleet's compartments by their product's name. `limits.milk` is a usual limit."""
    loose = _loose(products, _OF_FLEET, fields.VEHICLE_TYPE)
    return lambda heading: None if heading.startswith("limits.") else loose(heading)


def _loose(
    products: Iterable[str], labels: Mapping[str, str], specs: Mapping[str, fields.Field]
) -> Claim:
    names = set(products)
    alike = Counter(map(plain, names))
    words = {plain(name): name for name in names if plain(name) and alike[plain(name)] == 1}
    columns = {word: f"{next(iter(labels))}.{name}" for word, name in words.items()}
    for owner, texts in labels.items():
        for label in texts.split():
            for word, name in words.items():
                columns |= dict.fromkeys([label + word, word + label], f"{owner}.{name}")
    for word in ranked_words(vocabulary_of(specs)):
        columns.pop(word, None)
    return lambda heading: columns.get(plain(heading)) or columns.get(parse_heading(heading).word)
