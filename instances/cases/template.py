"""An example as tables to fill in, with units in the headings and a line of help below them."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from instances.cases.example import example
from instances.formats.saving import save, save_tables
from instances.formats.tables.writer import Rows, to_tables

# For each column, its unit and its help.
_STORES = {
    "id": ("", "# A name for each shop. The first row is the depot. This line is not read"),
    "demand": ("kg", "What to deliver, in the unit of capacity"),
    "ready": ("h:mm", "Unloading starts no earlier. For the depot, when it opens"),
    "due": ("h:mm", "Later than this costs the late_penalty. May be empty"),
    "latest": ("h:mm", "Unloading starts no later. For the depot, when it closes"),
    "service": ("min", "How long unloading takes"),
    "lat": ("", "Latitude in degrees, as a map shows it"),
    "lon": ("", "Longitude in degrees"),
    "sizes.crates": ("", "What the order takes of the vehicles' limits.crates"),
    "released": ("h:mm", "When the order is packed, if after the depot opens"),
    "closed": ("", "When unloading cannot start, as from-to. Put ; between several"),
    "allowed_types": ("", "The only vehicles that may come. Put ; between several"),
    "skip_cost": ("", "The order may be left out, at this cost. Empty if it must go"),
    "pickup": ("kg", "What to take back to the depot, such as empties"),
    "info.address": ("", "For the run sheets. Add more columns of text, such as phone"),
}
_VEHICLES = {
    "name": ("", "# A name for each kind of vehicle. This line is not read"),
    "capacity": ("kg", "The most that one carries"),
    "speed": ("km/h", "On average, from door to door"),
    "hire_cost": ("", "For each vehicle that goes out"),
    "cost_per_hour": ("", "For each hour of driving"),
    "cost_per_km": ("", "For each km"),
    "count": ("", "How many there are. Empty for as many as needed"),
    "shift_start": ("h:mm", "It leaves no earlier"),
    "shift_end": ("h:mm", "It is back no later"),
    "max_hours": ("h", "The longest duty, from leaving to coming back"),
    "max_km": ("", "The longest route. Empty for no limit"),
    "max_stops": ("", "The most shops on a route. Empty for no limit"),
    "duty_cost": ("", "The wage for each hour of duty, waiting included"),
    "max_trips": ("", "How often it may load in a day"),
    "reload_time": ("min", "At the depot between two trips"),
    "break_hours": ("h", "The length of the driver's break"),
    "break_from": ("h", "The break begins at least so long into the duty"),
    "break_by": ("h", "And at most so long. A shorter duty needs none"),
    "limits.crates": ("", "A further capacity. Any name will do in place of crates"),
    "decay_factor": ("", "How fast goods age aboard: below one if it is refrigerated"),
}
_GUIDES = {"stores": _STORES, "vehicles": _VEHICLES}
# The example has no values for these.
_COLD_CHAIN = {
    "stores": {
        "needs": ("", "What its vehicle must have, such as chilled. Put ; between several"),
        "position": ("", "Write first or last, if it must be that on its trip"),
        "late_cost": ("", "For each hour after due, whatever the amount"),
    },
    "vehicles": {
        "features": ("", "The needs that it meets, such as chilled. Put ; between several"),
        "cost_per_load_km": ("", "For each unit aboard and each km"),
        "co2_per_km": ("kg", "Reports then add up the CO2"),
        "overtime_after": ("h", "Duty beyond this is overtime"),
        "overtime_cost": ("", "For each hour of overtime, on top of duty_cost"),
        "max_driving": ("h", "The most driving before the break, and again after it"),
    },
}


def save_template(path: Path, rules: bool = False) -> list[Path]:
    """Write the example, and return the files written. JSON has no room for help."""
    instance = example(rules)
    if path.suffix.lower() not in (".csv", ".xlsx"):
        return save(instance, path)
    tables = to_tables(instance, least_format=3 if rules else 1)
    for name, guide in _GUIDES.items():
        empty = _COLD_CHAIN[name] if rules else {}
        tables[name] = _guided(_widened(tables[name], empty), guide | empty)
    return save_tables(tables, path, guided=_GUIDES)


def _widened(rows: Rows, names: Collection[str]) -> Rows:
    """With an empty column for each name."""
    header, *body = rows
    return [[*header, *names], *([*row, *[None] * len(names)] for row in body)]


def _guided(rows: Rows, guide: dict[str, tuple[str, str]]) -> list[list[Any]]:
    names, *body = rows
    units, helps = zip(*(guide[name] for name in names), strict=True)
    return [
        list(map(_heading, names, units)),
        list(helps),
        *(list(map(_in_unit, row, units)) for row in body),
    ]


def _heading(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name.removeprefix("info.")


def _in_unit(value: Any, unit: str) -> Any:
    return round(value * 60) if unit == "min" and value is not None else value
