"""A colour for each route, the same in every report, that none of its neighbours has."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, count, pairwise

import numpy as np

from hybrid.findings import Findings
from hybrid.reports.maps.layout import layout
from hybrid.reports.maps.palette import COLOURS, colour
from instances import Instance, Plan, Route

Pairs = Iterator[tuple[int, int]]
"""Of positions in the plan."""


def route_colours(result: Findings) -> dict[int, str]:
    """`#rrggbb` for each of `result.routes`, by its number."""
    return colours_by_number(result.instance, Plan(tuple(each.route for each in result.routes)))


def colours_by_number(instance: Instance, plan: Plan) -> dict[int, str]:
    """A route has its number's own colour where it can, so a changed plan looks much the same."""
    routes, numbers = plan.routes, plan.numbers
    neighbours = _neighbours(instance, routes)
    chosen: dict[int, int] = {}
    for k in sorted(range(len(routes)), key=numbers.__getitem__):
        taken = {chosen[other] for other in neighbours[k] if other in chosen}
        own, uses = (numbers[k] - 1) % len(COLOURS), Counter(chosen.values())
        spare = sorted(range(len(COLOURS)), key=lambda each: (each != own, uses[each]))
        free = [each for each in spare if each not in taken]
        chosen[k] = free[0] if free else next(each for each in count() if each not in taken)
    return {number: colour(chosen[k]) for k, number in enumerate(numbers)}


def _neighbours(instance: Instance, routes: Sequence[Route]) -> list[set[int]]:
    """While there are colours enough, every route counts as a neighbour."""
    if len(routes) <= len(COLOURS):
        return [set(range(len(routes)))] * len(routes)
    points, node_of = layout(instance).points, instance.node_of
    paths = [points[[node_of[id] for id in route.stops if id in node_of]] for route in routes]
    centres = np.array([path.mean(axis=0) for path in paths])
    neighbours: list[set[int]] = [set() for _ in routes]
    for one, other in (
        *_adjoining(paths),
        *_adjoining(list(centres[:, None])),
        *_crossing(paths),
        *_side_by_side(centres - points[0]),
    ):
        neighbours[one].add(other)
        neighbours[other].add(one)
    return neighbours


def _owners(groups: Sequence[np.ndarray]) -> np.ndarray:
    return np.repeat(range(len(groups)), [len(group) for group in groups])


def _adjoining(groups: Sequence[np.ndarray]) -> Pairs:
    """Groups that have two points with no third between them."""
    from scipy.spatial import Delaunay

    points = np.vstack(groups)
    points = (points - points.mean(axis=0)) / (np.ptp(points, axis=0).max() or 1)
    # Points on one line, or at one address, have no triangulation until they are shaken.
    points += np.random.default_rng(0).normal(scale=1e-5, size=points.shape)
    for corners in _owners(groups)[Delaunay(points).simplices].tolist():
        yield from combinations(corners, 2)


def _crossing(paths: Sequence[np.ndarray]) -> Pairs:
    """Routes that cross on their way from store to store."""
    legs = [np.stack([path[:-1], path[1:]], axis=1) @ (1, 1j) for path in paths]
    (starts, ends), owners = np.vstack(legs).T, _owners(legs)
    for start, end, owner in zip(starts, ends, owners.tolist(), strict=True):
        crossed = _parts(start, end, starts, ends) & _parts(starts, ends, start, end)
        yield from ((owner, other) for other in set(owners[crossed].tolist()))


def _parts(start: np.ndarray, end: np.ndarray, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Whether the line from `start` to `end` runs between two points. All are complex numbers."""
    turn = np.conj(end - start)
    return ((one - start) * turn).imag * ((other - start) * turn).imag < 0


def _side_by_side(centres: np.ndarray) -> Pairs:
    """Routes that follow each other around the depot."""
    order = np.argsort(np.arctan2(*centres.T), kind="stable").tolist()
    return pairwise([*order, order[0]])
