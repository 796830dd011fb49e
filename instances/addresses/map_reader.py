"""The addresses, named streets and settlements of an extract, read once and then kept.

Memory grows with what is kept, at some dozen bytes a point, and not with the file's other nodes.
"""

from array import array
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from instances.addresses.gazetteer import (
    HOUSE,
    SETTLEMENT,
    STRETCH,
    Gazetteer,
    Texts,
    packed,
    table_of,
)
from instances.roads import cache
from instances.roads.extract.mapfile import MapFile
from instances.roads.extract.node_locations import rows_of, tagged_nodes
from instances.roads.network import Progress

_REACH = {"city": 12_000, "town": 6_000, "village": 2_500}
_DISTRICT_REACH = {"borough": 5_000, "suburb": 2_500, "quarter": 1_500, "neighbourhood": 1_200}
_DISTRICT_REACH |= {"hamlet": 1_200}
_NO_STREETS = ("platform", "bus_stop", "proposed", "motorway", "motorway_link", "corridor")
_ADDRESS_TAGS = ("housenumber", "street", "place", "postcode", "city", "interpolation")
_KEYS = (*(f"addr:{tag}" for tag in _ADDRESS_TAGS), "highway", "name", "place")
_CORNERS = 8
"""A building lies at the mean of at most so many of its corners."""
_MOST_INTERPOLATED = 200
_NOWHERE = np.iinfo(np.int32).max

_held: dict[MapFile, Gazetteer] = {}


def gazetteer_of(file: MapFile, progress: Progress) -> Gazetteer:
    if (gazetteer := _held.get(file)) is None:
        key = ("addresses", file)
        if (arrays := cache.read(key)) is None:
            progress(f"Reading the addresses of {file.path.name}", None)
            arrays = _AddressReader(file).read()
            cache.write(key, arrays)
        _held.clear()
        gazetteer = _held[file] = Gazetteer(arrays)
    return gazetteer


class _AddressReader:
    """Reads relations, then ways, then nodes, as each says which of the next are needed."""

    def __init__(self, file: MapFile) -> None:
        self.file, self.osmium, self.texts = file, file.osmium(), Texts()
        self.houses, self.settlements = array("i"), array("i")
        self.corners, self.corner_counts = array("q"), array("i")
        """The nodes of the houses that are ways, which come first among `houses`."""
        self.bends, self.bend_streets = array("q"), array("i")
        """The nodes along streets, each with its street, or with 0 where a way ends."""
        self.street_of: dict[tuple[str, int], str] = {}
        self.outlines: dict[int, dict[str, str]] = {}
        """The address of a relation, by the id of its first outer way."""
        self.interpolations: list[tuple[int, list[int]]] = []

    def read(self) -> dict[str, np.ndarray]:
        self._read_relations()
        self._read_ways()
        corners, bends = np.asarray(self.corners, np.int64), np.asarray(self.bends, np.int64)
        ids = np.unique(np.concatenate([corners, bends]))
        at = np.full((len(ids), 2), _NOWHERE, np.int32)
        self._read_nodes(ids, at)
        houses = table_of(self.houses, HOUSE)
        self._place_buildings(houses, at[ids.searchsorted(corners)])
        stretches = self._stretches(at[ids.searchsorted(bends)])
        houses = houses[houses["lat"] != _NOWHERE]
        return packed(self.texts, houses, stretches, table_of(self.settlements, SETTLEMENT))

    def _read_relations(self) -> None:
        keys = self.osmium.filter.KeyFilter("type", "addr:housenumber")
        for relation in self.file.objects(self.osmium.osm.RELATION, keys):
            if relation.tags.get("type") in ("associatedStreet", "street"):
                name = self.file.tags_of(relation).get("name", "")
                members = (each for each in relation.members if each.role in ("house", "address"))
                self.street_of |= {(member.type, member.ref): name for member in members}
            elif "addr:housenumber" in relation.tags:
                ways = (m.ref for m in relation.members if m.type == "w" and m.role != "inner")
                if (way := next(ways, None)) is not None:
                    self.outlines[way] = self.file.tags_of(relation)

    def _read_ways(self) -> None:
        kind, filters = self.osmium.osm.WAY, self.osmium.filter
        keys = filters.KeyFilter("addr:housenumber", "addr:interpolation", "name")
        for way in self.file.objects(kind, keys):
            tags = self._tags_of(way)
            if "addr:housenumber" in tags:
                self._add_building(way, tags)
            elif step := {"odd": 2, "even": 2, "all": 1}.get(tags.get("addr:interpolation", "")):
                self.interpolations.append((step, [node.ref for node in way.nodes]))
            is_street = tags.get("highway", "platform") not in _NO_STREETS
            if "name" in tags and (is_street or tags.get("place") == "square") and len(way.nodes):
                self.bends.extend(node.ref for node in way.nodes)
                self.bend_streets.extend([*[self.texts[tags["name"]]] * (len(way.nodes) - 1), 0])
        if wanted := [way for way in self.outlines if way > 0]:
            for way in self.file.objects(kind, filters.IdFilter(wanted)):
                self._add_building(way, self.outlines[way.id])

    def _tags_of(self, thing: Any) -> dict[str, str]:
        """Only those that are read, as going through all takes several times as long."""
        get = thing.tags.get
        try:
            return {key: text for key in _KEYS if (text := get(key))}
        except UnicodeError:
            return self.file.tags_of(thing)  # which says that the map is damaged

    def _add_building(self, way: Any, tags: dict[str, str]) -> None:
        nodes = way.nodes
        if (count := len(nodes)) and self._add_house(way, tags, _NOWHERE, _NOWHERE):
            picked = range(0, max(1, count - 1), -(-count // (_CORNERS + 1)))
            self.corners.extend([nodes[k].ref for k in picked])
            self.corner_counts.append(len(picked))

    def _add_house(self, thing: Any, tags: dict[str, str], lat: int, lon: int) -> bool:
        street = tags.get("addr:street") or tags.get("addr:place")
        if street := street or self.street_of.get((thing.type_str(), thing.id)):
            texts = (tags.get(f"addr:{key}", "") for key in ("housenumber", "postcode", "city"))
            self.houses.extend([lat, lon, self.texts[street], *map(self.texts.__getitem__, texts)])
        return bool(street)

    def _read_nodes(self, ids: np.ndarray, at: np.ndarray) -> None:
        ends = {node: [0] for _, nodes in self.interpolations for node in nodes}
        keys = "addr:housenumber", "place", "highway"  # the last, as it is frequent
        for node in tagged_nodes(self.file, keys, partial(_note_positions, ids, at)):
            if not (location := node.location).valid():
                continue
            tags, lat, lon = self._tags_of(node), location.y, location.x
            is_house = "addr:housenumber" in tags and self._add_house(node, tags, lat, lon)
            if is_house and node.id in ends:
                ends[node.id] = self.houses[-HOUSE.itemsize // self.houses.itemsize :].tolist()
            kind = tags.get("place", "")
            if reach := _REACH.get(kind) or _DISTRICT_REACH.get(kind):
                tags = self.file.tags_of(node)
                names = (v for k, v in tags.items() if k.partition(":")[0] in ("name", "alt_name"))
                for name in dict.fromkeys([tags.get("name", ""), *names]):
                    self.settlements.extend([lat, lon, self.texts[name], reach, kind not in _REACH])
        texts = list(self.texts)
        for step, nodes in self.interpolations:
            for first, last in pairwise(ends[node] for node in nodes if ends[node][1:]):
                self._interpolate(first, last, texts[first[3]], texts[last[3]], step)

    def _interpolate(
        self, one: list[int], other: list[int], start: str, end: str, step: int
    ) -> None:
        """Add the houses between two that a line of `addr:interpolation` joins."""
        if not (start.isdecimal() and end.isdecimal()) or one[2] != other[2]:
            return
        if abs(span := int(end[:9]) - int(start[:9])) <= _MOST_INTERPOLATED:
            for offset in range(step, abs(span), step):
                lat, lon = (one[k] + (other[k] - one[k]) * offset // abs(span) for k in (0, 1))
                number = int(start[:9]) + (offset if span > 0 else -offset)
                self.houses.extend([lat, lon, one[2], self.texts[str(number)], *one[4:]])

    def _place_buildings(self, houses: np.ndarray, corners: np.ndarray) -> None:
        if count := len(self.corner_counts):
            starts = np.cumsum(self.corner_counts) - self.corner_counts
            corners[~(is_known := corners[:, 0] != _NOWHERE)] = 0
            known = np.add.reduceat(is_known, starts, dtype=np.int32)
            for k, axis in enumerate(("lat", "lon")):
                sums = np.add.reduceat(corners[:, k], starts, dtype=np.int64)
                houses[axis][:count] = np.where(known, sums // known.clip(1), _NOWHERE)

    def _stretches(self, at: np.ndarray) -> np.ndarray:
        streets, is_known = np.asarray(self.bend_streets, np.int32), at[:, 0] != _NOWHERE
        tails = np.flatnonzero((streets[:-1] > 0) & is_known[:-1] & is_known[1:])
        return np.column_stack([at[tails], at[tails + 1], streets[tails]]).view(STRETCH)[:, 0]


def _note_positions(ids: np.ndarray, at: np.ndarray, nodes: np.ndarray) -> None:
    rows = rows_of(nodes["id"], ids)
    at[rows[rows >= 0]] = np.column_stack([nodes["lat"], nodes["lon"]])[rows >= 0]
