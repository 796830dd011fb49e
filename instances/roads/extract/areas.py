"""The part of a file that some places need, read once and then kept."""

import hashlib
from functools import lru_cache

import numpy as np

from instances.roads import cache
from instances.roads.extract.area_reader import read_area
from instances.roads.extract.graph import Graph
from instances.roads.extract.mapfile import MapFile
from instances.roads.extract.profile import Rank
from instances.roads.extract.roadmap import Box, RoadMap
from instances.roads.extract.signs import CAR, Dimensions
from instances.roads.extract.snapping import Snapper, nearest_among
from instances.roads.network import NOTICED, Progress

_SPARE_KM = 10
"""So much more is read than is needed, for tomorrow's orders."""
_AREAS_HELD = 2
_VEHICLES_HELD = 8


class Area:
    """The roads of a box. `roadmap` and `snapper` are a car's; the latter is None without roads."""

    def __init__(self, whole: RoadMap) -> None:
        self._whole, self._for_cars = whole, whole.drivable()
        self._seen_by = lru_cache(_VEHICLES_HELD)(whole.seen_by)
        self._cut_off = lru_cache(_VEHICLES_HELD)(self._cut_off_for)
        self.roadmap = whole.only(self._for_cars)
        self.snapper = _snapper(self.roadmap)

    def out_of_yards(
        self, largest: Dimensions, points: np.ndarray, snaps: np.ndarray
    ) -> np.ndarray:
        """The snaps, moved to the street from yards that the fleet's largest size cannot enter.

        The road nearest to a shop in a town is often a driveway behind it. If the street is
        near, every vehicle stops there, whether or not it can reach that street.
        """
        ways = self.roadmap.ways[self.roadmap.segments["way"]]
        in_yard = (ways["rank"][snaps["segment"]] == Rank.SERVICE) & (snaps["gap"] <= NOTICED)
        if largest == CAR or self.snapper is None or not in_yard.any():
            return snaps
        places = np.flatnonzero(in_yard & self._cut_off(largest)[snaps["segment"]])
        is_street = np.isin(ways["rank"], (Rank.MINOR, Rank.MAIN)) & ~ways["no_door"]
        fronts = nearest_among(self.roadmap, is_street, points[places])
        fronts["network"] = self.snapper.networks[fronts["segment"]]
        is_near = (fronts["gap"] <= NOTICED) & (fronts["network"] == snaps["network"][places])
        snaps = snaps.copy()
        snaps[places[is_near]] = fronts[is_near]
        return snaps

    def joined(
        self, vehicle: Dimensions, points: np.ndarray, snaps: np.ndarray
    ) -> tuple[RoadMap, np.ndarray, np.ndarray]:
        """The vehicle's roads with a stop for each point; those stops; and the metres to them.

        A place joins the roads where it does for a car, by `snaps`, even if the vehicle cannot
        get there: the next road that it can use may lie across a river. Only a much nearer road
        that is closed to cars takes the place of that.
        """
        roadmap = self._view(vehicle)
        own = roadmap.drivable()
        snaps = snaps.copy()
        snaps["segment"] = np.flatnonzero(self._for_cars)[snaps["segment"]]
        far = snaps["gap"] > NOTICED
        beyond_cars = nearest_among(roadmap, own & ~self._for_cars, points[far])
        may_be_nearer = (beyond_cars["gap"] + NOTICED < snaps["gap"][far]).any()
        if may_be_nearer and (snapper := _snapper(roadmap.only(own))):
            others = snapper.snap(points)[0]
            others["segment"] = np.flatnonzero(own)[others["segment"]]
            is_nearer = others["gap"] + NOTICED < snaps["gap"]
            snaps = np.where(is_nearer & ~self._for_cars[others["segment"]], others, snaps)
        roadmap, stops = roadmap.with_stops(snaps["segment"], snaps["share"])
        # A side road that only cars may take still makes a junction, at which all slow down.
        for_cars = roadmap._replace(ways=self._whole.ways).drivable()
        return roadmap.only(roadmap.drivable() | for_cars), stops, snaps["gap"]

    def digest(self, vehicle: Dimensions) -> str:
        """The same for vehicles that the map treats alike."""
        return hashlib.sha256(b"".join(part.tobytes() for part in self._view(vehicle))).hexdigest()

    def _cut_off_for(self, vehicle: Dimensions) -> np.ndarray:
        """[segment of `roadmap`] whether the vehicle's largest network lacks it."""
        roadmap = self._view(vehicle)
        own = roadmap.drivable()
        is_cut_off = ~own
        if own.any():
            is_cut_off[own] = Graph(roadmap.only(own), np.empty(0, int)).networks() > 0
        return np.asarray(is_cut_off[self._for_cars])

    def _view(self, vehicle: Dimensions) -> RoadMap:
        return self._whole if vehicle == CAR else self._seen_by(vehicle)


def _snapper(roadmap: RoadMap) -> Snapper | None:
    has_roads = (roadmap.ways["rank"][roadmap.segments["way"]] != Rank.FERRY).any()
    return Snapper(roadmap) if has_roads else None


_held: dict[tuple[MapFile, Box], Area] = {}


def area_of(file: MapFile, box: Box, progress: Progress) -> Area:
    if area := _held.get((file, box)):
        return area
    roadmap = _read(file, box, progress).within(box)
    progress("Linking the roads", None)
    area = Area(roadmap)
    for key in list(_held)[: 1 - _AREAS_HELD]:
        _held.pop(key, None)
    _held[file, box] = area
    return area


def _read(file: MapFile, box: Box, progress: Progress) -> RoadMap:
    """A map that covers the box."""
    index = cache.read(("areas", file))
    boxes = [Box(*row) for row in index["boxes"].tolist()] if index else []
    for known in boxes:
        if known.covers(box) and (stored := cache.read((file, known))):
            return RoadMap(**stored)
    wider = box.widened(_SPARE_KM)
    roadmap = read_area(file, wider, progress)
    cache.write((file, wider), roadmap._asdict())
    cache.write(("areas", file), {"boxes": np.array(list(dict.fromkeys([wider, *boxes])))})
    return roadmap
