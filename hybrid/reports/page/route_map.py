"""The geometry of the page's map."""

import math
from collections.abc import Sequence

import numpy as np

from hybrid.reports.content.itinerary import Course, nodes_of, transfers
from hybrid.reports.maps import tracks
from hybrid.reports.maps.layout import layout
from hybrid.reports.maps.signposts import Signposts
from instances import Instance
from instances.judging.timetable import PricedRoute

_SIDE, _MARGIN = 1000, 70
_STREET_GRID = 4
"""Streets are written in whole steps, this many to a unit, which keeps the file small."""
_MOST_STREET_POINTS = 80_000
"""About 400 kB. With more, the map is too wide for its least streets to show."""


class RouteMap:
    """The plan in a picture whose longer side is 1000 units, with north up."""

    street_scale = 1 / _STREET_GRID

    def __init__(self, instance: Instance, routes: Sequence[PricedRoute], is_large: bool) -> None:
        positions = layout(instance)
        in_km = tracks.on_map(instance, [route.route for route in routes], positions)
        drawn = np.vstack([in_km.points, *in_km.on_roads.values()]) * (1, -1)
        self._corner, extent = drawn.min(axis=0), np.ptp(drawn, axis=0)
        self._scale = _SIDE / (extent.max() or 1)
        on_roads = {leg: self._placed(line) for leg, line in in_km.on_roads.items()}
        self._tracks = tracks.Tracks(self._placed(in_km.points), on_roads)
        self._instance = instance
        self._signposts = Signposts(self._tracks, among_stores=is_large)
        self.caption = tracks.caption(instance, positions, in_km)
        served = {stop.id for route in routes for stop in route.stops}
        self.left_out = [store for store in instance.stores if store.id not in served]
        width, height = extent * self._scale + 2 * _MARGIN
        self.view = f"{-_MARGIN} {-_MARGIN} {width:.1f} {height:.1f}"

    def at(self, place: str) -> list[float]:
        instance = self._instance
        nodes = instance.node_of if place in instance.node_of else instance.depot_nodes
        return self._tracks.points[nodes[place]].tolist()

    def path(self, nodes: list[int]) -> list[list[float]]:
        return self._tracks.line(nodes).tolist()

    def whole_path(self, route: PricedRoute) -> list[list[float]]:
        return self.path(nodes_of(self._instance, route))

    def transfers(self, route: PricedRoute) -> list[str]:
        """An arc for each, as SVG path data. A straight line could pass for a leg."""
        arcs = []
        for origin, target in transfers(self._instance, route.route):
            start, end = self._tracks.points[[origin, target]]
            bend = (start + end) / 2 + 0.25 * (end - start)[::-1] * (-1, 1)
            arcs.append("M{:g} {:g}Q{:g} {:g} {:g} {:g}".format(*start, *bend, *end))
        return arcs

    def signpost(self, trip: Course) -> tuple[list[float], int]:
        """Where the trip's number goes, and the direction of travel there in degrees."""
        middle, (east, south) = self._signposts.place(trip)
        return middle.round(1).tolist(), round(math.degrees(math.atan2(south, east)))

    def streets(self) -> dict[str, str]:
        """SVG path data for each class of street, to be scaled by `street_scale`."""
        paths, room = {}, _MOST_STREET_POINTS
        for kind, lines in reversed(tracks.streets_on_map(self._instance).items()):
            steps = [moves for moves in map(self._steps, lines) if len(moves) > 1]
            room -= sum(map(len, steps))
            if room < 0:
                break
            paths[kind] = "".join(map(_path_data, steps))
        return dict(reversed(paths.items()))

    def _placed(self, km: np.ndarray) -> np.ndarray:
        return np.round((km * (1, -1) - self._corner) * self._scale, 1)

    def _steps(self, km: np.ndarray) -> np.ndarray:
        """The first point on the grid, and then each move to another."""
        points = np.rint(self._placed(km) * _STREET_GRID).astype(int)
        moves = np.diff(points, axis=0)
        return np.vstack([points[0], moves[moves.any(axis=1)]])


def _path_data(steps: np.ndarray) -> str:
    x, y, *moves = steps.ravel().tolist()
    return f"M{x} {y}l{' '.join(map(str, moves))}".replace(" -", "-")
