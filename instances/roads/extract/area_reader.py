"""The roads of one area from a file of any size. Memory grows with the area, not the file."""

from array import array
from bisect import bisect_left
from typing import Any

import numpy as np

from instances.roads.cache import json_array
from instances.roads.extract import profile
from instances.roads.extract.mapfile import MapFile
from instances.roads.extract.node_locations import UNITS, rows_of, tagged_nodes
from instances.roads.extract.roadmap import BAN, NODE, SEGMENT, WAY, Box, RoadMap
from instances.roads.extract.signs import CAR
from instances.roads.network import Progress

_SAMPLE = 20
"""A way is in the area if its last node is, or one in so many of the others."""
_TELL_EVERY = 20_000


class _TagSets:
    """Numbers the distinct sets of tags that matter, of which a map has few."""

    def __init__(self, file: MapFile) -> None:
        self._file = file
        self._numbers: dict[tuple[tuple[str, str], ...], int] = {(): 0}
        self._is_road: dict[int, bool] = {}
        self._sets: list[dict[str, str]] = [{}]

    def number(self, thing: Any) -> int:
        tags = {k: text for k, text in self._file.tags_of(thing).items() if profile.is_read(k)}
        number = self._numbers.setdefault(tuple(tags.items()), len(self._sets))
        if number == len(self._sets):
            self._sets.append(tags)
        return number

    def is_road(self, number: int) -> bool:
        """Whether some vehicle may drive on a way with these tags."""
        if number not in self._is_road:
            tags = self._sets[number]
            self._is_road[number] = profile.depends_on_size(tags) or bool(profile.way_of(tags, CAR))
        return self._is_road[number]

    def packed(self) -> np.ndarray:
        return json_array(self._sets)


def read_area(file: MapFile, area: Box, progress: Progress) -> RoadMap:
    """As a car sees it. In two passes, since not every file has its nodes before its ways."""
    progress(f"Reading {file.path.name}", None)
    sets = _TagSets(file)
    located, marked = _read_nodes(file, area, sets, progress)
    ids = np.ascontiguousarray(located["id"])
    ways, refs, counts, bans = _read_ways(file, ids, sets, progress)
    rows = rows_of(refs, ids)
    used = np.unique(rows[rows >= 0])
    nodes = np.zeros(len(used), NODE)
    nodes["id"], nodes["at"] = ids[used], _degrees(located[used])
    on_road = rows_of(marked["id"], nodes["id"])
    nodes["tags"][on_road[on_road >= 0]] = marked["tags"][on_road >= 0]
    segments = _segments(rows_of(refs, nodes["id"]), np.repeat(np.arange(len(ways)), counts))
    roadmap = RoadMap(nodes, segments, ways, bans, sets.packed())
    ways["metres"] = np.bincount(segments["way"], roadmap.metres(), len(ways))
    return roadmap.seen_by(CAR)


def _read_nodes(
    file: MapFile, area: Box, sets: _TagSets, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """All locations in the area, by id; and as `NODE`s, those that may hold a vehicle up."""
    found: list[np.ndarray] = []
    marked, seen = [], 0

    def keep_those_inside(located: np.ndarray) -> None:
        nonlocal seen
        if seen:  # a small file has one batch, and needs no word of it
            _tell(file, seen, "points", progress)
        seen += len(located)
        found.append(located[area.holds(_degrees(located))])

    for node in tagged_nodes(file, profile.NODE_KEYS, keep_those_inside):
        lat, lon = (at := node.location).y / UNITS, at.x / UNITS
        if area.south <= lat <= area.north and area.west <= lon <= area.east:
            marked.append((node.id, sets.number(node)))
    located = np.concatenate(found)
    found.clear()
    if (located["id"][1:] < located["id"][:-1]).any():
        located = located[np.argsort(located["id"])]
    return located, _tagged(marked, NODE)


def _tell(file: MapFile, count: int, what: str, progress: Progress) -> None:
    """In round numbers, since each new text is a line of output."""
    unit = 10 ** (len(str(count)) - 1)
    progress(f"Reading {file.path.name}: {count // unit * unit:,} {what}", None)


def _degrees(located: np.ndarray) -> np.ndarray:
    return np.c_[located["lat"], located["lon"]] / UNITS


def _read_ways(
    file: MapFile, ids: np.ndarray, sets: _TagSets, progress: Progress
) -> tuple[np.ndarray, np.ndarray, list[int], np.ndarray]:
    """Ways that reach the area, the ids of their nodes, how many each has, and their bans."""
    tags = [("highway", kind) for kind in (*profile.HIGHWAYS, *profile.BY_PERMISSION)]
    tags += [("route", kind) for kind in profile.FERRIES]
    tags += [("type", kind) for kind in profile.BAN_TYPES]
    osmium = file.osmium()
    things = file.objects(osmium.osm.WAY | osmium.osm.RELATION, osmium.filter.TagFilter(*tags))
    ways, refs, counts, bans, known = [], array("q"), [], [], ids.data
    for seen, thing in enumerate(things, start=1):
        if seen % _TELL_EVERY == 0:
            _tell(file, seen, "roads", progress)
        if thing.is_relation():
            bans += _members(thing, sets.number(thing))
        elif _reaches(thing.nodes, known) and sets.is_road(number := sets.number(thing)):
            ways.append((thing.id, number))
            refs.extend(node.ref for node in thing.nodes)
            counts.append(len(thing.nodes))
    road_table, ban_table = _tagged(ways, WAY), np.array(bans, BAN)
    here = ban_table["id"][np.isin(ban_table["ref"], road_table["id"])]
    return road_table, np.array(refs, np.int64), counts, ban_table[np.isin(ban_table["id"], here)]


def _reaches(nodes: Any, ids: memoryview) -> bool:
    count = len(nodes)
    for k in (*range(0, count, _SAMPLE), count - 1) if count else ():
        row = bisect_left(ids, ref := nodes[k].ref)
        if row < len(ids) and ids[row] == ref:
            return True
    return False


def _tagged(pairs: list[tuple[int, int]], kind: np.dtype[Any]) -> np.ndarray:
    """Blank rows with these ids and numbers of tags."""
    rows = np.zeros(len(pairs), kind)
    rows["id"], rows["tags"] = np.array(pairs, np.int64).reshape(-1, 2).T
    return rows


def _members(relation: Any, tags: int) -> list[tuple[int, int, bytes, str, int]]:
    return [
        (relation.id, tags, b"", "node" if member.type == "n" else member.role, member.ref)
        for member in relation.members
        if (member.role, member.type) in (("from", "w"), ("to", "w"), ("via", "w"), ("via", "n"))
    ]


def _segments(nodes: np.ndarray, ways: np.ndarray) -> np.ndarray:
    """A way has a gap where the file or the area lacks a node."""
    tails, heads = nodes[:-1], nodes[1:]
    kept = (ways[:-1] == ways[1:]) & (tails >= 0) & (heads >= 0) & (tails != heads)
    segments = np.empty(kept.sum(), SEGMENT)
    segments["tail"], segments["head"], segments["way"] = tails[kept], heads[kept], ways[1:][kept]
    return segments
