"""A plan from a run sheet, after a dispatcher has moved its rows or renumbered its stops."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import pairwise

from instances.errors import listed, refuse, shown
from instances.formats.past_record import times_in_order
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.run_sheets.added_stops import (
    relabelled_rows,
    rows_apart,
    typed_rows,
    with_newcomers,
)
from instances.formats.tables.run_sheets.moved_rows import (
    hosts_by_depots,
    hosts_by_numbers,
    with_moves,
)
from instances.formats.tables.run_sheets.sheet_past import read_past
from instances.formats.tables.run_sheets.sheet_rows import SheetRow, read_entries, sheet_table
from instances.formats.tables.run_sheets.sheet_trips import day_faults, day_route
from instances.problem.model import Instance
from instances.problem.past import Underway
from instances.problem.plan import Plan, Route


def read_run_sheet(grid: Grid, instance: Instance) -> Plan:
    """The plan in a run sheet. Routes keep their numbers, and those with names come last."""
    table = sheet_table(grid, instance)
    underway, times = read_past(table)
    entries = _with_moved_rows(instance, read_entries(table, instance))
    sheet = _RunSheet(instance, [entry for entry in entries if entry.route])
    driven = [
        _RouteRows(sheet, rows)
        for rows in sheet.routes.values()
        if any(row.action == "deliver" for row in rows)
    ]
    faults = [fault for rows in driven for fault in rows.faults()]
    faults += [*_dropped_in(entries, sheet), *_added_twice(sheet.rows)]
    refuse(f"{grid.name}, {fault}" for fault in faults)
    routes = [rows.route(underway) for rows in driven]
    routes.sort(key=lambda route: (route.number is None, route.number or 0))
    left_out = {e.id: e.left_out for e in entries if e.left_out and not e.route}
    return Plan(tuple(routes), underway, times_in_order(routes, times), left_out)


def _with_moved_rows(instance: Instance, entries: list[SheetRow]) -> list[SheetRow]:
    hosts = hosts_by_depots(entries)
    if hosts is None:
        is_resorted = _RunSheet(instance, [entry for entry in entries if entry.route]).is_resorted
        hosts = hosts_by_numbers(entries, is_resorted)
    return with_moves(instance, entries, hosts)


class _RunSheet:
    """The rows that are on a route, and what the sheet as a whole shows of their edits."""

    def __init__(self, instance: Instance, rows: list[SheetRow]) -> None:
        self.instance, self.rows = instance, rows
        self.place = {row: k for k, row in enumerate(rows)}
        self.routes: dict[str, list[SheetRow]] = {}
        for row in rows:
            self.routes.setdefault(row.route, []).append(row)
        self.typed, self.relabelled = typed_rows(rows), relabelled_rows(instance, rows)
        stops = [row for row in rows if row.is_stop and row not in self.typed]
        self.is_resorted = _is_resorted(stops, routes=len(self.routes))


class _RouteRows:
    """One route's rows. Its own stops are ordered by row or number, added ones by number."""

    def __init__(self, sheet: _RunSheet, rows: list[SheetRow]) -> None:
        self._sheet, self._rows = sheet, rows
        self._apart = set() if sheet.is_resorted else set(rows_apart(rows, sheet.place))
        self._opening = [row for row in rows if row.action == "leave"][:1]
        self._closing = [row for row in rows if row.action == "end"]
        self._stops = [row for row in rows if row not in self._opening + self._closing]
        self._newcomers = [row for row in self._stops if self._is_newcomer(row)]
        own = [row for row in self._stops if row not in self._newcomers]
        self._order = _in_order(own, sheet.is_resorted)

    def route(self, underway: Underway | None) -> Route:
        instance, (vehicle_type,), label = self._sheet.instance, self._types(), self._rows[0].route
        number, rows = (int(label) or None) if label.isdecimal() else None, self._arranged()
        if instance.format == 1:
            return Route(vehicle_type, tuple(row.id for row in rows), number=number)
        vehicle = Route(vehicle_type, (), number=number)
        return day_route(instance, vehicle, rows, underway, is_changed=bool(self._newcomers))

    def faults(self) -> Iterator[str]:
        rows = listed([row.row for row in self._rows])
        where = f"route {shown(self._rows[0].route)} (row{'s' if self._rows[1:] else ''} {rows})"
        return (f"{where}: {fault}" for fault in self._faults())

    def _faults(self) -> Iterator[str]:
        sheet, types, stops = self._sheet, self._types(), self._stops
        if len(types) != 1:
            given = " and ".join(f"{shown(name)} in row {row}" for name, row in types.items())
            yield f"vehicle_type is {given or 'missing'}; give one type for the whole route"
        if self._order is None:
            row = next(
                (b for a, b in pairwise(stops) if not _ascend([a.number, b.number])), stops[0]
            )
            yield (
                f"the stop numbers ({listed([stop.number for stop in stops])}) and the order of the"
                f" rows disagree at row {row.row}; number the stops 1, 2, 3 and sort the rows by"
                " them, or clear the numbers"
            )
        elif strays := self._strays():
            yield (
                f"row {strays[0].row} stands apart from its route, and not clearly among those of"
                " another route; type the route that it is on, or move it back"
            )
        elif sheet.instance.format > 1 and len(types) == 1:
            as_exported = _is_untouched(stops) and self._order == _by_number(stops)
            yield from day_faults(sheet.instance, next(iter(types)), self._arranged(), as_exported)

    def _is_newcomer(self, row: SheetRow) -> bool:
        sheet = self._sheet
        return row in sheet.typed or row in sheet.relabelled or row in self._apart

    def _arranged(self) -> list[SheetRow]:
        stops = with_newcomers(self._order or [], self._newcomers)
        return [*self._opening, *stops, *self._closing]

    def _types(self) -> dict[str, int]:
        """The route's vehicle types, with their first rows. An added stop may show its old one."""
        sheet, rows = self._sheet, [row for row in self._rows if row.vehicle_type]
        numbered = [row for row in rows if row not in sheet.typed]
        at_home = [row for row in numbered if row not in self._apart]
        own = [row for row in at_home if row not in sheet.relabelled]
        types: dict[str, int] = {}
        for row in own or at_home or numbered or rows:
            types.setdefault(row.vehicle_type, row.row)
        only, *others = sheet.instance.vehicle_types
        return types if types or others else {only.name: self._rows[0].row}

    def _strays(self) -> list[SheetRow]:
        """Rows that were moved away with nothing else changed, perhaps to join another route."""
        strays = self._apart - self._sheet.relabelled
        is_whole = _is_untouched(self._stops) and len({r.vehicle_type for r in self._stops}) == 1
        return sorted(strays) if is_whole and not self._sheet.relabelled & {*self._stops} else []


def _dropped_in(entries: list[SheetRow], sheet: _RunSheet) -> Iterator[str]:
    """Faults for skipped stores that were moved into a route, but not given its number."""
    routed = sheet.rows
    for entry in entries if sheet.instance.format > 1 and not sheet.is_resorted else ():
        at = bisect(routed, (entry.row,))
        if entry.route or not 0 < at < len(routed) or routed[at - 1].action == "end":
            continue
        if routed[at - 1].route == routed[at].route:
            yield f"row {entry.row}: route is missing; say which one this is on, or delete the row"


def _added_twice(rows: list[SheetRow]) -> Iterator[str]:
    """Faults for added stops that keep their old row too. A start would lose the new visit."""
    stores = [row for row in rows if row.action == "deliver"]
    exported = {row.id: row for row in stores if row.arrival is not None}
    for row in stores:
        if row.arrival is None and (old := exported.get(row.id)):
            yield f"row {row.row}: {shown(row.id)} is in row {old.row} too; delete one of the two"


def _is_resorted(stops: list[SheetRow], routes: int) -> bool:
    """Whether the whole sheet was sorted by something else, so that its order says nothing."""
    changes = sum(a.route != b.route for a, b in pairwise(stops))
    in_sequence = sum(
        a.route == b.route and a.number is not None and b.number == a.number + 1
        for a, b in pairwise(stops)
    )
    return changes > routes + 1 and in_sequence < changes


def _is_untouched(route: list[SheetRow]) -> bool:
    """Whether the numbers and the times are still those of an exported route."""
    is_complete = {stop.number for stop in route} == set(range(1, len(route) + 1))
    return is_complete and _ascend([stop.arrival for stop in _by_number(route)])


def _by_number(route: list[SheetRow]) -> list[SheetRow]:
    return sorted(route, key=lambda stop: stop.number or 0)


def _in_order(route: list[SheetRow], resorted: bool) -> list[SheetRow] | None:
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
