"""What the checker says of a route: its times, loads and costs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from instances.messages import Message
from instances.problem.plan import Route


class Breach(Message):
    """A violation that changes the past of a day under way, or plans for a time that has gone."""


@dataclass(frozen=True)
class Costs:
    """The five terms of the objective."""

    vehicles: float = 0.0
    drivers: float = 0.0
    transport: float = 0.0
    quality: float = 0.0
    lateness: float = 0.0
    shortage = 0.0  # a term only in a rich problem
    carbon = 0.0  # and this one only in format 3

    @property
    def total(self) -> float:
        return math.fsum(vars(self).values())


@dataclass(frozen=True)
class RouteCosts(Costs):
    """The cost terms of one route of a rich problem."""

    shortage: float = 0.0


@dataclass(frozen=True)
class DayCosts(RouteCosts):
    """The cost terms of a whole plan of a rich problem."""

    skipped: float = 0.0


@dataclass(frozen=True)
class ColdRouteCosts(RouteCosts):
    """The cost terms of one route in format 3."""

    carbon: float = 0.0


@dataclass(frozen=True)
class ColdDayCosts(DayCosts):
    """The cost terms of a whole plan in format 3."""

    carbon: float = 0.0


@dataclass(frozen=True)
class Stop:
    """A visit: when the vehicle arrives and starts to unload, and the state of the goods."""

    id: str
    demand: float
    arrival: float
    start: float
    quality: float
    late: float


@dataclass(frozen=True)
class Goods:
    """An amount of one product as it is handed over, and the value that it has lost."""

    product: str | None
    amount: float
    quality: float
    loss: float
    origin: str | None = None
    """The store where it was picked up; None if it comes from the depot."""


@dataclass(frozen=True)
class Load:
    """What is aboard: in all, and of each size and named product."""

    total: float
    sizes: Mapping[str, float] = field(hash=False)


@dataclass(frozen=True)
class CargoStop(Stop):
    """A visit where there are products or pickups. `quality` is the least of its `goods`, or 1."""

    goods: tuple[Goods, ...]
    received: float
    """The amount of the transfer that ends here."""
    pickup: float
    aboard: Load
    """As the vehicle leaves."""


@dataclass(frozen=True)
class Trip:
    """From one loading to the next. `back` is the arrival at a depot, or the end of service.

    `load` and `sizes`, which include named products, are what it leaves with.
    """

    departs: float
    stops: tuple[Stop, ...]
    load: float
    sizes: Mapping[str, float] = field(hash=False)
    back: float
    returned: tuple[Goods, ...] = ()
    """The products that it brings to the depot."""
    demand_sd: float = 0.0
    shortage: float = 0.0
    """By how much its demand is expected to pass the capacity."""


@dataclass(frozen=True)
class Break:
    """The driver's break, which follows the stop or reload at this position of `Route.stops`."""

    after: int
    start: float
    end: float


@dataclass(frozen=True)
class Risk:
    """A rule that a trip which has left is going to break. It is no violation of the plan."""

    id: str | None
    """The store, or None for a limit of the whole route."""
    route: int
    expected: float
    """The start of the store's service, or the end of the trip."""
    reason: str


@dataclass(frozen=True)
class PricedRoute:
    """A route with its timetable and costs. `stops` and `load` are those of all its trips."""

    vehicle_type: str
    stops: tuple[Stop, ...]
    load: float
    km: float
    back: float
    """When the duty ends."""
    costs: Costs
    trips: tuple[Trip, ...] = ()
    pause: Break | None = None
    depot: str = ""
    end: str | None = None
    """The depot where it ends; None if it ends with its last stop."""
    number: int = field(default=1, compare=False)
    """As in `Plan.numbers`."""
    co2: float = 0.0
    """In kg."""
    stints: tuple[float, ...] = field(default=(), compare=False)
    """The hours driven before the break and after it, or in all if there is none."""
    at_risk: tuple[Risk, ...] = field(default=(), compare=False, repr=False)

    @property
    def departs(self) -> float:
        return self.trips[0].departs

    @property
    def duty(self) -> float:
        return self.back - self.departs

    @property
    def route(self) -> Route:
        """As it is driven, with every departure and the break."""
        ids = [id for trip in self.trips for id in (self.depot, *(s.id for s in trip.stops))]
        departs = tuple(trip.departs for trip in self.trips)
        after = None if self.pause is None else self.pause.after
        return Route(self.vehicle_type, tuple(ids[1:]), departs, after, self.number)
