"""What each row of a run sheet says: a store or, in a rich problem, a depot or the break."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from unicodedata import normalize

from instances.checking.draft import Unreadable
from instances.checking.notation import TIME_UNITS, Notation
from instances.errors import nearest, refuse, shown
from instances.fields import Field
from instances.formats.tables.cells.cell_grid import Grid, Row, is_broken
from instances.formats.tables.cells.id_matching import Names, cell_name
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary import synonyms
from instances.problem.model import Instance

ROUNDING = 0.5 / 60 + 1e-6  # hours; a sheet shows whole minutes

_NUMBER = Field("The place of a stop in its route", name="stop", most=999)
_TRIP = Field("The trip that the exported plan had it on", name="trip", most=999)
_ARRIVAL = Field("When the exported plan got there", "time", name="arrival", most=999)
_PLANNED = Field("The exported departure, unrounded", "time", name="planned", most=999)
_DEPARTS = Field("When the trip leaves", "time", name="departs", most=999)
_PLAIN: synonyms.Vocabulary = {**synonyms.STOPS, "action": "", "reason": ""}
DAY_COLUMNS: synonyms.Vocabulary = {
    **_PLAIN,
    **dict.fromkeys(("trip", "planned"), ""),
    "departs": "departure departure_time depart leaves",
}
_ROUTE_NUMBER = re.compile(r"(?i)^(?:route\s*)?0*(\d+)(?:[.,]0+)?$")
_ACTIONS = ("leave", "deliver", "pickup", "break", "reload", "end", "skip")


class SheetRow(NamedTuple):
    """One row. A store that is on no route has no `route`."""

    row: int
    route: str
    vehicle_type: str
    id: str
    number: float | None
    arrival: float | None
    action: str = "deliver"
    trip: float | None = None
    departs: float | None = None
    planned: float | None = None
    left_out: str = ""
    """The reason, if its action is `skip`."""

    @property
    def is_stop(self) -> bool:
        """Whether the row has a place in the route's order, unlike those of its start and end."""
        return self.action not in ("leave", "end")


def sheet_table(grid: Grid, instance: Instance) -> HeadedTable:
    table = HeadedTable.find(grid, DAY_COLUMNS if instance.format > 1 else _PLAIN)
    table.check(["route", "id", *(["vehicle_type"] if instance.vehicle_types[1:] else [])])
    refuse(grid.width_faults(table.header, table.body))
    return table


def read_entries(table: HeadedTable, instance: Instance) -> list[SheetRow]:
    grid = table.grid
    ids, types = Names(node.id for node in instance.nodes), Names(instance.kind_of)
    entries, faults = [], []
    for row in table.body:
        entry = _entry(table, row, ids, types)
        if instance.format > 1:
            entry = _with_action(table, row, entry, instance)
            faults += [f"{grid.where(row)}: {fault}" for fault in _day_faults(table, row, entry)]
        if entry.action in ("", "deliver") and entry.id in ("", instance.depot.id):
            continue
        faults += [f"{grid.where(row)}: {fault}" for fault in _place_faults(table, row, entry)]
        entries.append(entry)
    refuse(faults)
    return entries


def _entry(table: HeadedTable, row: Row, ids: Names, types: Names) -> SheetRow:
    place, vehicle = table.cell(row, "id"), table.cell(row, "vehicle_type")
    reason = cell_name(table.cell(row, "reason")) or "left out in the run sheet"
    return SheetRow(
        row.number,
        _ROUTE_NUMBER.sub(r"\1", normalize("NFKC", cell_name(table.cell(row, "route")))),
        types.find(vehicle) or cell_name(vehicle),
        ids.find(place) or cell_name(place),
        _number(table, row, _NUMBER),
        _number(table, row, _ARRIVAL),
        left_out=reason if _word(table, row) == "skip" else "",
    )


def _with_action(table: HeadedTable, row: Row, entry: SheetRow, instance: Instance) -> SheetRow:
    """The entry with its action: by its id, or by the column `action` where that is unclear."""
    word = _word(table, row)
    if entry.id in instance.depot_nodes:
        action = word if word in ("leave", "break", "end") else "reload"
    elif entry.id:
        action = "deliver"
    else:
        action = word if word in ("leave", "break", "reload", "end") else ""
    trip, departs, planned = (_number(table, row, spec) for spec in (_TRIP, _DEPARTS, _PLANNED))
    return entry._replace(action=action, trip=trip, departs=departs, planned=planned)


def _word(table: HeadedTable, row: Row) -> str:
    return synonyms.plain(cell_name(table.cell(row, "action")))


def _value(table: HeadedTable, row: Row, spec: Field) -> object:
    if (raw := table.cell(row, spec.name)) is None:
        return None
    unit = synonyms.parse_heading(table.heading(spec.name)).unit if spec is _DEPARTS else None
    return Notation(time_unit=TIME_UNITS.get(unit or "", "h")).read(spec, raw)


def _number(table: HeadedTable, row: Row, spec: Field) -> float | None:
    value = _value(table, row, spec)
    return value if isinstance(value, float) else None


def _place_faults(table: HeadedTable, row: Row, entry: SheetRow) -> Iterator[str]:
    if entry.number is None and (raw := table.cell(row, "stop")) is not None:
        yield f"stop is {shown(raw)}; it must be a number"
    if is_broken(entry.route):
        yield f"route is {shown(entry.route)}; say which one this is on"
    if not entry.route and (entry.number is not None or entry.vehicle_type):
        yield "route is missing; say which one this is on"


def _day_faults(table: HeadedTable, row: Row, entry: SheetRow) -> Iterator[str]:
    if not entry.route:
        return
    word, raw = _word(table, row), table.cell(row, "departs")
    if not entry.action and word and word not in _ACTIONS:
        yield f"action is {shown(table.cell(row, 'action'))}; {nearest(word, _ACTIONS)}"
    elif not entry.action and not word and entry.number is not None:
        yield "id and action are missing; name a store or a depot, or give the action 'break'"
    elif entry.action == "deliver" and word in ("leave", "break", "reload", "end"):
        yield f"action is '{word}', but {shown(entry.id)} is no depot; give that a row of its own"
    elif word == "skip" and entry.id and entry.arrival is not None:
        yield "action is 'skip', but it is on a route; delete the row to skip the store"
    if raw is not None and entry.action not in ("leave", "reload"):
        yield f"departs is {shown(raw)}, but no trip leaves here; give it in the depot's row"
    elif isinstance(value := _value(table, row, _DEPARTS), Unreadable):
        yield f"departs is {shown(raw)}; {value.remedy}"
    elif value is not None and (remedy := Field("", "time").objection(value)):
        yield f"departs is {shown(raw)}; {remedy}"
