"""The part of a file that some places need, read once and then kept."""

import hashlib
from typing import NamedTuple

import numpy as np

from instances.roads import cache
from instances.roads.extract.area_reader import read_area
from instances.roads.extract.mapfile import MapFile
from instances.roads.extract.profile import Rank
from instances.roads.extract.roadmap import Box, RoadMap
from instances.roads.extract.snapping import Snapper
from instances.roads.network import Progress

_SPARE_KM = 10
"""So much more is read than is needed, for tomorrow's orders."""
_AREAS_HELD = 2


class Area(NamedTuple):
    roadmap: RoadMap
    snapper: Snapper | None
    """None if there are no roads."""
    digest: str


_held: dict[tuple[MapFile, Box], Area] = {}


def area_of(file: MapFile, box: Box, progress: Progress) -> Area:
    if area := _held.get((file, box)):
        return area
    roadmap = _read(file, box, progress).within(box)
    progress("Linking the roads", None)
    has_roads = (roadmap.ways["rank"][roadmap.segments["way"]] != Rank.FERRY).any()
    digest = hashlib.sha256(roadmap.nodes.tobytes()).hexdigest()
    area = Area(roadmap, Snapper(roadmap) if has_roads else None, digest)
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
