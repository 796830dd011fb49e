"""The rows of a run sheet that were moved among another route's rows, with no cell changed."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from instances.formats.tables.run_sheets.added_stops import driving_error, skips, typed_rows
from instances.formats.tables.run_sheets.sheet_rows import SheetRow
from instances.problem.model import Instance

_STEP = 1e-4
"""Between the numbers of stops that are put after the same row."""


def hosts_by_depots(rows: list[SheetRow]) -> dict[SheetRow, str] | None:
    """The route between whose `leave` and `end` each row stands. None without such rows."""
    marks = [k for k, row in enumerate(rows) if not row.is_stop]
    if not marks:
        return None
    starts, ends = marks[::2], marks[1::2]
    expected = [(rows[k].route, "leave") for k in ends]
    if [(rows[k].route, rows[k].action) for k in starts] != expected:
        return {}  # the sheet was sorted by some column
    spans = zip(starts, ends, strict=True)
    return {row: rows[start].route for start, end in spans for row in rows[start + 1 : end]}


def hosts_by_numbers(rows: list[SheetRow], is_shuffled: bool) -> dict[SheetRow, str]:
    """The route among whose rows each row stands, if the fewest rows have left their places.

    Several sets of rows may be equally few. A row has a host only if the two extremes agree.
    None has one if the sheet was sorted: by time, by id, or so that it `is_shuffled` throughout.
    """
    numbered = [row for row in rows if row.route.isdecimal() and row.number is not None]
    keys = [(int(row.route), row.number or 0) for row in numbered]
    late = {numbered[k] for k in _longest_rise(keys)}
    arrivals, ids = [row.arrival or 0 for row in numbered], [row.id for row in numbered]
    if _is_sorted(arrivals) or _is_sorted(ids) or (is_shuffled and len(late) < 0.75 * len(keys)):
        return {}
    early = {numbered[-1 - k] for k in _longest_rise([(-a, -b) for a, b in reversed(keys)])}
    return dict(_hosts_among(rows, late).items() & _hosts_among(rows, early).items())


def _is_sorted(values: list[Any]) -> bool:
    return sorted(values) in (values, values[::-1])


def _longest_rise(keys: list[tuple[int, float]]) -> list[int]:
    """The positions of a longest increasing subsequence, by patience sorting."""
    tops: list[int] = []
    before: list[int | None] = []
    for k, key in enumerate(keys):
        pile = bisect_left(tops, key, key=keys.__getitem__)
        before.append(tops[pile - 1] if pile else None)
        tops[pile : pile + 1] = [k]
    rise = tops[-1:]
    while rise and (previous := before[rise[-1]]) is not None:
        rise.append(previous)
    return rise


def _hosts_among(rows: list[SheetRow], unmoved: set[SheetRow]) -> dict[SheetRow, str]:
    """Between two routes a row could be on either. Above or below all, it is on the nearest."""
    marks = [k for k, row in enumerate(rows) if row in unmoved]
    hosts = {
        row: rows[above].route
        for above, below in pairwise(marks)
        if rows[above].route == rows[below].route
        for row in rows[above + 1 : below]
    }
    in_place = {row.route for row in unmoved}  # any other route was moved whole
    for edge, k in [(rows[: marks[0]], marks[0]), (rows[marks[-1] :], marks[-1])] if marks else ():
        hosts |= {row: rows[k].route for row in edge if row.route in in_place}
    return hosts


def with_moves(
    instance: Instance, rows: list[SheetRow], hosts: dict[SheetRow, str]
) -> list[SheetRow]:
    """Each moved store gets its host's route and a number in between, as if these were typed."""
    moves, taken = _Moves(instance, rows, hosts), []
    last: dict[str, float] = {}
    for row in rows:
        if (host := hosts.get(row, row.route)) != row.route and moves.is_moved(row, host):
            number = last.get(host, 0) + _STEP
            row = row._replace(route=host, vehicle_type="", number=number, trip=None)
            last[host] = number
        elif host == row.route and row.number is not None:
            last[host] = row.number
        taken.append(row)
    return taken


class _Moves:
    """Tells a row that was moved from one that stayed, and had another route typed into it."""

    def __init__(
        self, instance: Instance, rows: list[SheetRow], hosts: dict[SheetRow, str]
    ) -> None:
        self._instance, self._rows, self._hosts = instance, rows, hosts
        self._typed = typed_rows([row for row in rows if row.route])
        self._numbers = Counter((row.route, row.number) for row in rows)

    def is_moved(self, row: SheetRow, host: str) -> bool:
        hosting = [r for r in self._rows if r.route == host == self._hosts.get(r, host)]
        if row.action != "deliver" or not any(each.number is not None for each in hosting):
            return False
        if not row.route:
            return True
        if row.number is None or row in self._typed or self._numbers[row.route, row.number] > 1:
            return False
        own = [other for other in self._rows if other.route == row.route and other != row]
        if own and all(other.vehicle_type != row.vehicle_type for other in own):
            return False
        at = bisect_left(hosting, row)
        if 0 < at < len(hosting) and skips(hosting[at - 1], hosting[at]) <= 0:
            return True  # none of the host's rows was exported here
        named = sorted([*own, row], key=lambda each: each.number or 0)
        as_named, as_placed = self._errors(row, named), self._errors(row, sorted([*hosting, row]))
        return sum(a - b for a, b in zip(as_named, as_placed, strict=False)) < 0

    def _errors(self, row: SheetRow, route: Sequence[SheetRow]) -> list[float]:
        """By how many hours its arrival and the next are off, if it was exported on this route."""
        calls = [each for each in route if each.id]
        at = calls.index(row)
        legs = [(calls[at - 1] if at else None, row)]
        legs += [(row, after) for after in calls[at + 1 : at + 2] if after.action == "deliver"]
        return [driving_error(self._instance, *leg) for leg in legs]
