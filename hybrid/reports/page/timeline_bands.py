"""What the page draws along the time of day, beside the stops: traffic and the load."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hybrid.reports.content.itinerary import courses, events
from hybrid.reports.page.charts import Axis
from instances import Instance
from instances.fields.records import Zone
from instances.judging.timetable import CargoStop, PricedRoute

_DEEPEST_SHADE = 0.4


class Period(NamedTuple):
    """A time in which traffic does not flow freely."""

    start: float
    end: float
    factor: float

    @property
    def shade(self) -> float:
        """An opacity that grows as the speed falls, and still shows for a slight delay."""
        return round(_DEEPEST_SHADE * (1.1 - self.factor), 2) if self.factor < 1 else 0


def zones_driven(instance: Instance, routes: Sequence[PricedRoute]) -> list[Zone]:
    if not instance.traffic:
        return []
    trips = (trip for route in routes for trip in courses(instance, route))
    legs = (leg for trip in trips for leg in pairwise(trip.nodes))
    names = {zone.name for leg in legs for zone in instance.zones_on(*leg)}
    return [zone for zone in instance.traffic if zone.name in names]


def periods(zones: Sequence[Zone], times: Axis) -> list[Period]:
    """Those in view, each at the speed of the slowest of these zones."""
    changes = {
        start for zone in zones for start, _ in zone.speeds if times.low < start < times.high
    }
    found: list[Period] = []
    for start, end in pairwise(sorted({times.low, *changes, times.high})):
        factor = min((_factor(zone, start) for zone in zones), default=1)
        if found and found[-1].factor == factor:
            start = found.pop().start
        found.append(Period(start, end, factor))
    return [period for period in found if period.factor != 1]


def _factor(zone: Zone, time: float) -> float:
    return next(factor for _, end, factor in zone.periods if time < end)


class TimeBand(NamedTuple):
    """A time in which the load stays the same, after a depot or a store."""

    after: str
    start: float
    end: float
    total: float
    picked_up: float


def stretches(instance: Instance, route: PricedRoute) -> Iterator[TimeBand]:
    """For an instance with pickups. The load is taken to change as service starts."""
    to_deliver = 0.0
    day = (event for event in events(instance, route) if event.action != "break")
    for event, following in pairwise(day):
        if event.action == "leave":
            total = to_deliver = route.trips[event.trip - 1].load
        elif isinstance(event.stop, CargoStop):
            total, to_deliver = event.stop.aboard.total, to_deliver - event.stop.demand
        else:
            continue
        picked_up = max(0.0, round(total - to_deliver, 9))
        yield TimeBand(event.place, event.start, following.start, total, picked_up)
