"""A plan in the user's ids, and the same plan in the node numbers that solvers use."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from instances.problem.model import Instance


@dataclass(frozen=True)
class Route:
    """One vehicle and the ids of its stores, in order."""

    vehicle_type: str
    stops: tuple[str, ...]


@dataclass(frozen=True)
class Plan:
    """Routes, with no claim that they keep the rules: `price` judges that."""

    routes: tuple[Route, ...] = ()


class Tour(NamedTuple):
    """A route as solvers see it: a position in `vehicle_types`, and node numbers."""

    kind: int
    nodes: tuple[int, ...]


def arcs_of(tours: Iterable[Tour]) -> list[tuple[int, int, int]]:
    """Each leg that the tours drive, in order: its vehicle type, its origin and its target."""
    return [(kind, *leg) for kind, nodes in tours for leg in pairwise((0, *nodes, 0))]


def to_plan(instance: Instance, tours: Iterable[Tour]) -> Plan:
    """Name the tours, in one fixed order so that equal plans compare equal."""
    return Plan(
        tuple(
            Route(
                instance.vehicle_types[kind].name, tuple(instance.stores[k - 1].id for k in nodes)
            )
            for kind, nodes in sorted(tours)
        )
    )


def to_tours(instance: Instance, plan: Plan) -> list[Tour]:
    """Number the routes, leaving out unknown types, unknown stores and second visits."""
    unseen = dict(instance.node_of)
    tours = []
    for route in plan.routes:
        if route.vehicle_type not in instance.kind_of:
            continue
        if nodes := tuple(unseen.pop(stop) for stop in route.stops if stop in unseen):
            tours.append(Tour(instance.kind_of[route.vehicle_type], nodes))
    return tours
