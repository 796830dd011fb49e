"""`--places`: a table of places by id, whose columns join those of the day's orders."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, cast

from instances import fields
from instances.checking.address_parts import PARTS, address_in
from instances.checking.draft import Draft, Unreadable
from instances.checking.notation import Notation
from instances.errors import InputError, listed, refuse, shown
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.depots.infer_depot import DepotRows, is_mark
from instances.formats.tables.headings.headed_table import NUMBERED, HeadedTable
from instances.formats.tables.orders.row_choice import Conditions, choose_rows, orders_table
from instances.formats.tables.orders.shop_columns import names_shops
from instances.formats.tables.records.info_columns import bare_house_number
from instances.formats.tables.vocabulary.column_choices import INFO, aimed_at, choosing
from instances.formats.tables.vocabulary.extra_columns import PLACING
from instances.formats.tables.vocabulary.heading_words import time_unit_in
from instances.formats.tables.vocabulary.synonyms import parse_heading, plain, ranked_words
from instances.messages import Fault, say

_OF_DEPOTS = {**fields.DEPOT_HOURS, "window": "hours"} | {k: k for k in (*PLACING, "hours", "zone")}
_PLAIN_NUMBER = re.compile(r"\d{1,6}([.,]\d+)?")
_UNPLACED = {"ambiguous": "fits several places", "none": "was not found"}


def take_day(
    draft: Draft,
    grids: dict[str, Grid],
    chosen: dict[str, str],
    where: Conditions,
    is_depot: DepotRows,
) -> dict[str, list[str]]:
    """Join the orders with their places, and keep the rows that `where` allows.

    This changes `grids` and adds to `chosen`. It returns the headings that it used, by table.
    """
    if not grids["stores"].rows:
        return {}
    orders = orders_table(grids["stores"], chosen)
    is_placed = {*PLACING, *fields.MATRICES} & {*orders.positions, *grids}
    if "places" not in grids and "depots" in grids and not is_placed and grids["depots"].rows:
        # A table of sites, with the shops beside the depot, is easily given as that of depots.
        sites = Places(grids["depots"], chosen)
        if (key := sites.key_in(orders, chosen)) is not None and sites.depots(is_depot):
            found = [sites.place_of(orders, key, row) for row in orders.body]
            if all(place and not is_depot(sites.table, place) for place in found):
                grids["places"] = grids.pop("depots")
    if "places" not in grids:
        return choose_rows(draft, grids, orders, where, is_depot)
    places = Places(grids["places"], chosen)
    refuse(orders.grid.width_faults(orders.header, orders.body))
    if (key := places.key_in(orders, chosen)) is None:
        what = f"no column has the ids of {places.table.grid.name}"
        raise InputError(Fault(orders.grid.name, what, say("name it with {}", choosing("place"))))
    taken = (*chosen.values(), *orders.header.cells)
    chosen |= {name: title for name, title in places.texts().items() if title not in taken}
    grids["stores"] = places.joined(orders, key)
    used = choose_rows(draft, grids, orders_table(grids["stores"], chosen), where, is_depot)
    orders = orders_table(grids["stores"], chosen)
    places.check(draft, orders, key, is_depot)
    has_depot = is_depot.is_position or any(is_depot(orders, row) for row in orders.body)
    if "depots" in grids and grids["depots"].rows:
        own = orders_table(grids["depots"], {})
        grids["depots"] = places.joined(own, own.positions.get("id", 0), only_positions=True)
    elif not has_depot and (among := places.depots(is_depot)):
        grids["depots"] = among[0]
        chosen |= among[1]
    return used | {"stores": [*used.get("stores", ()), orders.called(key), *places.markers()]}


class Places:
    """The table of places. What an order states itself wins over what its place has."""

    def __init__(self, grid: Grid, chosen: Mapping[str, str]) -> None:
        self.table = table = orders_table(grid, chosen)
        refuse(grid.width_faults(table.header, table.body))
        named = table.position_of("id")
        self.key = table.positions.get("id", table.filled_columns()[0]) if named is None else named
        spare = table.position_of("match"), table.position_of("found")
        self._is_located = None not in spare  # as `hvrp locate` writes it
        self._match, found = spare if self._is_located else (None, None)
        self.columns = [
            k for k in table.filled_columns() if k not in (self.key, self._match, found)
        ]
        self._rows: dict[str, list[Row]] = {}
        for row in table.body:
            self._rows.setdefault(cell_name(row.cell(self.key)), []).append(row)
        self.ids = Names(filter(None, self._rows))

    def key_in(self, orders: HeadedTable, chosen: Mapping[str, str]) -> int | None:
        """The orders' column that names most places. Order numbers may do so by chance."""
        if "place" in (ours := aimed_at("stores", chosen)):
            return orders.position_of(ours["place"])
        own, ranks = plain(self.table.title(self.key)), {}
        for k in [k for k in orders.filled_columns() if orders.meaning(k) in (None, "id", INFO)]:
            cells, heading = orders.column(k), plain(orders.title(k))
            is_named = heading == own != "id", names_shops(heading), orders.meaning(k) == "id"
            hits = sum(self.ids.find(cell) is not None for cell in cells)
            is_meant = any(is_named[:2]) or self._is_located or orders.content(k) == "text"
            if hits and (is_named[2] or is_meant):
                ranks[k] = is_meant, hits, *is_named
        # `hvrp locate` calls rows without an id by their numbers.
        numbered = NUMBERED if self._is_located and "id" not in orders.positions else None
        return max(ranks, key=ranks.__getitem__, default=numbered)

    def place_of(self, orders: HeadedTable, key: int, row: Row) -> Row | None:
        cell = orders.cell(row, "id") if row.cell(key) is None else row.cell(key)
        cell = row.number - orders.header.number if key == NUMBERED else cell
        if self._is_located and not self.ids.find(cell):
            cell = _site_of(orders, row, cell_name(cell))
        first, *others = self._rows.get(self.ids.find(cell) or "\0", [None])
        for other in (other for other in others if first and other and other.cells != first.cells):
            what = f"id {shown(cell_name(cell))} is repeated, with other values"
            raise InputError(self.table.grid.fault(other, what, "keep one", self.key))
        return first

    def joined(self, orders: HeadedTable, key: int, only_positions: bool = False) -> Grid:
        """The orders, with empty cells filled from their places, and with the further columns."""
        header, targets = list(orders.header.cells), {}
        for k in [
            k for k in self.columns if self.table.meaning(k) in PLACING or not only_positions
        ]:
            name, title = self.table.meaning(k) or "", self.table.title(k)
            at = orders.positions.get(name if name != "id" else "", orders.position_of(title))
            targets[k] = len(header) if at is None else at
            header += [self.table.header.cell(k)] if at is None else []
        rows = [orders.header._replace(cells=header)]
        for row in orders.body:
            cells, place = list(map(row.cell, range(len(header)))), self.place_of(orders, key, row)
            for k, at in targets.items():
                if place and cells[at] is None and place.cell(k) is not None:
                    cells[at] = self._cell(place, k, str(header[at]))
            rows.append(row._replace(cells=cells))
        return replace(orders.grid, rows=rows)

    def texts(self) -> dict[str, str]:
        """Choices that keep columns such as `name` from being taken for the orders' id."""
        words, titles = ranked_words(self.table.vocabulary), map(self.table.title, self.columns)
        ids = [t for t in titles if words.get(parse_heading(t).word, [""])[0] == "id"]
        return {f"stores:{INFO}#{title}": title for title in ids}

    def markers(self) -> list[str]:
        """The headings of columns, such as `type`, that tell the depot from the shops."""
        table = self.table
        return [title for k, title in table.unread() if sum(map(is_mark, table.column(k))) == 1]

    def depots(self, is_depot: DepotRows) -> tuple[Grid, dict[str, str]] | None:
        """The table of the depots that are among the places, and the choices that read it."""
        table = self.table
        if not (rows := [row for row in table.body if is_depot(table, row)]):
            return None
        kept = [k for k in self.columns if not all(is_mark(row.cell(k)) for row in rows)]
        kept = [self.key, *(k for k in kept if any(row.cell(k) is not None for row in rows))]
        names = {_OF_DEPOTS.get(table.meaning(k) or "", f"{INFO}#p{k}"): k for k in kept[1:]}
        chosen = {f"depots:{name}": table.title(k) for name, k in (names | {"id": kept[0]}).items()}
        cut = [row._replace(cells=list(map(row.cell, kept))) for row in (table.header, *rows)]
        return Grid(table.grid.name, cut, table.grid.delimiter), chosen

    def check(self, draft: Draft, orders: HeadedTable, key: int, is_depot: DepotRows) -> None:
        """Say which orders have no place here, and which places were not found at their house."""
        places = [(row, self.place_of(orders, key, row)) for row in orders.body]
        name, by = self.table.grid.name, shown(orders.title(key) or "row")
        draft.notes.append(f"{orders.grid.name}: places are from {name}, by {by}")
        are_positions = all(self.table.meaning(k) in PLACING for k in self.columns)
        if are_positions and key != NUMBERED and orders.meaning(key) == "id":
            draft.tables["positions"] = name  # which a setup can keep
        elif key != NUMBERED:
            draft.shops = self.table
        lacking = [r.cell(key) for r, place in places if not place and not is_depot(orders, r)]
        if lacking := list(dict.fromkeys(filter(None, lacking))):
            remarks = draft.notes if are_positions else draft.warnings
            remarks.append(say("{} has no row for {}", name, listed(lacking)))
        refuse(self._unplaced(orders, places))
        rough = (p.cell(self.key) for _, p in places if p and p.cell(self._match) == "street")
        if streets := list(dict.fromkeys(rough)):
            what = say("only the street was found for {}", listed(streets))
            draft.warnings.append(Fault(name, what, say("check their {lat} and {lon}")))

    def _unplaced(self, orders: HeadedTable, places: list[tuple[Row, Row | None]]) -> Iterator[str]:
        for row, place in places:
            why = place and _UNPLACED.get(cell_name(place.cell(self._match)))
            if place and why and all(orders.cell(row, axis) is None for axis in PLACING):
                what = f"the address of {shown(place.cell(self.key))} {why}"
                yield self.table.grid.fault(place, what, say("fill in its {lat} and {lon}"))

    def _cell(self, place: Row, column: int, heading: str) -> Any:
        """A cell in a form that means the same under the orders' heading and decimal mark."""
        table, cell = self.table, place.cell(column)
        spec = fields.STORE.get(table.meaning(column) or "")
        unit = time_unit_in(table.title(column))
        notation = Notation(table.grid.usual_mark, unit or "h")
        if spec and spec.name in PLACING:
            value = notation.read(spec, cell)
            if remedy := value.remedy if isinstance(value, Unreadable) else spec.objection(value):
                what = f"{table.title(column)} is {shown(cell)}"
                raise InputError(table.grid.fault(place, what, remedy, column))
            return value
        if not spec or spec.item.kind == "text" or not _PLAIN_NUMBER.fullmatch(str(cell)):
            return cell
        if spec.in_hours and unit != time_unit_in(heading):
            return dt.timedelta(hours=cast(float, notation.read(fields.STORE["service"], cell)))
        return cell if spec.item.kind == "time" else notation.read(fields.STORE["x"], cell)


def _site_of(orders: HeadedTable, row: Row, shop: str) -> str:
    """What `hvrp locate` calls this row's place, if its shop has several addresses."""
    texts = {orders.title(k): cell_name(c) for k, c in enumerate(row.cells) if c is not None}
    parts = {orders.title(k): part for part, k in orders.positions.items() if part in PARTS}
    if (at := bare_house_number(orders)) is not None:
        parts[orders.title(at)] = "house_number"
    return f"{shop} ({address_in(texts, parts)})"
