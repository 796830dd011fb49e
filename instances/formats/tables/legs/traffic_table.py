"""The table of traffic: a row for each change of speed, or for each slow period.

Its columns are `zone`, `from`, perhaps `to`, and `factor`; or the times, and a column of factors
for each zone.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from instances import limits
from instances.checking.draft import Draft, Entry
from instances.checking.faults import value_faults
from instances.errors import InputError, shown
from instances.fields import Field
from instances.fields.field import TINY
from instances.formats.tables.cells.cell_grid import Grid
from instances.formats.tables.cells.id_matching import Names, cell_name, distinct
from instances.formats.tables.headings.number_formats import ColumnReader
from instances.formats.tables.records.record_table import Records
from instances.formats.tables.vocabulary.synonyms import parse_heading
from instances.messages import Fault, hours_value, say

EVERYWHERE = "everywhere"
"""The name of the one zone of a table that names none."""

_FACTOR = Field(
    "The factor on speed",
    least=TINY,
    share=True,
    synonyms="speed_factor traffic_factor speed_multiplier multiplier; speed",
)
_COLUMNS = {
    "zone": Field("Where", "text", synonyms="zone_name traffic_zone; name area region"),
    "from": Field(
        "When it begins", "time", synonyms="start starts from_time start_time; time hour"
    ),
    "to": Field("When it is over", "time", synonyms="until end ends to_time end_time"),
    "period": Field("Both of those", "periods", synonyms="periods between hours"),
    "factor": _FACTOR,
    "factors": replace(_FACTOR, kind="amounts"),
}
_SPECS = {name: replace(spec, name=name, blank=None) for name, spec in _COLUMNS.items()}
_TOP_FACTOR = 3
_NEXT_DAY = "1:00 on the next day is 25:00"


class _SpeedPeriod(NamedTuple):
    start: float
    end: float | None
    factor: float
    row: Entry


@dataclass(frozen=True)
class TrafficTable:
    """The table, and its zones in order."""

    records: Records
    names: list[str]

    def entries(self, reading: ColumnReader) -> list[Entry] | None:
        """The zones, or None after a fault."""
        draft, name = reading.draft, self.records.table.grid.name
        limits.at_most(limits.ZONES, len(self.names), "zones", name)
        before, known = len(draft.faults), Names(self.names)
        steps: dict[str, list[_SpeedPeriod]] = {zone: [] for zone in self.names}
        for row in self.records.entries(reading):
            if faults := list(value_faults(row, _SPECS, {})) or list(self._gaps(row)):
                draft.faults += faults
                continue
            for zone, step in _steps(row):
                steps[known.find(zone) or zone].append(step)
        zones = [Entry(name, {"name": k, "speeds": _speeds(draft, v)}) for k, v in steps.items()]
        return zones if len(draft.faults) == before else None

    def _gaps(self, row: Entry) -> Iterator[str]:
        values, columns = row.values, self.records.columns
        has_time = "from" in values or bool(values.get("period"))
        if "zone" in columns and "zone" not in values:
            yield row.missing("zone", "name it in each row")
        if not has_time and values.keys() - {"zone"}:
            yield row.missing("from", "say when this speed begins")
        elif has_time and "factor" in columns and "factor" not in values:
            yield row.missing("factor", "write 0.6 or 60% for that share of speed")
        elif values.get("to") is not None and values["to"] <= values.get("from", 0):
            what = say("{to} ({}) is not after {from}", hours_value(values["to"]))
            yield row.fault("to", what, _NEXT_DAY)


def find_traffic(
    grid: Grid, zones_of_places: Names, is_meant: bool, chosen: Mapping[str, str]
) -> TrafficTable:
    """The table of traffic, with its zones.

    Unless it `is_meant` as traffic, a column of numbers is a zone only if a place names it.
    """
    records = Records(grid, _SPECS, {key: name for key, name in chosen.items() if "#" in key})
    table = records.table
    table.check([] if "period" in table.positions else ["from"])
    if not table.body:
        raise InputError(Fault(grid.name, "no zones", "add a row for each change of speed"))
    if table.positions.keys().isdisjoint(["zone", "factor"]):
        others = [(k, table.title(k)) for k, _ in table.unread() if _holds_numbers(records, k)]
        if others and (is_meant or any(zones_of_places.find(name) for _, name in others)):
            for position, name in others:
                records.add(f"factors.{name}", position)
            return TrafficTable(records, [name for _, name in others])
    table.check(["factor"])
    if _holds_km_per_hour(records):
        what = f"column {shown(table.heading('factor'))} looks like km/h"
        remedy = "give a factor on the vehicles' speed, such as 0.6 or 60%"
        raise InputError(Fault(grid.name, what, remedy))
    names = table.names("zone") or [EVERYWHERE]
    return TrafficTable(records, names if is_meant else distinct(names))


def _holds_km_per_hour(records: Records) -> bool:
    table = records.table
    is_speed = parse_heading(table.heading("factor")).word == "speed"
    return is_speed and max(records.numbers(table.positions["factor"], "factor")) > _TOP_FACTOR


def _holds_numbers(records: Records, position: int) -> bool:
    cells = list(map(cell_name, records.table.column(position)))
    return not any(cells) or any(cell.lstrip(".,")[:1].isdigit() for cell in cells)


def _steps(row: Entry) -> Iterator[tuple[str, _SpeedPeriod]]:
    values = row.values
    factors: Mapping[str, float] = values.get("factors", {})
    if "factor" in values:
        factors = {values.get("zone", EVERYWHERE): values["factor"]}
    periods = values.get("period") or [(values.get("from"), values.get("to"))]
    for zone, factor in factors.items():
        yield from ((zone, _SpeedPeriod(start, end, factor, row)) for start, end in periods)


def _speeds(draft: Draft, steps: list[_SpeedPeriod]) -> tuple[tuple[float, float], ...]:
    """A zone's changes of speed. After a period with an end, traffic is free until the next."""
    if all(step.end is not None for step in steps):
        steps = sorted(steps, key=lambda step: step.start)
    for early, late in pairwise(steps):
        if late.start <= early.start or late.start < (early.end or 0):
            how = "is not after" if early.end is None else "is before the end of"
            what = say(
                "{from} ({}) {} the time in {}", hours_value(late.start), how, early.row.where
            )
            remedy = f"a zone has one speed at a time, in the order of the day, and {_NEXT_DAY}"
            draft.faults.append(late.row.fault("from", what, remedy))
    speeds: dict[float, float] = {}
    for step in steps:
        speeds[step.start] = step.factor
        if step.end is not None:
            speeds[step.end] = 1.0
    return tuple(speeds.items())
