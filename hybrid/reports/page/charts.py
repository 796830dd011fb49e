"""The geometry of the page's charts.

Positions are in per cent of a chart's width or height, so a chart stretches to any screen while
its text keeps its size.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybrid.findings import Findings, Progress
from hybrid.reports import wording
from hybrid.reports.itinerary import Course, courses, transfers
from hybrid.reports.layout import Signposts, layout
from instances import Instance
from instances.judging.pricing import PricedRoute

_ROUND_STEPS = (1, 2, 5, 10)
_CLOCK_STEPS = (0.25, 0.5, 1, 2, 3, 6, 12)
_MOST_TICKS = 7


def plain(value: float) -> str:
    return f"{value:.10g}"


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    label: Callable[[float], str] = plain
    steps: Sequence[float] = ()
    """Distances between ticks to prefer, the least first."""

    def __call__(self, value: float) -> float:
        """Where a value lies, in per cent, kept on the axis."""
        share = (value - self.low) / ((self.high - self.low) or 1)
        return round(100 * min(max(share, 0), 1), 2)

    def down(self, value: float) -> float:
        """The same from the top, as SVG counts."""
        return round(100 - self(value), 2)

    def ticks(self) -> list[tuple[float, str]]:
        least = (self.high - self.low) / _MOST_TICKS or 1
        decade = 10 ** math.floor(math.log10(least))
        steps = (*self.steps, *(decade * step for step in _ROUND_STEPS))
        step = next(step for step in steps if step >= least)
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [(self(k * step), self.label(k * step)) for k in range(first, last + 1)]


class RouteMap:
    """Each node in a picture whose longer side is 1000 units, with north up."""

    def __init__(self, instance: Instance) -> None:
        positions = layout(instance)
        points = positions.points * (1, -1)
        points -= points.min(axis=0)
        self._points = np.round(points * 1000 / (points.max() or 1), 1)
        self._instance = instance
        self._signposts = Signposts(instance, self._points)
        self.caption = positions.caption
        width, height = self._points.max(axis=0)
        self.view = f"-70 -70 {width + 140:g} {height + 140:g}"

    def at(self, place: str) -> list[float]:
        instance = self._instance
        nodes = instance.node_of if place in instance.node_of else instance.depot_nodes
        return self._points[nodes[place]].tolist()

    def trips(self, route: PricedRoute) -> list[Course]:
        return courses(self._instance, route.route)

    def path(self, nodes: list[int]) -> list[list[float]]:
        return self._points[nodes].tolist()

    def transfers(self, route: PricedRoute) -> list[str]:
        """An arc for each, as SVG path data. A straight line could pass for a leg."""
        arcs = []
        for origin, target in transfers(self._instance, route.route):
            start, end = self._points[[origin, target]]
            bend = (start + end) / 2 + 0.25 * (end - start)[::-1] * (-1, 1)
            arcs.append("M{:g} {:g}Q{:g} {:g} {:g} {:g}".format(*start, *bend, *end))
        return arcs

    def signpost(self, trip: Course) -> tuple[list[float], int]:
        """Where the trip's number goes, and the direction of travel there in degrees."""
        middle, (east, south) = self._signposts.place(trip.nodes)
        return middle.round(1).tolist(), round(math.degrees(math.atan2(south, east)))


def time_axis(instance: Instance, routes: Sequence[PricedRoute]) -> Axis:
    """From the first departure to the last return, and a little on to show where windows close."""
    opens = min((route.departs for route in routes), default=instance.depot.opens)
    end = max((route.back for route in routes), default=opens)
    end += 0.05 * (end - opens) or 1
    if instance.clock_times:
        return Axis(opens, end, wording.clock, _CLOCK_STEPS)
    return Axis(opens, end, lambda hours: f"{plain(hours)} h")


class ProgressChart(NamedTuple):
    seconds: Axis
    money: Axis
    cost: list[tuple[float, float]]
    bound: list[tuple[float, float]]


def progress_chart(result: Findings) -> ProgressChart | None:
    """Cost and bound as stairs. Early values far from the final ones run along the edges."""
    if result.cost is None or not result.history:
        return None
    history = [*result.history, Progress(result.seconds, "", result.cost, result.lower_bound)]
    costs = _known((point.seconds, point.cost) for point in history)
    bounds = _known((point.seconds, point.lower_bound) for point in history)
    values = [value for _, value in (*costs, *bounds)]
    last_bound = bounds[-1][1] if bounds else result.cost
    low, high = max(min(values), 0.9 * last_bound), min(max(values), 1.15 * result.cost)
    margin = max(0.06 * (high - low), 1e-3 * high) or 1
    money = Axis(low - margin, high + margin)
    seconds = Axis(0, max(point.seconds for point in history), lambda s: f"{plain(s)} s")
    return ProgressChart(
        seconds, money, _stairs(costs, seconds, money), _stairs(bounds, seconds, money)
    )


def _known(series: Iterable[tuple[float, float | None]]) -> list[tuple[float, float]]:
    return [(at, value) for at, value in series if value is not None and math.isfinite(value)]


def _stairs(series: list[tuple[float, float]], x: Axis, y: Axis) -> list[tuple[float, float]]:
    corners: list[tuple[float, float]] = []
    for at, value in series:
        if corners:
            corners.append((x(at), corners[-1][1]))
        corners.append((x(at), y.down(value)))
    return list(dict.fromkeys(corners))
