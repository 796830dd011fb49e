"""The columns of a planner's own table of tours.

Those of the customer and the vehicle are known by their cells, which name the day's stores and
vehicles, so their headings may be in any language.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from instances.errors import InputError, listed, shown
from instances.fields.records import VehicleType
from instances.formats.tables.cells.cell_grid import Grid, Row
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.headings.headed_table import TITLE_ROWS
from instances.formats.tables.headings.header_row import MOST_COLUMNS
from instances.formats.tables.vocabulary.heading_words import notions_of, words_of
from instances.formats.tables.vocabulary.synonyms import column_letter, plain
from instances.messages import Fault
from instances.problem.model import Instance

_OF_STOP = {"sequence", "seq", "reihenfolge", "folge", "ordre", "orden", "halt", "call", "rank"}
_OF_TRIP = {"run", "round", "wave", "fahrt", "runde", "umlauf", "rotation", "viaje", "voyage"}
_NUMBERING = {"number", "id", "name"}
_PART = re.compile(r" \([^()]*\)\**$")
"""What ends the id of one of a shop's several stops."""
_COUNTED = re.compile(r"[\s#._-]*\d+$")


class TourNames:
    """What the cells of a table of tours can name: places by id or name, and vehicles."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._ids = Names(node.id for node in instance.nodes)
        self._stores: dict[str, list[str]] = {}
        self._vehicles: dict[str, list[VehicleType]] = {}
        for store in instance.stores:
            names = (text for heading, text in store.info.items() if _names_customer(heading))
            for key in {plain(_PART.sub("", store.id)), *map(plain, names)} - {""}:
                self._stores.setdefault(key, []).append(store.id)
        for vehicle in instance.vehicle_types:
            for key in {*map(plain, vehicle.info.values())} - {""}:
                self._vehicles.setdefault(key, []).append(vehicle)
        self._vehicles |= {plain(vehicle.name): [vehicle] for vehicle in instance.vehicle_types}

    def places(self, cell: object) -> list[str]:
        """The store or depot with this id, or else all the stops of the shop with this name."""
        if (id := self._ids.find(cell)) is not None:
            return [id]
        ids = self._stores.get(plain(cell_name(cell)), [])
        are_parts = all(re.search(r" \(\d+ of \d+\)\**$", id) for id in ids)
        return ids if are_parts or len(ids) == 1 else []

    def vehicles(self, cell: object) -> list[VehicleType]:
        """Those with this name, plate, driver or type. `Van 2` is one of several of type `van`."""
        name, instance = cell_name(cell), self.instance
        if name in instance.kind_of:
            return [instance.vehicle_types[instance.kind_of[name]]]
        if not plain(name) or plain(name) in self._vehicles:
            return self._vehicles.get(plain(name), []) if plain(name) else []
        stem = plain(_COUNTED.sub("", name))
        return self._vehicles.get(stem, []) if stem else []


@dataclass(frozen=True)
class TourColumns:
    """The rows below the header, and the position of each column that is read."""

    header: Row
    body: list[Row]
    customer: int
    vehicle: int | None
    tour: int | None
    trip: int | None
    stop: int | None

    def note(self) -> str:
        roles = {role: getattr(self, role) for role in ("vehicle", "tour", "trip", "stop")}
        read = [
            f"{shown(self.header.cell(k) or f'column {column_letter(k)}')} as the {role}"
            for role, k in (roles | {"customer": self.customer}).items()
            if k is not None
        ]
        order = "; stops are in the order of the rows" if self.stop is None else ""
        return f"read {', '.join(read)}{order}"


def find_tour_columns(grid: Grid, names: TourNames) -> TourColumns:
    """Raises `InputError` if no column names the day's stores, or none its vehicles."""
    header, body = _split(grid, names)
    width = min(MOST_COLUMNS, max((len(row.cells) for row in body), default=0))
    roles = {k: _role(cell_name(header.cell(k))) for k in range(width)}

    def headed(*wanted: str | None) -> list[int]:
        return [k for k, role in roles.items() if role in wanted]

    def best(finds: Callable[[object], object], *choices: list[int]) -> int | None:
        """Of the first choice of columns that names any, the one that names the most."""
        for columns in choices:
            scores = {k: sum(bool(finds(c)) for c in _distinct(body, k)) for k in columns}
            if any(scores.values()):
                return max(scores, key=scores.__getitem__)
        return None

    customer = best(names.places, headed("customer"), headed(None), headed("stop"))
    if customer is None:
        ids = listed([store.id for store in names.instance.stores[:3]])
        remedy = f"a table of tours has a row for each stop, with its id, such as {ids}"
        raise InputError(Fault(grid.name, "no column names a customer of this day", remedy))
    del roles[customer]
    texts = [k for k in headed(None, "tour") if not _is_numeric(body, k)]
    vehicle = best(names.vehicles, headed("vehicle"), texts)
    vehicle = next(iter(headed("vehicle")), None) if vehicle is None else vehicle
    roles = {k: role for k, role in roles.items() if k != vehicle}
    tour, trip = (next(iter(headed(role)), None) for role in ("tour", "trip"))
    if vehicle is None and (tour is None or names.instance.vehicle_types[1:]):
        fleet = listed([each.name for each in names.instance.vehicle_types[:3]])
        remedy = f"add one with each stop's plate, driver or type, such as {fleet}"
        raise InputError(Fault(grid.name, "no column names a vehicle of this day", remedy))
    stop = next((k for k in headed("stop") if _is_numeric(body, k)), None)
    return TourColumns(header, body, customer, vehicle, tour, trip, stop)


def number_in(cell: object) -> float | None:
    """The number in a cell such as `3`, `3.` or `Trip 3`."""
    match = re.fullmatch(r"\D*?(\d{1,9}(?:[.,]\d{1,9})?)\D*", cell_name(cell)[:40])
    return float(match[1].replace(",", ".")) if match else None


def _split(grid: Grid, names: TourNames) -> tuple[Row, list[Row]]:
    """The header is above the first row that names a store. A table may do without one."""
    top = grid.rows[:TITLE_ROWS]
    scores = [len({*map(_role, map(cell_name, row.filled[:MOST_COLUMNS]))} - {None}) for row in top]
    is_stop = [any(map(names.places, row.filled[:MOST_COLUMNS])) for row in top]
    above = [k for k in range(len(top)) if not any(is_stop[: k + 1]) or scores[k] > 2]
    if not above:
        return Row(0, ()), grid.rows
    at = max(above, key=lambda k: (not is_stop[k], scores[k], len(top[k].filled)))
    return top[at], [row for row in grid.rows[at + 1 :] if row.cells != top[at].cells]


def _role(heading: str) -> str | None:
    words, notions = {*words_of(heading)}, notions_of(heading)
    subject = notions - _NUMBERING
    if subject == {"trips"} or (words & _OF_TRIP and len(subject) == 1):
        return "trip"
    if words & _OF_STOP or subject in ({"stops"}, {"position"}, {"stops", "order"}):
        return "stop"
    if plain(heading) in ("no", "nr", "order", "deliveryorder") or heading == "#":
        return "stop"
    if subject and subject <= {"vehicle", "plate", "driver", "type"}:
        return "vehicle"
    if subject == {"route"}:
        return "tour"
    return "customer" if _names_customer(heading) else None


def _names_customer(heading: str) -> bool:
    notions = notions_of(heading)
    return bool(notions) and notions <= {"customer", *_NUMBERING}


def _distinct(body: list[Row], position: int) -> Iterator[object]:
    return iter({row.cell(position) for row in body} - {None})


def _is_numeric(body: list[Row], position: int) -> bool:
    cells = [cell_name(cell) for cell in _distinct(body, position)]
    return 2 * sum(bool(re.fullmatch(r"#?[\d.,]+", cell)) for cell in cells) > len(cells)
