"""Which of a shop's rows can be one stop. No rule of any of them may be lost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from instances.checking.draft import Entry
from instances.fields import is_number
from instances.fields.field import TOLERANCE

_WINDOW = ("ready", "due", "latest", "closed")
_POSITION = ("x", "y", "lat", "lon", "place")
_COMBINED: tuple[str, ...] = ("id", "info", "order", "product", "service")
_COMBINED += ("demand", "pickup", "sizes", "pickup_sizes")
_OF_ONE_ORDER = ("pickup_to", "skip_cost", "demand_sd")
_STOPS_TRIED = 50

Load = dict[str | None, float]
"""Amounts by the name of their limit. None stands for `capacity`."""


@dataclass
class Stop:
    """Lines that are unloaded together, and why they are not part of the shop's first stop."""

    reason: str | None = None
    lines: list[Entry] = field(default_factory=list)
    rules: dict[str, Any] = field(default_factory=dict)
    load: Load = field(default_factory=dict)


def divide(orders: Sequence[list[Entry]], fleet: Sequence[Entry]) -> list[Stop]:
    """Put each order, with all its lines, into the first stop that can take it."""
    rooms = [_load(each.values, "capacity", "limits") for each in fleet]
    stops: list[Stop] = []
    for lines in orders:
        rules, load = _rules(lines), _sum([_load(each.values, "demand", "sizes") for each in lines])
        reasons = {id(s): _obstacle(s, rules, load, rooms) for s in stops[-_STOPS_TRIED:]}
        stop = next((s for s in stops[-_STOPS_TRIED:] if not reasons[id(s)]), None)
        if stop is None:
            stops.append(stop := Stop(next(iter(reasons.values()), None)))
        stop.lines += lines
        stop.rules |= rules
        stop.load = _sum([stop.load, load])
    return stops


def _rules(lines: list[Entry]) -> dict[str, Any]:
    """What is left blank is that of the other lines. A window or a position counts as a whole."""
    values = {name: value for line in lines for name, value in line.values.items()}
    rules = {k: v for k, v in values.items() if k not in (*_COMBINED, *_WINDOW, *_POSITION)}
    for name, parts in (("window", _WINDOW), ("position", _POSITION)):
        if any(part in values for part in parts):
            rules[name] = {part: values[part] for part in parts if part in values}
    if isinstance(values.get("demand"), dict):
        return rules  # on the lines of products, each of these is the store's
    return rules | {"own": any(values.get(name) for name in _OF_ONE_ORDER) or "skip_cost" in values}


def _obstacle(stop: Stop, rules: Mapping[str, Any], load: Load, rooms: list[Load]) -> str | None:
    if rules.get("own") or stop.rules.get("own"):
        return f"each order has its own {' or '.join(_OF_ONE_ORDER)}"
    for name, value in rules.items():
        if stop.rules.get(name, value) != value:
            return f"its orders differ in their {name}"
    total = _sum([stop.load, load])
    if rooms and not any(_fits(total, room) for room in rooms):
        return "no vehicle holds all its orders"
    return None


def _fits(load: Load, room: Load) -> bool:
    return all(amount <= room.get(name, amount) + TOLERANCE for name, amount in load.items())


def _load(values: Mapping[str, Any], whole: str, by_name: str) -> Load:
    total, named = values.get(whole), values.get(by_name)
    load: dict[str | None, Any] = dict(named) if isinstance(named, dict) else {}
    if isinstance(total, dict):
        load |= total
        total = sum(filter(is_number, total.values()))
    return {name: amount for name, amount in (load | {None: total}).items() if is_number(amount)}


def _sum(loads: Sequence[Load]) -> Load:
    total: Load = {}
    for name, amount in (item for load in loads for item in load.items()):
        total[name] = total.get(name, 0) + amount
    return total
