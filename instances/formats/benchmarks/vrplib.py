"""VRPLIB files: capacitated, with time windows, and with a mixed fleet in either dialect."""

from itertools import groupby

import numpy as np

from instances import limits
from instances.checking.draft import Draft, Entry
from instances.errors import InputError, shown
from instances.formats.benchmarks.lines import depot_and_stores, vehicle_type
from instances.formats.benchmarks.vrplib_text import (
    NODE_SECTIONS,
    PER_TYPE_SECTIONS,
    PER_VEHICLE_SECTIONS,
    Layout,
    read_layout,
)
from instances.formats.source import Source

_METRICS = ("EUC_2D", "EXACT_2D", "EXPLICIT")


def read_vrplib(source: Source) -> Draft:
    """Read an instance. Its ids are the file's node numbers."""
    layout, draft = read_layout(source), Draft.empty(source.name)
    size = layout.count("DIMENSION")
    _check_complete(layout)
    depot = _depot(layout, size)
    order = [depot, *(node for node in range(size) if node != depot)]
    nodes = _nodes(layout, size)
    draft.parts |= depot_and_stores([nodes[node] for node in order])
    draft.parts["vehicle_types"] = _fleet(layout)
    if layout.word("EDGE_WEIGHT_TYPE") == "EXPLICIT":
        draft.matrices["distances"] = layout.matrix(size)[np.ix_(order, order)]
    if layout.word("NAME"):
        draft.settings.values["name"] = layout.keys["NAME"].text
    draft.notes.append("read as a VRPLIB file")
    draft.rounding = _rounding(layout)
    return draft


def _check_complete(layout: Layout) -> None:
    layout.require("EDGE_WEIGHT_TYPE")
    if (metric := layout.word("EDGE_WEIGHT_TYPE")) not in _METRICS:
        raise InputError(
            f"{layout.keys['EDGE_WEIGHT_TYPE'].where}: EDGE_WEIGHT_TYPE {shown(metric)} is not"
            f" supported; use one of {', '.join(_METRICS)}"
        )
    layout.require("EDGE_WEIGHT_SECTION" if metric == "EXPLICIT" else "NODE_COORD_SECTION")
    layout.require("DEMAND_SECTION")
    if layout.type.endswith("TW"):
        layout.require("TIME_WINDOW_SECTION")
    if not layout.has_end:
        layout.require("DEPOT_SECTION")
    if "DISTANCE" in layout.keys and "TIME_WINDOW_SECTION" in layout.sections:
        where = layout.keys["DISTANCE"].where
        raise InputError(f"{where}: DISTANCE is not supported beside time windows; remove it")


def _depot(layout: Layout, size: int) -> int:
    lines = layout.sections.get("DEPOT_SECTION")
    listed = [1.0] if lines is None else [n for line in lines for n in line.numbers().tolist()]
    depots = [number for number in listed if number != -1]
    if len(depots) != 1 or depots[0] not in range(1, size + 1):
        raise InputError(
            f"{layout.name}: DEPOT_SECTION lists {shown(depots)}; give one node of 1 to {size}"
        )
    return int(depots[0]) - 1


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


def _fleet(layout: Layout) -> list[Entry]:
    if "CAPACITY_SECTION" not in layout.sections and "CAPACITIES" not in layout.sections:
        layout.require("CAPACITY")
    shared = {"capacity": "CAPACITY", "count": "VEHICLES"}
    common = {name: layout.keys[key].text for name, key in shared.items() if key in layout.keys}
    kinds: list[dict[str, str]] = [{}]
    if layout.sections.keys() & PER_TYPE_SECTIONS:
        kinds = _listed_types(layout)
    elif layout.sections.keys() & PER_VEHICLE_SECTIONS:
        kinds = _grouped_vehicles(layout)
    return [
        vehicle_type(f"{layout.name}, vehicle type {k}", k, common | words)
        for k, words in enumerate(kinds, start=1)
    ]


def _listed_types(layout: Layout) -> list[dict[str, str]]:
    size = layout.count("VEHICLE_KINDS")
    limits.at_most(limits.VEHICLE_TYPES, size, "vehicle types", layout.name)
    columns = {
        name: layout.words(section, size)
        for section, name in PER_TYPE_SECTIONS.items()
        if section in layout.sections
    }
    return [{name: words[k] for name, words in columns.items()} for k in range(size)]


def _grouped_vehicles(layout: Layout) -> list[dict[str, str]]:
    """Only neighbours are grouped, so that vehicle k is still the one of a solution's route k."""
    size = layout.count("VEHICLES")
    columns = [
        layout.numbered_rows(section, size, name)
        for section, name in PER_VEHICLE_SECTIONS.items()
        if section in layout.sections
    ]
    vehicles = (
        {name: word for _, words in rows for name, word in words.items()}
        for rows in zip(*columns, strict=True)
    )
    return [{**words, "count": str(len(list(same)))} for words, same in groupby(vehicles)]


def _rounding(layout: Layout) -> str:
    mixed_fleet = layout.sections.keys() & {*PER_TYPE_SECTIONS, *PER_VEHICLE_SECTIONS}
    if mixed_fleet or layout.word("EDGE_WEIGHT_TYPE") != "EUC_2D":
        return "none"
    return "trunc1" if "TIME_WINDOW_SECTION" in layout.sections else "nearest"
