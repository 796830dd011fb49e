"""The geometry of the page's charts.

Positions are in per cent of a chart's width or height, so a chart stretches to any screen while
its text keeps its size.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hybrid.findings import Findings, Progress
from hybrid.reports.content.wording import clock, quantity
from instances import Instance
from instances.judging.timetable import PricedRoute

_ROUND_STEPS = (1, 2, 5, 10)
_CLOCK_STEPS = (0.25, 0.5, 1, 2, 3, 6, 12)
_MOST_TICKS = 7


def share(part: float, whole: float) -> float:
    """In per cent, also of nothing, and of the infinite cost of goods that have spoilt."""
    return 100.0 if math.isinf(part) else 100 * part / (whole or 1)


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    label: Callable[[float], str] = quantity
    steps: Sequence[float] = ()
    """Distances between ticks to prefer, the least first."""

    def __call__(self, value: float) -> float:
        """Where a value lies, in per cent, kept on the axis."""
        share = (value - self.low) / ((self.high - self.low) or 1)
        return round(100 * min(max(share, 0), 1), 2)

    def down(self, value: float) -> float:
        """Where a value lies, in per cent from the top, as SVG counts."""
        return round(100 - self(value), 2)

    def ticks(self) -> list[tuple[float, str]]:
        least = (self.high - self.low) / _MOST_TICKS or 1
        decade = 10 ** math.floor(math.log10(least))
        steps = (*self.steps, *(decade * step for step in _ROUND_STEPS))
        step = next(step for step in steps if step >= least)
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [(self(k * step), self.label(k * step)) for k in range(first, last + 1)]


def time_axis(instance: Instance, routes: Sequence[PricedRoute]) -> Axis:
    """From the first departure to the last return, and a little on to show where windows close."""
    opens = min((route.departs for route in routes), default=instance.depot.opens)
    end = max((route.back for route in routes), default=opens)
    end += 0.05 * (end - opens) or 1
    if instance.clock_times:
        return Axis(opens, end, clock, _CLOCK_STEPS)
    return Axis(opens, end, lambda hours: f"{quantity(hours)} h")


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
    seconds = Axis(0, max(point.seconds for point in history), lambda s: f"{quantity(s)} s")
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
