"""Measuring and drawing on an extract."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from instances.errors import InputError
from instances.fields.fleet import VehicleType
from instances.fields.roads import Leg
from instances.messages import Fault, say
from instances.roads.cache import table_between
from instances.roads.extract.areas import Area, area_of
from instances.roads.extract.graph import Graph
from instances.roads.extract.mapfile import MapFile
from instances.roads.extract.roadmap import WORLD, Box
from instances.roads.extract.signs import CAR, Dimensions
from instances.roads.extract.streets import streets_in
from instances.roads.network import CREDIT, NEAR, Drawn, Progress, Survey, log, quiet

_MARGIN_KM = 8
_MARGIN_SHARE = 0.25
"""Routes may leave the box around the places by those km, and this share of its diagonal."""
_BRIDGE_KM = 50
"""And by so much more, if the places are not all connected otherwise."""
_VIEW_KM = 2
_TIMED = 2
"""Beside metres and seconds, each cell of a table counts the roads with hours of their own."""


@dataclass(frozen=True)
class Extract(Drawn):
    """The `Roads` of a file, for one size of vehicle. The map itself stays in the cache."""

    file: MapFile
    box: Box
    view: Box
    largest: Dimensions
    """The fleet's, which decides for all its types where a store is served from."""
    vehicle: Dimensions = CAR
    credit: str = CREDIT

    @property
    def source(self) -> str:
        return str(self.file.path)

    def for_type(self, vehicle: VehicleType) -> "Extract":
        return replace(self, vehicle=Dimensions.of(vehicle))

    def beside(self, cars: Survey, points: np.ndarray, progress: Progress) -> Survey:
        area = area_of(self.file, self.box, progress)
        snaps = self._snaps(area, points)
        table, gaps, _ = _table(self.file, area, self.vehicle, points, snaps, progress)
        nearest, timed = np.minimum(cars.nearest, gaps), table[..., _TIMED] > 0
        return cars._replace(table=table, gaps=gaps, nearest=nearest, roads=self, timed=timed)

    def trace(self, legs: list[Leg]) -> Iterator[tuple[Leg, np.ndarray | None]]:
        area = area_of(self.file, self.box, quiet)
        points, ends = np.unique(np.reshape(legs, (-1, 2)), axis=0, return_inverse=True)
        graph = Graph(*area.joined(self.vehicle, points, self._snaps(area, points))[:2])
        yield from ((legs[leg], line) for leg, line in graph.lines(ends.reshape(-1, 2)))

    def _snaps(self, area: Area, points: np.ndarray) -> np.ndarray:
        if area.snapper is None:
            raise InputError(f"{self.file.path.name} has changed, and has no roads here")
        return area.out_of_yards(self.largest, points, area.snapper.snap(points)[0])

    def streets(self) -> dict[str, list[np.ndarray]]:
        try:
            return _streets(self)
        except Exception as error:  # a plan is worth more than its picture
            log.warning("The map has no streets: %s", error)
            return {}


def survey(
    source: str | os.PathLike[str],
    points: np.ndarray,
    progress: Progress,
    fleet: Sequence[VehicleType] = (),
) -> Survey:
    """A car's legs, between the points at which this fleet stops."""
    file = MapFile.at(source)
    bounds = file.bounds()
    # One place with a wrong position must not make us read half a country.
    if not (on_map := bounds.widened(_MARGIN_KM).holds(points)).any():
        raise InputError(_elsewhere(file, bounds, points))
    around = Box.around(points[on_map])
    for more in (0, _BRIDGE_KM):
        box = around.widened(_MARGIN_KM + _MARGIN_SHARE * around.km_across + more).on_grid(20)
        box = WORLD if file.is_small or box.covers(bounds) else box
        area = area_of(file, box, progress)
        if area.snapper is None:
            raise InputError(_elsewhere(file, bounds, points))
        snaps, nearest = area.snapper.snap(points)
        if box == WORLD or np.ptp(snaps["network"][on_map]) == 0:
            break
    largest = Dimensions.around(fleet)
    stops = area.out_of_yards(largest, points, snaps)
    table, gaps, joints = _table(file, area, CAR, points, stops, progress)
    if bounds == box == WORLD:
        bounds = Box.around(area.roadmap.nodes["at"])
    if (snaps["gap"] > NEAR).all() and not bounds.holds(points).any():
        raise InputError(_elsewhere(file, bounds, points))
    shown = Box.around(joints)
    roads = Extract(file, box, shown.widened(_VIEW_KM + shown.km_across / 10), largest)
    timed, at_street = table[..., _TIMED] > 0, stops["segment"] != snaps["segment"]
    return Survey(table, gaps, nearest, ~bounds.holds(points), roads, timed, at_street)


def _table(
    file: MapFile,
    area: Area,
    vehicle: Dimensions,
    points: np.ndarray,
    snaps: np.ndarray,
    progress: Progress,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The vehicle's table, the metres from each place to its roads, and where it joins them."""
    roadmap, stops, gaps = area.joined(vehicle, points, snaps)
    graph = cache(lambda: Graph(roadmap, stops))
    joints = roadmap.nodes["at"][stops]
    key = file, area.digest(vehicle)
    table = table_between(key, joints, lambda rows, to: graph().table(rows, to, progress))
    return table, gaps, joints


@lru_cache(maxsize=2)
def _streets(extract: Extract) -> dict[str, list[np.ndarray]]:
    return streets_in(area_of(extract.file, extract.box, quiet).roadmap, extract.view)


def _elsewhere(file: MapFile, bounds: Box, points: np.ndarray) -> str:
    name, places = file.path.name, _extent(Box.around(points))
    if bounds.holds(points).any():
        return f"{name} has no roads for cars around the stores, which lie at {places}"
    is_swapped = bounds.holds(points[:, ::-1]).any()
    remedy = say("{lat} and {lon} look swapped") if is_swapped else "use a map that covers them"
    what = f"{name} covers {_extent(bounds)}, and they lie at {places}"
    return Fault("", f"all stores lie outside the map: {what}", remedy)


def _extent(box: Box) -> str:
    return f"lat {box.south:.3f} to {box.north:.3f}, lon {box.west:.3f} to {box.east:.3f}"
