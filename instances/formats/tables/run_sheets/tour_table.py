"""A plan from a planner's own table of vehicle, stop and customer.

The table is taken as it stands. Broken rules and unknown or repeated names are for `price` to list.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby, pairwise
from typing import NamedTuple

from instances import limits
from instances.errors import InputError, listed, refuse, shown
from instances.fields.records import VehicleType
from instances.formats.source import Source
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.cells.workbooks.book import Workbook
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.run_sheets.run_sheet import read_run_sheet
from instances.formats.tables.run_sheets.sheet_rows import DAY_COLUMNS
from instances.formats.tables.run_sheets.tour_columns import (
    TourColumns,
    TourNames,
    find_tour_columns,
    number_in,
)
from instances.formats.tables.vocabulary import synonyms
from instances.problem.model import Instance
from instances.problem.plan import Plan, Route

_OF_RUN_SHEETS = {"action", "arrival", "departs", "planned"}


class _Call(NamedTuple):
    """One row of the table."""

    vehicle: str
    tour: str
    trip: str
    stop: float | None
    ids: tuple[str, ...]


_Trips = list[list[_Call]]


def read_plan_table(source: Source, grid: Grid, instance: Instance) -> Plan:
    """A run sheet, or else a table of tours. In a workbook, that may be on any visible sheet."""
    table = HeadedTable.find(grid, DAY_COLUMNS)
    has_routes = {"route", "id"} <= table.positions.keys()
    if has_routes and _is_run_sheet(table, instance):
        return read_run_sheet(grid, instance)
    try:
        return read_tours(grid, instance)
    except InputError:
        if has_routes:
            return read_run_sheet(grid, instance)
        if source.is_workbook:
            book = Workbook(source)
            for sheet in [name for name, is_hidden in book.is_hidden.items() if not is_hidden]:
                with suppress(InputError):
                    return read_tours(book.grid(sheet, limits.ROWS), instance)
        raise


def _is_run_sheet(table: HeadedTable, instance: Instance) -> bool:
    """Whether it has our own headings, or times beside the names of types."""
    if "vehicle_type" not in table.positions:
        is_typed = not instance.vehicle_types[1:]
        if is_typed and (table.heading("route"), table.heading("id")) == ("route", "id"):
            return True
    elif table.heading("vehicle_type") == "vehicle_type":
        return True
    else:
        is_typed = any(map(Names(instance.kind_of).find, table.cells("vehicle_type")))
    return is_typed and bool(_OF_RUN_SHEETS & table.positions.keys())


def read_tours(grid: Grid, instance: Instance) -> Plan:
    """The tours, with `notes` on how they were read."""
    names = TourNames(instance)
    columns = find_tour_columns(grid, names)
    refuse(grid.width_faults(columns.header, columns.body) if columns.header.filled else ())
    notes = [columns.note()]
    by_vehicle: dict[str, list[_Call]] = {}
    for call in _calls(columns, names, notes):
        by_vehicle.setdefault(synonyms.plain(call.vehicle), []).append(call)
    days = [day for calls in by_vehicle.values() for day in _days(calls, names)]
    routes = list(_routes(days, names, notes))
    return Plan(tuple(routes), notes=tuple(f"{grid.name}: {note}" for note in notes))


def _calls(columns: TourColumns, names: TourNames, notes: list[str]) -> Iterator[_Call]:
    """Where a tour is named only once, above its stops, the name holds for the rows below."""
    keys, above, unassigned = (columns.vehicle, columns.tour, columns.trip), ["", "", ""], []
    cells = [[cell_name(row.cell(k)) for k in keys] for row in columns.body]
    is_block = [not any(a[k] == b[k] != "" for a, b in pairwise(cells)) for k in range(3)]
    is_block[0] |= all(a[0] or not a[1] for a in cells) and columns.tour is not None and is_block[1]
    for row, own in zip(columns.body, cells, strict=True):
        above[1:] = ["", ""] if own[0] and own[0] != above[0] else above[1:]
        above = [own[k] or (above[k] if is_block[k] else "") for k in range(3)]
        if not (customer := cell_name(row.cell(columns.customer))):
            continue
        if not above[0 if columns.vehicle is not None else 1]:
            unassigned.append(row.number)
            continue
        ids = tuple(names.places(row.cell(columns.customer)) or [customer])
        yield _Call(above[0], above[1], above[2], number_in(row.cell(columns.stop)), ids)
    if unassigned:
        notes.append(f"these rows name no vehicle, and are on no tour: {listed(unassigned)}")


def _days(calls: list[_Call], names: TourNames) -> list[_Trips]:
    """The days of the vehicles that go by one name. A single vehicle drives its tours in turn."""
    tours = []
    for tour in _grouped(calls, "tour"):
        trips = _grouped(tour, "trip")
        tours += [[run] for run in _runs(tour)] if len(trips) == 1 else [[*map(_ordered, trips)]]
    fleet = names.vehicles(calls[0].vehicle)
    is_one = len(fleet) == 1 and fleet[0].count in (0, 1)
    return [[trip for tour in tours for trip in tour]] if is_one else tours


def _grouped(calls: list[_Call], key: str) -> list[list[_Call]]:
    """By the numbers in their names, if all have one, and else as they first appear."""
    groups: dict[str, list[_Call]] = {}
    for call in calls:
        groups.setdefault(getattr(call, key), []).append(call)
    is_numbered = None not in map(number_in, groups)
    return [
        groups[name] for name in sorted(groups, key=lambda n: (is_numbered and number_in(n)) or 0)
    ]


def _runs(calls: list[_Call]) -> list[list[_Call]]:
    """Where the stop numbers begin anew each time that they fall, another tour begins."""
    numbers = [call.stop for call in calls if call.stop is not None]
    falls = [k for k, (a, b) in enumerate(pairwise(numbers), start=1) if b < a]
    if len(numbers) < len(calls) or any(numbers[k] != numbers[0] for k in falls):
        return [_ordered(calls)]
    return [calls[a:b] for a, b in pairwise([0, *falls, len(calls)])]


def _ordered(calls: list[_Call]) -> list[_Call]:
    """By stop number. A row without one stays behind the row above it."""
    ranks = [0.0]
    for call in calls:
        ranks.append(ranks[-1] if call.stop is None else call.stop)
    return [calls[k] for k in sorted(range(len(calls)), key=lambda k: ranks[k + 1])]


def _routes(days: list[_Trips], names: TourNames, notes: list[str]) -> Iterator[Route]:
    instance, fleets = names.instance, [names.vehicles(day[0][0].vehicle) for day in days]
    used = Counter(fleet[0].name for fleet in fleets if len(fleet) == 1)
    for day, fleet in zip(days, fleets, strict=True):
        first, trips = day[0][0], [ids for calls in day for ids in _trips(calls, instance)]
        vehicle = _free(fleet, used) if fleet[1:] else next(iter(fleet), None)
        if vehicle is None and not instance.vehicle_types[1:]:
            vehicle = instance.vehicle_types[0]
        name = vehicle.name if vehicle else first.vehicle
        if trips[1:] and not instance.rules:
            notes.append(
                f"{shown(first.vehicle or first.tour)} makes {len(trips)} trips, which count as so"
                " many vehicles; allow reloads with max_trips"
            )
            yield from (Route(name, tuple(ids)) for ids in trips)
        elif trips:
            depot = instance.nodes[instance.home_of(vehicle) if vehicle else 0].id
            stops = [id for ids in trips for id in (depot, *ids)][1:]
            number = int(first.tour) if first.tour.isdecimal() and len(first.tour) < 9 else None
            yield Route(name, tuple(stops), number=number or None)


def _trips(calls: Iterable[_Call], instance: Instance) -> Iterator[list[str]]:
    """A depot's row divides trips. Rows that repeat a stop, as lines of an order do, are one."""
    ids = (id for (each, _), _ in groupby((call.ids, call.stop) for call in calls) for id in each)
    parts = groupby(ids, instance.depot_nodes.__contains__)
    return (list(part) for is_depot, part in parts if not is_depot)


def _free(fleet: list[VehicleType], used: Counter[str]) -> VehicleType:
    """The first of these types that has a vehicle left, which is then taken."""
    vehicle = next((v for v in fleet if v.count is None or used[v.name] < v.count), fleet[0])
    used[vehicle.name] += 1
    return vehicle
