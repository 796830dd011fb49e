"""A plan from a run sheet, after a dispatcher has moved its rows or renumbered its stops."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from instances.checking.notation import Notation
from instances.errors import InputError, listed, refuse, shown
from instances.fields import Field
from instances.formats.tables import headings
from instances.formats.tables.grid import Grid, Row
from instances.formats.tables.names import Names, cell_name
from instances.formats.tables.table import Table
from instances.problem.model import Instance
from instances.problem.plan import Plan, Route

_NUMBER = Field("The place of a stop in its route", name="stop", most=999)
_ARRIVAL = Field("When the exported plan got there", "time", name="arrival", most=999)


class _Stop(NamedTuple):
    row: int
    route: str
    vehicle_type: str
    id: str
    number: float | None
    arrival: float | None


def read_run_sheet(grid: Grid, instance: Instance) -> Plan:
    """Routes come in the order in which they first appear."""
    table = Table.find(grid, headings.STOPS)
    table.check(["route", "vehicle_type", "id"])
    refuse(grid.width_faults(table.header, table.body))
    stops = _stops(table, instance)
    routes: dict[str, list[_Stop]] = {}
    for stop in stops:
        routes.setdefault(stop.route, []).append(stop)
    resorted = _is_resorted(stops, routes=len(routes))
    refuse(
        f"{grid.name}, route {shown(name)} (rows {listed([stop.row for stop in route])}): {fault}"
        for name, route in routes.items()
        for fault in _route_faults(route, stops, resorted)
    )
    return Plan(
        tuple(
            Route(_types(route)[0], tuple(stop.id for stop in _in_order(route, resorted) or ()))
            for route in routes.values()
        )
    )


def _stops(table: Table, instance: Instance) -> list[_Stop]:
    ids, types = Names(node.id for node in instance.nodes), Names(instance.kind_of)
    stops, faults = [], []
    for row in table.body:
        store, route = table.cell(row, "id"), cell_name(table.cell(row, "route"))
        if store is None or ids.find(store) == instance.depot.id:
            continue
        number, vehicle = _number(table, row, _NUMBER), table.cell(row, "vehicle_type")
        if number is None and (raw := table.cell(row, "stop")) is not None:
            faults.append(f"{table.grid.where(row)}: stop is {shown(raw)}; it must be a number")
        if not route and (number is not None or vehicle is not None):
            faults.append(f"{table.grid.where(row)}: route is missing; say which one this is on")
        if route:
            names = (types.find(vehicle) or cell_name(vehicle), ids.find(store) or cell_name(store))
            stops.append(_Stop(row.number, route, *names, number, _number(table, row, _ARRIVAL)))
    if faults:
        raise InputError(*faults)
    return stops


def _number(table: Table, row: Row, spec: Field) -> float | None:
    value = Notation().read(spec, table.cell(row, spec.name))
    return value if isinstance(value, float) else None


def _is_resorted(stops: list[_Stop], routes: int) -> bool:
    """Whether the whole sheet was sorted by something else, so that its order says nothing."""
    changes = sum(a.route != b.route for a, b in pairwise(stops))
    in_sequence = sum(
        a.route == b.route and a.number is not None and b.number == a.number + 1
        for a, b in pairwise(stops)
    )
    return changes > routes + 1 and in_sequence < changes


def _types(route: list[_Stop]) -> list[str]:
    return list(dict.fromkeys(stop.vehicle_type for stop in route if stop.vehicle_type))


def _route_faults(route: list[_Stop], sheet: list[_Stop], resorted: bool) -> Iterator[str]:
    if len(types := _types(route)) != 1:
        yield f"vehicle_type is {listed(types) or 'missing'}; give one type for the whole route"
    numbers = [stop.number for stop in route]
    if _in_order(route, resorted) is None:
        yield (
            f"the stop numbers ({listed(numbers)}) and the order of the rows disagree; number the"
            " stops 1, 2, 3 and sort the rows by them, or clear the numbers"
        )
    elif not resorted and _has_strayed(route, sheet):
        yield "a row stands among those of another route; change its route, or move it back"


def _has_strayed(route: list[_Stop], sheet: list[_Stop]) -> bool:
    """Whether a row was moved away with nothing else changed, perhaps to join another route."""
    first, last = (bisect(sheet, (stop.row,)) for stop in (route[0], route[-1]))
    untouched = {stop.number for stop in route} == set(range(1, len(route) + 1))
    exported = _ascend([s.arrival for s in sorted(route, key=lambda s: s.number or 0)])
    return last - first >= len(route) and untouched and exported


def _in_order(route: list[_Stop], resorted: bool) -> list[_Stop] | None:
    """The stops in the order that was meant, or None if nothing tells it.

    Where rows and numbers disagree, one of them was edited. The exported arrival times still
    follow the other.
    """
    numbers = [stop.number for stop in route]
    if not resorted and _ascend([number for number in numbers if number is not None]):
        return route
    distinct = None not in numbers and len(set(numbers)) == len(numbers)
    by_number = sorted(route, key=lambda stop: stop.number or 0) if distinct else None
    if resorted:
        return by_number
    rows_kept = _ascend([stop.arrival for stop in route])
    numbers_kept = by_number is not None and _ascend([stop.arrival for stop in by_number])
    if rows_kept != numbers_kept:
        return by_number if rows_kept else route
    # Repeated numbers beside shuffled times are left over from rows moved between routes.
    has_times = all(stop.arrival is not None for stop in route)
    return route if has_times and not distinct else None


def _ascend(values: Sequence[float | None]) -> bool:
    known = [value for value in values if value is not None]
    return len(known) == len(values) and known == sorted(known)
