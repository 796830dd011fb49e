"""The rows of a run sheet that joined a route by what was typed into them, wherever they stand."""

import math
from itertools import pairwise, zip_longest

from instances.formats.tables.run_sheets.sheet_rows import ROUNDING, SheetRow
from instances.problem.model import Instance


def typed_rows(sheet: list[SheetRow]) -> set[SheetRow]:
    """The rows that must be edits: numbered such as 2.5 or 0, or numbered and without a time."""
    has_times = any(row.arrival is not None for row in sheet)
    return {
        row
        for row in sheet
        if row.is_stop
        and row.number is not None
        and (row.number < 1 or row.number % 1 or (has_times and row.arrival is None))
    }


def relabelled_rows(instance: Instance, sheet: list[SheetRow]) -> set[SheetRow]:
    """The rows that were given another route, and still stand where they were exported."""
    found: set[SheetRow] = set()
    for before, after in pairwise(sheet):
        if before.route != after.route and _follows(instance, before, after):
            found |= {before, after}
    found.update(_only_stops(instance, sheet))
    last: dict[str, int] = {}
    for k, row in enumerate(sheet):
        if (at := last.get(row.route)) is not None and skips(sheet[at], row) >= k - at - 1:
            found.update(sheet[at + 1 : k])
        last[row.route] = k
    return {row for row in found if row.is_stop}


def _only_stops(instance: Instance, sheet: list[SheetRow]) -> list[SheetRow]:
    """The rows that were alone on their route, and have another number or route now."""
    led_to = {b for a, b in pairwise(sheet) if skips(a, b) == 0 and _follows(instance, a, b)}
    firsts = [row for row in sheet if row not in led_to and _follows(instance, None, row)]
    starts = {*firsts, None}
    alone = {row for row, below in zip_longest(sheet, sheet[1:]) if {row, below} <= starts}
    routes = [int(row.route) if row.route.isdecimal() else 0 for row in firsts]
    return [
        row
        for k, row in enumerate(firsts)
        if row in alone and (row.number != 1 or _stands_in_a_gap(routes, k))
    ]


def _stands_in_a_gap(routes: list[int], k: int) -> bool:
    """Whether a route's number repeats where another is missing from their rising order."""
    above = routes[k - 1] if k else 0
    end = len(routes) + 1 if routes[k] == above else math.inf
    below = routes[k + 1] if k + 1 < len(routes) else end
    return routes.count(routes[k]) > 1 and above + 1 < below and not above < routes[k] < below


def skips(before: SheetRow, after: SheetRow) -> float:
    """How many numbers are missing between two rows."""
    if before.number is None or after.number is None:
        return 0
    return after.number - before.number - 1


def _follows(instance: Instance, before: SheetRow | None, after: SheetRow) -> bool:
    """Whether one vehicle's times lead from a row, or the depot, to another.

    A rich problem needs no such test, as the rows of its depots stand between the routes.
    """
    rounding = 2 * ROUNDING if instance.clock_times else 1e-6
    return instance.format == 1 and driving_error(instance, before, after) <= rounding


def driving_error(instance: Instance, before: SheetRow | None, after: SheetRow) -> float:
    """The hours between a row's arrival and that of a drive in free flow from the row before."""
    origin = instance.node_of.get(before.id, instance.depot_nodes.get(before.id)) if before else 0
    target = instance.node_of.get(after.id)
    if origin is None or target is None or after.arrival is None:
        return math.inf
    leaves = instance.depot.opens
    if before and before.id in instance.depot_nodes:
        leaves = before.departs or 0
    elif before:
        store = instance.stores[origin - 1]
        leaves = max(before.arrival or 0, store.ready) + store.service
    errors = (
        abs(leaves + instance.hours(vehicle, origin, target) - after.arrival)
        for vehicle in instance.vehicle_types
        if not before or vehicle.name in (before.vehicle_type, after.vehicle_type)
    )
    return min(errors, default=math.inf)


def rows_apart(rows: list[SheetRow], place: dict[SheetRow, int]) -> list[SheetRow]:
    """Those of a route's rows that stand outside its own block of the sheet."""
    starts = [k for k, row in enumerate(rows) if row.action == "leave"]
    starts = starts or [k for k, row in enumerate(rows) if row.number == 1] or [*range(len(rows))]
    home, *others = sorted({_block(rows, k, place) for k in starts}, key=len, reverse=True)
    if others and len(others[0]) == len(home):
        return []  # nothing tells which is its own
    return [row for k, row in enumerate(rows) if k not in home and row.is_stop]


def _block(rows: list[SheetRow], start: int, place: dict[SheetRow, int]) -> range:
    """The block of a route's rows around `start`. Other rows may fill its missing numbers."""

    def is_joined(k: int) -> bool:
        between = place[rows[k + 1]] - place[rows[k]] - 1
        return between == 0 or between == skips(rows[k], rows[k + 1])

    first = last = start
    while first > 0 and is_joined(first - 1):
        first -= 1
    while last + 1 < len(rows) and is_joined(last):
        last += 1
    return range(first, last + 1)


def with_newcomers(order: list[SheetRow], newcomers: list[SheetRow]) -> list[SheetRow]:
    """Insert each added stop after the highest number below its own, or else at the end."""
    order = list(order)
    # Backwards, as of two with one number the later pushes the other back.
    for row in sorted((row for row in newcomers[::-1] if row.number is not None), key=_rank):
        below = [(_rank(other), k) for k, other in enumerate(order) if _rank(other) < _rank(row)]
        order.insert(max(below)[1] + 1 if below else 0, row)
    return order + [row for row in newcomers if row.number is None]


def _rank(row: SheetRow) -> float:
    return math.inf if row.number is None else row.number
