"""The unit that a column is in, and the one that it is wanted in."""

from collections.abc import Sequence

from instances.checking.notation import UNITS_PER_HOUR, unit_of
from instances.checking.units import UNITS, Unit
from instances.fields.fleet import COSTS
from instances.formats.tables.column import Column
from instances.formats.tables.words import time_unit_in, unit_in, words_of

_MAIN_LOADS = ("demand", "pickup", "demand_sd", "capacity")
_OTHER_LOADS = ("sizes", "pickup_sizes", "limits")
_OWN_UNITS = {"km": UNITS["km"], "km/h": UNITS["kmh"]}
_CENTS = {"cent", "cents", "ct", "pence"}


def is_in_cents_alone(column: Column, columns: Sequence[Column]) -> bool:
    """Money may be in any unit, but only in one."""
    in_cents = {c: bool(_CENTS & {*words_of(c.heading)}) for c in columns if c.spec.name in COSTS}
    return in_cents.get(column, False) and not all(in_cents.values())


def rate(field: str, heading: str) -> tuple[str, float] | None:
    """For a price by the mile or the minute: that unit, and the factor for km or hours."""
    if field == "cost_per_km" and (unit := unit_in(heading, "distance")):
        if "100" in words_of(heading):
            return f"100 {unit.name}", 1 / float(100 * unit.size)
        return None if unit.size == 1 else (unit.name, 1 / float(unit.size))
    if field in ("cost_per_hour", "duty_cost") and (time := time_unit_in(heading) or "h") != "h":
        return time, UNITS_PER_HOUR[time]
    return None


def units(
    column: Column, columns: Sequence[Column], distance_unit: str | None
) -> tuple[Unit | None, Unit | None]:
    """Loads go by the unit of the orders, since values and penalties are for each of that."""
    if wanted := _OWN_UNITS.get(column.spec.unit):
        usual = UNITS[distance_unit] if distance_unit and wanted.measure == "distance" else wanted
        return unit_in(column.heading, wanted.measure) or usual, wanted
    if column.spec.name not in (*_MAIN_LOADS, *_OTHER_LOADS):
        return None, None
    sized = {each.amount for each in columns if each.spec.name in ("sizes", "pickup_sizes")}
    alike = [each for each in columns if _load_of(each, sized) == _load_of(column, sized)]
    alike.sort(key=lambda each: each.spec.name not in ("demand", "sizes"))
    return _load_unit(column), next(filter(None, map(_load_unit, alike)), None)


def _load_of(column: Column, sized: set[str]) -> str | None:
    """Columns of one load have the same. A limit that is no size is a product's compartment."""
    if column.spec.name in _OTHER_LOADS and column.amount in sized:
        return column.amount or None
    return "" if column.spec.name in (*_MAIN_LOADS, "limits") else None


def _load_unit(column: Column) -> Unit | None:
    """That of its heading, or else of its first cell that has one."""
    is_named = column.heading == f"{column.spec.name}.{column.amount}"
    stated = None if is_named else unit_in(column.heading, "weight", "volume")
    return stated or next(filter(None, map(unit_of, column.texts)), None)
