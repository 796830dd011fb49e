"""Which of a shop's rows can be one stop. No rule of any of them may be lost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from instances.checking.draft import Draft, Entry
from instances.errors import listed, shown
from instances.fields import is_number
from instances.fields.field import TOLERANCE
from instances.formats.tables.depots.depot_positions import position_of
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.extra_columns import AXES, ORDER, PLACE
from instances.formats.tables.vocabulary.synonyms import plain
from instances.messages import Fault, FieldName, joined, say

_WINDOW = ("ready", "due", "latest", "closed")
_POSITION = (*AXES, PLACE)
_AMOUNTS = ("demand", "pickup", "sizes", "pickup_sizes")
_COMBINED = ("id", "info", ORDER, "product", "service", *_AMOUNTS)
_OF_ONE_ORDER = ("pickup_to", "skip_cost", "demand_sd")
_GROUPS = {"window": "window", "coordinates": "position"}
"""What messages call the groups of fields that count as one."""
_STOPS_TRIED = 50

Load = dict[str | None, float]
"""Amounts by the name of their limit. None stands for `capacity`."""


@dataclass
class SharedStop:
    """Lines that are unloaded together, and why they are not part of the shop's first stop."""

    reason: str | None = None
    lines: list[Entry] = field(default_factory=list)
    rules: dict[str, Any] = field(default_factory=dict)
    load: Load = field(default_factory=dict)


def stops_of(
    draft: Draft, table: HeadedTable, lines: list[Entry], has_products: bool
) -> list[list[Entry]]:
    """The lines of one shop, by stop. Those that stay apart under one id are refused later."""
    has_orders = ORDER in table.positions
    if lines[1:] and (sites := _at_addresses(draft, table, lines)):
        return [stop for site in sites for stop in stops_of(draft, table, site, has_products)]
    if not lines[1:] or (has_products and not has_orders):
        return [lines]
    if not has_orders and _look_like_a_slip(lines):
        return [[line] for line in lines]
    orders: dict[object, list[Entry]] = {}
    for number, line in enumerate(lines):
        name = line.values.get(ORDER) if has_products else None
        orders.setdefault(name if isinstance(name, str) else number, []).append(line)
    first, *others = _divide(list(orders.values()), draft.entries("vehicle_types"))
    shop, names = first.lines[0].values["id"], []
    for number, stop in enumerate(others, start=2):
        name = f"{shop} ({stop.lines[0].values.get(ORDER, number)})"
        names.append(f"{shop} ({number})" if name in names else name)
        # The shop's position may be stated once, on a line of another stop.
        position = stop.rules.get("coordinates") or first.rules.get("coordinates") or {}
        for line in stop.lines:
            line.values |= {PLACE: shop, **position, "id": names[-1]}
    if others:
        what = say("{} has {} stops, as {}", shown(shop), len(others) + 1, others[0].reason)
        draft.warnings.append(Fault(table.grid.name, what, f"see {listed(names)}"))
    return [stop.lines for stop in (first, *others)]


def _at_addresses(draft: Draft, table: HeadedTable, lines: list[Entry]) -> list[list[Entry]]:
    """The lines by address, each with an id of its own, if only that tells their places apart."""
    if draft.matrices or any(position_of(line) or PLACE in line.values for line in lines):
        return []
    sites: dict[str, list[Entry]] = {}
    key = next(filter(None, (plain(draft.address_of(line)) for line in lines)), "")
    for line in lines:
        # An address may be stated once, on the first of its lines.
        sites.setdefault(key := plain(draft.address_of(line)) or key, []).append(line)
    if len(sites) < 2:
        return []
    shop = lines[0].values["id"]
    for site in sites.values():
        name = f"{shop} ({max(map(draft.address_of, site), key=len)})"
        for line in site:
            line.values["id"] = name
    what = f"{shown(shop)} has {len(sites)} addresses, and a stop at each"
    draft.warnings.append(Fault(table.grid.name, what))
    return list(sites.values())


def _look_like_a_slip(lines: list[Entry]) -> bool:
    """Whether the lines hold a row that was pasted twice, or give one id to two places."""
    positions = {repr(position_of(line)) for line in lines if position_of(line)}
    return len(positions) > 1 or len({repr(line.values) for line in lines}) < len(lines)


def _divide(orders: Sequence[list[Entry]], fleet: Sequence[Entry]) -> list[SharedStop]:
    """Put each order, with all its lines, into the first stop that can take it."""
    rooms = [_load(each.values, "capacity", "limits") for each in fleet]
    stops: list[SharedStop] = []
    for lines in orders:
        rules, load = _rules(lines), _sum([_load(each.values, "demand", "sizes") for each in lines])
        tried = [(each, _obstacle(each, rules, load, rooms)) for each in stops[-_STOPS_TRIED:]]
        stop = next((each for each, obstacle in tried if not obstacle), None)
        if stop is None:
            stops.append(stop := SharedStop(tried[0][1] if tried else None))
        stop.lines += lines
        stop.rules |= rules
        stop.load = _sum([stop.load, load])
    return stops


def _rules(lines: list[Entry]) -> dict[str, Any]:
    """The values that an order must share with a stop. A window or a position counts as one."""
    values = {name: value for line in lines for name, value in line.values.items()}
    rules = {k: v for k, v in values.items() if k not in (*_COMBINED, *_WINDOW, *_POSITION)}
    for name, parts in (("window", _WINDOW), ("coordinates", _POSITION)):
        if any(part in values for part in parts):
            rules[name] = {part: values[part] for part in parts if part in values}
    if isinstance(values.get("demand"), dict):
        return rules  # on the lines of products, each of these is the store's
    return rules | {"own": any(values.get(name) for name in _OF_ONE_ORDER) or "skip_cost" in values}


def _obstacle(
    stop: SharedStop, rules: Mapping[str, Any], load: Load, rooms: list[Load]
) -> str | None:
    if rules.get("own") or stop.rules.get("own"):
        return say("each order has its own {}", joined(" or ", map(FieldName, _OF_ONE_ORDER)))
    for name, value in rules.items():
        if stop.rules.get(name, value) != value:
            return say("its orders differ in their {}", _GROUPS.get(name) or FieldName(name))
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
    return {name: sum(each.get(name, 0) for each in loads) for name in set().union(*loads)}
