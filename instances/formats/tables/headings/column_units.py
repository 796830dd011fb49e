"""The unit that a column is in, and the one that it is wanted in."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from instances.checking.notation import UNITS_PER_HOUR, Notation, unit_of
from instances.checking.units import UNITS, Unit
from instances.errors import shown
from instances.fields.fleet import COSTS
from instances.formats.tables.cells.column_cells import ColumnCells
from instances.formats.tables.vocabulary.heading_words import (
    MEASURES,
    notions_of,
    time_unit_in,
    unit_in,
    unknown_words,
    words_of,
)
from instances.formats.tables.vocabulary.synonyms import plain

_MAIN_LOADS = ("demand", "pickup", "demand_sd", "capacity")
_OTHER_LOADS = ("sizes", "pickup_sizes", "limits")
_OWN_UNITS = {"km": UNITS["km"], "km/h": UNITS["kmh"], "m": UNITS["m"], "t": UNITS["t"]}
_BY_HOUR = {"cost_per_hour", "duty_cost", "cost_per_service_hour", "late_cost"}
_BY_HOUR |= {"overtime_cost", "overtime_wage"}
_BY_KM = ("cost_per_km", "cost_per_load_km")
_CENTS = {"cent", "cents", "ct", "pence"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]")


def doubts(column: ColumnCells, columns: Sequence[ColumnCells]) -> Iterator[str]:
    """Warnings that the column's values may be in another unit than they are read in."""
    if _is_in_cents_alone(column, columns):
        yield "is not converted; give all costs in one unit"
    elif column.spec.name in ("speed", "max_km"):
        wanted = _OWN_UNITS[column.spec.unit]
        if odd := _odd_unit(column, wanted.measure):
            yield f"has {shown(odd)}, which is not converted; give the values in {wanted.name}"
    elif odd := _odd_unit(column, "weight", "volume"):
        others = (each for each in _of_one_load(column, columns) if _names_unit(each))
        if other := next((each for each in others if not _is_in(odd, each.heading)), None):
            yield (
                f"has {shown(odd)}, which is not converted; give the values in the unit of"
                f" {shown(other.heading)}"
            )


def odd_time_unit(column: ColumnCells) -> str | None:
    """What a heading of plain durations has in brackets, if that is no unit that we know."""
    is_open = column.spec.kind == "duration" and column.numbers and not time_unit_in(column.heading)
    return _odd_unit(column) if is_open else None


def unread_format(
    column: ColumnCells, columns: Sequence[ColumnCells], notation: Notation
) -> str | None:
    """A unit that the column's cells show, that is not converted, and that may differ from ours."""
    spec, load = column.spec.item, _of_one_load(column, columns) if column.shown_units else []
    if len({unit.measure for unit in map(_load_unit, load) if unit}) > 1:
        return column.shown_units[0]
    unread = [word for word in column.shown_units if not notation.in_unit(spec, word)]
    if not unread or (spec.kind == "time" and unread == ["uhr"]):
        return None
    if spec.in_hours or notation.wanted:
        return unread[0]
    if spec.name in COSTS:
        return next((word for word in unread if word in _CENTS or rate(spec.name, word)), None)
    others = (word for each in load for word in each.shown_units)
    return unread[0] if any(not _is_in(word, unread[0]) for word in others) else None


def rate(field: str, heading: str) -> tuple[str, float] | None:
    """For a rate by the mile, the minute or the gram: that unit, and the factor for ours."""
    if field in _BY_KM and (unit := unit_in(heading, "distance")):
        if "100" in words_of(heading):
            return f"100 {unit.name}", 1 / float(100 * unit.size)
        return None if unit.size == 1 else (unit.name, 1 / float(unit.size))
    if field in _BY_HOUR and (time := time_unit_in(heading) or "h") != "h":
        return time, UNITS_PER_HOUR[time]
    if field.startswith("co2_") and (unit := unit_in(heading, "weight")) and unit.size != 1:
        return f"{unit.name} of CO2", float(unit.size)
    return None


def units(
    column: ColumnCells, columns: Sequence[ColumnCells], distance_unit: str | None
) -> tuple[Unit | None, Unit | None]:
    """The unit that a column is in, and the one to convert it to.

    Loads take the unit of the orders, since values and penalties are given for each such unit.
    """
    if wanted := _OWN_UNITS.get(column.spec.unit):
        usual = UNITS[distance_unit] if distance_unit and column.spec.unit == "km" else wanted
        return unit_in(column.heading, wanted.measure) or usual, wanted
    if not (alike := _of_one_load(column, columns)):
        return None, None
    return _load_unit(column), next(filter(None, map(_load_unit, alike)), None)


def counted(columns: Sequence[ColumnCells]) -> str:
    """What all headings of the demand count, such as `crates`; empty unless they agree."""
    found = {
        frozenset(notions_of(each.heading) & {*MEASURES} - {"weight", "volume"})
        if each.heading != f"demand.{each.amount}"
        else frozenset()
        for each in columns
        if each.spec.name == "demand"
    }
    names = [name for each in found for name in each]
    return names[0] if len(found) == len(names) == 1 else ""


def _is_in_cents_alone(column: ColumnCells, columns: Sequence[ColumnCells]) -> bool:
    """Whether this column of costs is in cents while another is not."""
    in_cents = {c: bool(_CENTS & {*words_of(c.heading)}) for c in columns if c.spec.name in COSTS}
    return in_cents.get(column, False) and not all(in_cents.values())


def _odd_unit(column: ColumnCells, *measures: str) -> str | None:
    """What the heading has in brackets, if that is no unit that we know, or a multiple of one."""
    for text in _BRACKETS.findall(column.heading):
        if column.amount and _is_in(column.amount, text):
            continue
        unknown = unknown_words(text)
        if unit_in(text, *measures):
            is_odd = any(map(str.isdecimal, unknown))
        else:
            is_odd = bool(unknown or unit_in(text, "distance"))
        if is_odd:
            return str(text)
    return None


def _names_unit(column: ColumnCells) -> bool:
    is_measured = notions_of(column.heading) & {*MEASURES}
    return bool(is_measured or _load_unit(column) or _odd_unit(column))


def _is_in(part: str, text: str) -> bool:
    return plain(part).removesuffix("s") in plain(text)


def _of_one_load(column: ColumnCells, columns: Sequence[ColumnCells]) -> list[ColumnCells]:
    """The columns that hold the same load as this one, those of the orders first."""
    if column.spec.name not in (*_MAIN_LOADS, *_OTHER_LOADS):
        return []
    sized = {each.amount for each in columns if each.spec.name in ("sizes", "pickup_sizes")}
    alike = [each for each in columns if _load_of(each, sized) == _load_of(column, sized)]
    return sorted(alike, key=lambda each: each.spec.name not in ("demand", "sizes"))


def _load_of(column: ColumnCells, sized: set[str]) -> str | None:
    """The name of the load that a column holds: empty for the main one, None for no load.

    A limit that no size matches is a product's compartment, and so counts in the main load.
    """
    if column.spec.name in _OTHER_LOADS and column.amount in sized:
        return column.amount or None
    return "" if column.spec.name in (*_MAIN_LOADS, "limits") else None


def _load_unit(column: ColumnCells) -> Unit | None:
    """The unit of a load: that of its heading, or else of its first cell that has one."""
    is_named = column.heading == f"{column.spec.name}.{column.amount}"
    stated = None if is_named else unit_in(column.heading, "weight", "volume")
    shown_units = (
        unit_in(word, "weight", "volume") for word in column.shown_units if word in UNITS
    )
    return stated or next(filter(None, chain(map(unit_of, column.texts), shown_units)), None)
