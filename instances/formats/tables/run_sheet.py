"""A plan from a run sheet, after a dispatcher has moved its rows or renumbered its stops."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import pairwise

from instances.errors import listed, refuse, shown
from instances.formats.tables.grid import Grid
from instances.formats.tables.sheet_rows import Entry, read_entries
from instances.formats.tables.sheet_trips import day_faults, day_route
from instances.problem.model import Instance
from instances.problem.plan import Plan, Route


def read_run_sheet(grid: Grid, instance: Instance) -> Plan:
    """Routes come in the order in which they first appear."""
    entries = read_entries(grid, instance)
    sheet = [entry for entry in entries if entry.route]
    routes: dict[str, list[Entry]] = {}
    for entry in sheet:
        routes.setdefault(entry.route, []).append(entry)
    stops = sorted(stop for rows in routes.values() for stop in _stops(rows))
    resorted = _is_resorted(stops, routes=len(routes))
    driven = {name: rows for name, rows in routes.items() if _serves_a_store(rows)}
    faults = [
        f"{grid.name}, route {shown(name)} (rows {listed([entry.row for entry in rows])}): {fault}"
        for name, rows in driven.items()
        for fault in _route_faults(instance, rows, sheet, resorted)
    ]
    if instance.format > 1 and not resorted:
        faults += [f"{grid.name}, {fault}" for fault in _dropped_in(entries, sheet)]
    refuse(faults)
    return Plan(tuple(_route(instance, rows, resorted) for rows in driven.values()))


def _serves_a_store(rows: list[Entry]) -> bool:
    return any(entry.action == "deliver" for entry in rows)


def _ends(rows: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """The rows that open and that close the route, wherever they stand."""
    opening = [entry for entry in rows if entry.action == "leave"][:1]
    return opening, [entry for entry in rows if entry.action == "end"]


def _stops(rows: list[Entry]) -> list[Entry]:
    """The rows whose order matters."""
    opening, closing = _ends(rows)
    return [entry for entry in rows if entry not in opening + closing]


def _arranged(rows: list[Entry], resorted: bool) -> list[Entry]:
    opening, closing = _ends(rows)
    return [*opening, *(_in_order(_stops(rows), resorted) or ()), *closing]


def _route(instance: Instance, rows: list[Entry], resorted: bool) -> Route:
    vehicle_type, arranged = _types(rows)[0], _arranged(rows, resorted)
    if instance.format > 1:
        return day_route(instance, vehicle_type, arranged)
    return Route(vehicle_type, tuple(stop.id for stop in arranged))


def _dropped_in(entries: list[Entry], routed: list[Entry]) -> Iterator[str]:
    """A skipped store that was moved into a route would otherwise stay skipped."""
    for entry in entries:
        at = bisect(routed, (entry.row,))
        if not entry.route and 0 < at < len(routed) and routed[at - 1].route == routed[at].route:
            yield f"row {entry.row}: route is missing; say which one this is on, or delete the row"


def _is_resorted(stops: list[Entry], routes: int) -> bool:
    """Whether the whole sheet was sorted by something else, so that its order says nothing."""
    changes = sum(a.route != b.route for a, b in pairwise(stops))
    in_sequence = sum(
        a.route == b.route and a.number is not None and b.number == a.number + 1
        for a, b in pairwise(stops)
    )
    return changes > routes + 1 and in_sequence < changes


def _types(route: list[Entry]) -> list[str]:
    return list(dict.fromkeys(stop.vehicle_type for stop in route if stop.vehicle_type))


def _route_faults(
    instance: Instance, rows: list[Entry], sheet: list[Entry], resorted: bool
) -> Iterator[str]:
    route = _stops(rows)
    if len(types := _types(rows)) != 1:
        yield f"vehicle_type is {listed(types) or 'missing'}; give one type for the whole route"
    numbers = [stop.number for stop in route]
    if _in_order(route, resorted) is None:
        yield (
            f"the stop numbers ({listed(numbers)}) and the order of the rows disagree; number the"
            " stops 1, 2, 3 and sort the rows by them, or clear the numbers"
        )
    elif not resorted and _has_strayed(rows, sheet):
        yield "a row stands among those of another route; change its route, or move it back"
    elif instance.format > 1 and len(types) == 1:
        as_exported = _is_untouched(route) and _in_order(route, resorted) == _by_number(route)
        yield from day_faults(instance, types[0], _arranged(rows, resorted), as_exported)


def _has_strayed(rows: list[Entry], sheet: list[Entry]) -> bool:
    """Whether a row was moved away with nothing else changed, perhaps to join another route."""
    first, last = (bisect(sheet, (stop.row,)) for stop in (rows[0], rows[-1]))
    if last - first < len(rows) or not _is_untouched(_stops(rows)):
        return False
    return any(row.route != rows[0].route and not _is_inserted(row) for row in sheet[first:last])


def _is_untouched(route: list[Entry]) -> bool:
    """Whether the numbers and the times are still those of an exported route."""
    is_complete = {stop.number for stop in route} == set(range(1, len(route) + 1))
    return is_complete and _ascend([stop.arrival for stop in _by_number(route)])


def _by_number(route: list[Entry]) -> list[Entry]:
    return sorted(route, key=lambda stop: stop.number or 0)


def _in_order(route: list[Entry], resorted: bool) -> list[Entry] | None:
    """The stops in the order that was meant, or None if nothing tells it.

    Where rows and numbers disagree, one of them was edited. The exported arrival times still
    follow the other.
    """
    numbers = [stop.number for stop in route]
    if not resorted and _ascend([number for number in numbers if number is not None]):
        return route
    distinct = None not in numbers and len(set(numbers)) == len(numbers)
    by_number = _by_number(route) if distinct else None
    if resorted:
        return by_number
    whole = [stop.number for stop in route if not _is_inserted(stop)]
    if distinct and _ascend(whole):
        return by_number
    rows_kept = _ascend([stop.arrival for stop in route])
    numbers_kept = by_number is not None and _ascend([stop.arrival for stop in by_number])
    if rows_kept != numbers_kept:
        return by_number if rows_kept else route
    # Repeated numbers beside shuffled times are left over from rows moved between routes.
    has_times = all(stop.arrival is not None for stop in route)
    return route if has_times and not distinct else None


def _is_inserted(stop: Entry) -> bool:
    """Only an edit brings in a number such as 2.5, as when a stop comes from another route."""
    return stop.number is not None and not stop.number.is_integer()


def _ascend(values: Sequence[float | None]) -> bool:
    known = [value for value in values if value is not None]
    return len(known) == len(values) and known == sorted(known)
