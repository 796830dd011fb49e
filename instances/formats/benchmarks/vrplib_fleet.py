"""The vehicles of a VRPLIB file: all alike, one row for each, or one column for each kind."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from instances import limits
from instances.checking.draft import Draft
from instances.errors import InputError, listed
from instances.fields.records import ANYWHERE
from instances.formats.benchmarks.lines import Line, vehicle_type
from instances.formats.benchmarks.vrplib_text import (
    FLEET_KEYS,
    PER_TYPE_SECTIONS,
    PER_VEHICLE_LISTS,
    PER_VEHICLE_SECTIONS,
    Layout,
)

_Words = dict[str, Any]


def add_fleet(draft: Draft, layout: Layout, depots: Sequence[int]) -> None:
    """Give the draft its vehicle types, and its stores the types that may serve them."""
    if "CAPACITY_SECTION" not in layout.sections and "CAPACITIES" not in layout.sections:
        layout.require("CAPACITY")
    if depots[1:] and "VEHICLES_DEPOT_SECTION" not in layout.sections:
        raise InputError(
            f"{layout.name}: DEPOT_SECTION lists {listed(depots)}; give one node, or each"
            " vehicle's depot in a VEHICLES_DEPOT_SECTION"
        )
    common = _common(layout)
    kinds = [common | words for words in _kinds(layout)]
    types = draft.parts["vehicle_types"] = []
    for number, words in enumerate(kinds, start=1):
        where = f"{layout.name}, vehicle type {number}"
        words |= _trips(where, words, depots[0], len(draft.entries("stores")))
        types.append(vehicle_type(where, number, words))
    if "VEHICLES_ALLOWED_CLIENTS_SECTION" in layout.sections:
        _restrict_stores(draft, [words["clients"] for words in kinds])
    if any("max_hours" in words for words in kinds) and "TIME_WINDOW_SECTION" in layout.sections:
        draft.settings.values["departure_step"] = 0.0
        draft.notes.append("a route's duration is limited, so it may leave at any moment")


def _common(layout: Layout) -> _Words:
    words = {name: layout.keys[key].text for key, name in FLEET_KEYS.items() if key in layout.keys}
    if layout.is_open:
        words["end"] = ANYWHERE
        if "DISTANCE" in layout.keys:  # no depot's closing time can stand for it
            words["shift_end"] = layout.keys["DISTANCE"].text
    if layout.is_cumulative:
        words["cost_per_km"] = "0"
        if "count" not in words and "NUMBER_OF_VEHICLES" not in layout.sections:
            words["count"] = _count_in_name(layout)
    return words


def _count_in_name(layout: Layout) -> str:
    """The 5 of `A-n32-k5`. Without a count, each customer would get a vehicle of its own."""
    if found := re.search(r"-n\d+-k(\d+)", f"{layout.word('NAME')} {layout.name}".lower()):
        return found[1]
    raise InputError(
        f"{layout.name}: a CCVRP needs the number of vehicles; give VEHICLES, or a NAME such as"
        " A-n32-k5"
    )


def _kinds(layout: Layout) -> list[_Words]:
    per_type = [name for name in PER_TYPE_SECTIONS if name in layout.sections]
    per_vehicle = [n for n in (*PER_VEHICLE_SECTIONS, *PER_VEHICLE_LISTS) if n in layout.sections]
    if per_type and per_vehicle:
        raise InputError(
            f"{layout.name}: {per_type[0]} is for kinds of vehicles and {per_vehicle[0]} for single"
            " ones; describe the fleet in one of the two ways"
        )
    if per_type:
        return _listed_types(layout, per_type)
    return _grouped_vehicles(layout, per_vehicle) if per_vehicle else [{}]


def _listed_types(layout: Layout, sections: list[str]) -> list[_Words]:
    size = layout.count("VEHICLE_KINDS")
    limits.at_most(limits.VEHICLE_TYPES, size, "vehicle types", layout.name)
    columns = {PER_TYPE_SECTIONS[section]: layout.words(section, size) for section in sections}
    return [{name: words[k] for name, words in columns.items()} for k in range(size)]


def _grouped_vehicles(layout: Layout, sections: list[str]) -> list[_Words]:
    """Only neighbours are grouped, so that vehicle k is still the one of a solution's route k."""
    columns = [_column(layout, section) for section in sections]
    vehicles = (
        {name: word for words in rows for name, word in words.items()}
        for rows in zip(*columns, strict=True)
    )
    kinds = [{**words, "count": len(list(same))} for words, same in groupby(vehicles)]
    limits.at_most(limits.VEHICLE_TYPES, len(kinds), "vehicle types", layout.name)
    return kinds


def _column(layout: Layout, section: str) -> list[_Words]:
    size = layout.count("VEHICLES")
    if section in PER_VEHICLE_LISTS:
        return [{PER_VEHICLE_LISTS[section]: nodes} for nodes in layout.node_sets(section, size)]
    return [row for _, row in layout.numbered_rows(section, size, PER_VEHICLE_SECTIONS[section])]


def _trips(where: str, words: _Words, first_depot: int, stores: int) -> _Words:
    """With a depot to reload at and no limit, a vehicle may make a trip for each store."""
    if not (reloads_at := words.get("reload_depots")):
        return {}
    line = Line(where, "")
    if reloads_at != {home := line.whole(words.get("depot", str(first_depot)), "its depot")}:
        raise InputError(
            f"{where}: it reloads at {listed(sorted(reloads_at))}; only reloading at its own"
            f" depot, {home}, is supported"
        )
    if "max_reloads" in words:
        return {"max_trips": line.whole(words["max_reloads"], "VEHICLES_MAX_RELOADS") + 1}
    return {"max_trips": max(stores, 1)}


def _restrict_stores(draft: Draft, clients: Sequence[frozenset[int]]) -> None:
    for store in draft.entries("stores"):
        node = int(store.values["id"])
        allowed = tuple(str(kind) for kind, nodes in enumerate(clients, start=1) if node in nodes)
        if len(allowed) < len(clients):
            store.values["allowed_types"] = allowed
