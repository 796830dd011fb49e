"""Converting between `Tour`s and the search's linked lists."""

from collections.abc import Container
from itertools import groupby

import numpy as np

from hvrp_ga.sisr.buffers import AFTER_RELOAD, AFTER_SERVICE, LinkedPlan
from instances.compiled.arrays import Arrays
from instances.compiled.rules import Rules
from instances.problem.plan import NO_BREAK, Tour


def without(tour: Tour, stores: Container[int]) -> Tour:
    """The tour less these stores and any trip that they leave empty. A change loses its timing."""
    left = [node for node in tour.nodes if not node or node not in stores]
    if len(left) == len(tour.nodes):
        return tour
    trips = (trip for is_trip, trip in groupby(left, bool) if is_trip)
    return Tour(tour.kind, tuple(node for trip in trips for node in (0, *trip))[1:])


def permitted(a: Arrays, tours: list[Tour]) -> list[Tour]:
    """The tours without what has no penalty: barred stores, excess reloads and broken transfers.

    A tour that holds nothing but one end of a transfer gets the other, if no tour has that.
    """
    if (rules := a.rules) is None:
        return tours
    if not rules.has_transfers:
        return [_allowed(rules, tour) for tour in tours]
    ends = rules.orders[["pickup_from", "pickup_to"]].tolist()
    planned, whole = {node for tour in tours for node in tour.stores}, []
    for tour in tours:
        if len(tour.nodes) == 1 and planned.isdisjoint(both := ends[tour.nodes[0]]):
            tour = Tour(tour.kind, tuple(filter(None, (both[0], *tour.nodes, both[1]))))
        whole.append(_without_strays(ends, _allowed(rules, tour)))
    return whole


def _without_strays(ends: list[tuple[int, int]], tour: Tour) -> Tour:
    strays = {node for node in tour.stores if any(ends[node])}
    passed: set[int] = set()
    for node in tour.nodes:
        if (sender := ends[node][0]) in passed:
            strays -= {sender, node}
        passed = passed | {node} if node else set()
    return without(tour, strays)


def _allowed(rules: Rules, tour: Tour) -> Tour:
    allowed = rules.allowed[tour.kind]
    tour = without(tour, {node for node in tour.nodes if not allowed[node]})
    reloads = [place for place, node in enumerate(tour.nodes) if not node]
    if extra := reloads[rules.shifts["max_trips"][tour.kind] - 1 :]:
        return Tour(tour.kind, tour.nodes[: extra[0]])
    return tour


def lay(a: Arrays, plan: LinkedPlan, tour: Tour, number: int) -> None:
    """Put a tour on an empty route. The kernel retimes it."""
    visits, route = plan.visits, plan.routes[number]
    ring = np.array([route["depot"], *tour.stores, route["depot"]])
    tails, heads = ring[:-1], ring[1:]
    legs = visits["node"][tails], visits["node"][heads]
    visits["next"][tails], visits["prev"][heads], visits["route"][tails] = heads, tails, number
    visits["km"][tails], visits["span"][tails] = a.km[legs], a.span[legs]
    visits["start"][ring[1:-1]] = -1.0
    route["kind"], route["size"] = tour.kind, len(ring) - 2
    route["load"] = a.nodes["demand"][legs[0]].sum()
    route["km"], route["span"] = a.km[legs].sum(), a.span[legs].sum()
    plan.used[tour.kind] += 1
    if a.rules is not None:
        nodes, place = tour.nodes, tour.break_after
        loading = [route["depot"], *(nodes[k - 1] for k, node in enumerate(nodes) if not node)]
        visits["loads"][loading] = True
        if len(tour.departs) == len(loading):
            visits["departs"][loading] = tour.departs
        if 0 <= place < len(nodes):
            rest = AFTER_SERVICE if nodes[place] else AFTER_RELOAD
            visits["rests"][nodes[place] or nodes[place - 1]] = rest


def tours_of(plan: LinkedPlan, wanted: np.ndarray) -> list[Tour]:
    """Those of the routes that are `wanted`, of which none is empty."""
    following = plan.visits["next"].tolist()
    tours = []
    for depot, kind in plan.routes[["depot", "kind"]][wanted].tolist():
        nodes, index = [], following[depot]
        while index != depot:
            nodes.append(index)
            index = following[index]
        tours.append(Tour(kind, tuple(nodes)))
    if plan.trips is None:
        return tours
    marks = plan.visits[["loads", "rests", "departs"]].tolist()
    firsts = plan.visits["departs"][plan.routes["depot"][wanted]].tolist()
    return [_timed(tour, first, marks) for tour, first in zip(tours, firsts, strict=True)]


def _timed(tour: Tour, first: float, marks: list[tuple[bool, int, float]]) -> Tour:
    nodes: list[int] = []
    departs, pause = [first], NO_BREAK
    for store in tour.nodes:
        loads, rests, time = marks[store]
        if rests:
            pause = len(nodes) + (rests == AFTER_RELOAD)
        nodes.append(store)
        if loads:
            nodes.append(0)
            departs.append(time)
    return Tour(tour.kind, tuple(nodes), tuple(departs), pause)
