"""VRPLIB files: with windows, mixed fleets, depots, trips, prizes, site rules or open routes."""

import numpy as np

from instances import limits
from instances.checking.draft import Draft
from instances.errors import InputError, shown
from instances.formats.benchmarks.lines import depot_and_stores
from instances.formats.benchmarks.vrplib_fleet import add_fleet
from instances.formats.benchmarks.vrplib_text import NODE_SECTIONS, Layout, read_layout
from instances.formats.source import Source

_METRICS = ("EUC_2D", "EXACT_2D", "EXPLICIT")
# What the last letters, or the first, of a TYPE promise.
_ENDINGS = {"TW": "TIME_WINDOW_SECTION", "TWR": "TIME_WINDOW_SECTION", "R": "RELEASE_TIME_SECTION"}
_BEGINNINGS = {
    "MD": "VEHICLES_DEPOT_SECTION",
    "SD": "VEHICLES_ALLOWED_CLIENTS_SECTION",
    "MT": "VEHICLES_RELOAD_DEPOT_SECTION",
    "PC": "PRIZE_SECTION",
}
_MIXED_FLEET = {
    *("CAPACITY_SECTION", "VEHICLES_FIXED_COST_SECTION", "VEHICLES_UNIT_DISTANCE_COST_SECTION"),
    *("CAPACITIES", "FIXED_COSTS", "VARIABLE_COSTS", "NUMBER_OF_VEHICLES"),
}


def read_vrplib(source: Source) -> Draft:
    """Read an instance. Its ids are the file's node numbers."""
    layout, draft = read_layout(source), Draft.empty(source.name)
    size = layout.count("DIMENSION")
    _check_complete(layout)
    depots = _depots(layout, size)
    order = [*(depot - 1 for depot in depots), *(k for k in range(size) if k + 1 not in depots)]
    nodes = _nodes(layout, size)
    draft.parts |= depot_and_stores([nodes[node] for node in order], len(depots))
    add_fleet(draft, layout, depots)
    if layout.word("EDGE_WEIGHT_TYPE") == "EXPLICIT":
        draft.matrices["distances"] = layout.matrix(size)[np.ix_(order, order)]
    if layout.word("NAME"):
        draft.settings.values["name"] = layout.keys["NAME"].text
    draft.notes.insert(0, "read as a VRPLIB file")
    if layout.is_cumulative:
        _price_arrivals(draft)
    draft.rounding = _rounding(layout)
    return draft


def _price_arrivals(draft: Draft) -> None:
    """The cumulative VRP: every customer is due at 0, and each hour late costs 1."""
    for store in draft.entries("stores"):
        store.values |= {"due": 0.0, "late_cost": 1.0}
    draft.notes.append("the cost is the sum of the arrival times, and the way home is free")


def _check_complete(layout: Layout) -> None:
    layout.require("EDGE_WEIGHT_TYPE")
    if (metric := layout.word("EDGE_WEIGHT_TYPE")) not in _METRICS:
        raise InputError(
            f"{layout.keys['EDGE_WEIGHT_TYPE'].where}: EDGE_WEIGHT_TYPE {shown(metric)} is not"
            f" supported; use one of {', '.join(_METRICS)}"
        )
    layout.require("EDGE_WEIGHT_SECTION" if metric == "EXPLICIT" else "NODE_COORD_SECTION")
    layout.require("DEMAND_SECTION")
    promised = [name for letters, name in _ENDINGS.items() if layout.type.endswith(letters)]
    promised += [name for letters, name in _BEGINNINGS.items() if layout.type.startswith(letters)]
    for section in promised:
        layout.require(section)
    if not layout.has_end:
        layout.require("DEPOT_SECTION")
    if "DISTANCE" in layout.keys and "TIME_WINDOW_SECTION" in layout.sections:
        where = layout.keys["DISTANCE"].where
        raise InputError(f"{where}: DISTANCE is not supported beside time windows; remove it")
    if layout.is_cumulative and "TIME_WINDOW_SECTION" in layout.sections:
        where = layout.keys["TYPE"].where
        raise InputError(f"{where}: CCVRP is not supported beside a TIME_WINDOW_SECTION; remove it")


def _depots(layout: Layout, size: int) -> list[int]:
    """Their node numbers, from 1."""
    lines = layout.sections.get("DEPOT_SECTION")
    listed = [1.0] if lines is None else [n for line in lines for n in line.numbers().tolist()]
    depots = [number for number in listed if number != -1]
    limits.at_most(limits.DEPOTS, len(depots), "depots", layout.name)
    if not depots or len(set(depots) & set(range(1, size + 1))) < len(depots):
        raise InputError(
            f"{layout.name}: DEPOT_SECTION lists {shown(depots)}; give one node of 1 to {size}"
            " for each depot"
        )
    return [int(depot) for depot in depots]


def _nodes(layout: Layout, size: int) -> list[tuple[str, dict[str, object]]]:
    # At unit speed and without windows, a limit on a route's length is the depot's closing time.
    shared = {"service": "SERVICE_TIME", "closes": "DISTANCE"}
    defaults = {name: layout.keys[key].text for name, key in shared.items() if key in layout.keys}
    nodes: list[dict[str, object]] = [{"id": k + 1, **defaults} for k in range(size)]
    for section, names in NODE_SECTIONS.items():
        if section in layout.sections:
            for node, (_, words) in zip(
                nodes, layout.numbered_rows(section, size, *names), strict=True
            ):
                node.update(words)
    return [(f"{layout.name}, node {k + 1}", words) for k, words in enumerate(nodes)]


def _rounding(layout: Layout) -> str:
    """The custom of the family that the file's sections show it to be from."""
    sections = layout.sections.keys()
    if layout.word("EDGE_WEIGHT_TYPE") != "EUC_2D":
        return "none"
    if sections & {_BEGINNINGS["MD"], _BEGINNINGS["SD"]}:
        return "round3"
    if sections & _MIXED_FLEET:
        return "none"
    return "trunc1" if "TIME_WINDOW_SECTION" in sections else "nearest"
