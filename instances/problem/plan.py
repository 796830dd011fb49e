"""A plan in the user's ids, and the same plan in the node numbers that solvers use."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import NamedTuple

from instances.problem.model import Instance
from instances.problem.past import Underway

NO_BREAK = -1


@dataclass(frozen=True)
class Route:
    """One vehicle's day: the ids of its stores in order, and of its depot where it reloads.

    `price` fills in the departures that are not stated, and the break if none of them is.
    """

    vehicle_type: str
    stops: tuple[str, ...]
    departs: tuple[float | None, ...] = ()
    """When each trip leaves."""
    break_after: int | None = None
    """The position in `stops` of the store or reload that the break follows."""
    number: int | None = field(default=None, compare=False)
    """What people call it, if that is not its place in the plan."""


@dataclass(frozen=True)
class Plan:
    """Routes, with no claim that they keep the rules: `price` judges that."""

    routes: tuple[Route, ...] = ()
    underway: Underway | None = None
    """The time of day and the routes' pasts, if the day is under way."""
    stated_times: Mapping[str, tuple[float, float]] = field(default_factory=dict, compare=False)
    """The arrival and start of service by id, as last priced. They time a route's past once one of
    its orders is cancelled, as the instance no longer says where that was."""
    left_out: Mapping[str, str] = field(default_factory=dict, compare=False)
    """By id, why its run sheet leaves a store out on purpose. Only `check` excuses these."""
    notes: tuple[str, ...] = field(default=(), compare=False)
    """How a table of tours was read. Shown to the user."""

    def __repr__(self) -> str:
        """A study knows its saved runs by this, so it names only what is in use."""
        past = "" if self.underway is None else f", underway={self.underway!r}"
        return f"Plan(routes={self.routes!r}{past})"

    @property
    def numbers(self) -> tuple[int, ...]:
        """The number of each route. One without its own takes the next after the highest."""
        unused = {route.number for route in self.routes if route.number}
        fresh, numbers = count(max(unused, default=0) + 1), []
        for route in self.routes:
            numbers.append(route.number if route.number in unused else next(fresh))
            unused.discard(numbers[-1])
        return tuple(numbers)


class Tour(NamedTuple):
    """A route as solvers see it: a position in `vehicle_types`, and node numbers."""

    kind: int
    nodes: tuple[int, ...]  # 0 is a reload, whichever depot is the type's own
    departs: tuple[float, ...] = ()  # of each trip; without them the checker finds the timing
    break_after: int = NO_BREAK  # a position in `nodes`

    @property
    def stores(self) -> tuple[int, ...]:
        return tuple(filter(None, self.nodes))


def arcs_of(tours: Iterable[Tour]) -> list[tuple[int, int, int]]:
    """Each leg that the tours drive, in order: its vehicle type, its origin and its target."""
    return [(tour.kind, *leg) for tour in tours for leg in pairwise((0, *tour.nodes, 0))]


def to_plan(instance: Instance, tours: Iterable[Tour]) -> Plan:
    """Name the tours, in one fixed order so that equal plans compare equal."""
    return Plan(tuple(to_route(instance, tour) for tour in sorted(tours)))


def to_route(instance: Instance, tour: Tour) -> Route:
    vehicle = instance.vehicle_types[tour.kind]
    stops = tuple(instance.nodes[node or instance.home_of(vehicle)].id for node in tour.nodes)
    pause = None if tour.break_after == NO_BREAK else tour.break_after
    return Route(vehicle.name, stops, tour.departs, pause)


def to_tours(instance: Instance, plan: Plan) -> list[Tour]:
    """Number the routes, leaving out unknown types, unknown stores and second visits.

    A route keeps its timing if it loses no stop and states every departure.
    """
    unseen = dict(instance.node_of)
    tours = []
    for route in plan.routes:
        if route.vehicle_type not in instance.kind_of:
            continue
        tour = Tour(instance.kind_of[route.vehicle_type], _nodes(instance, route, unseen))
        departs = tuple(time for time in route.departs if time is not None)
        if len(tour.nodes) == len(route.stops) and len(departs) == tour.nodes.count(0) + 1:
            pause = NO_BREAK if route.break_after is None else route.break_after
            tour = tour._replace(departs=departs, break_after=pause)
        if tour.nodes:
            tours.append(tour if instance.rules else Tour(tour.kind, tour.nodes))
    return tours


def _nodes(instance: Instance, route: Route, unseen: dict[str, int]) -> tuple[int, ...]:
    """The node numbers of a route's stops and reloads, with no empty trip."""
    nodes: list[int] = []
    for stop in route.stops:
        if stop in unseen:
            nodes.append(unseen.pop(stop))
        elif instance.rules and stop in instance.depot_nodes and nodes and nodes[-1]:
            nodes.append(0)
    return tuple(nodes[:-1] if nodes[-1:] == [0] else nodes)
