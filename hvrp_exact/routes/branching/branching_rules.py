"""Branching rules. Each is a disjunction on a count that is whole in every plan."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.lp.capacity_cuts import leg_flows
from hvrp_exact.routes.lp.master_rows import (
    AT_LEAST,
    AT_MOST,
    DayRow,
    LegRow,
    Row,
    coefficients,
    fleet_row,
)
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays

Branch = LegRow | DayRow
Disjunction = tuple[Branch, Branch]

CANDIDATES = 150  # of each sort
LARGEST_CLUSTER, CLUSTER_FRACTION = 25, 0.3


def children(a: Arrays, node: Node, lp: MasterSolution, split: Disjunction) -> list[Node]:
    rows = tuple(row for row in node.rows if row not in lp.idle_cuts)
    child = replace(node, depth=node.depth + 1, cut_rounds=0, is_precise=False)
    child.weak_rounds = 0 if node.rung else min(node.weak_rounds, 1)
    both = [_within(replace(child, rows=rows), row) for row in split]
    return [half if _has_room(a, half.rows) else replace(half, bound=math.inf) for half in both]


def _has_room(a: Arrays, rows: Sequence[Row]) -> bool:
    """Whether the largest fleet within the rows holds all orders.

    The LP would tell too, but only slowly when the fleet is just a little too small.
    """
    most, in_all = a.kinds["available"].astype(float), math.inf
    for row in rows:
        if isinstance(row, LegRow) and row.is_fleet_size and row.sense == AT_MOST:
            if (row.weights == 1).all():
                in_all = min(in_all, row.limit)
            elif np.count_nonzero(row.weights) == 1:
                most[row.weights == 1] = np.minimum(most[row.weights == 1], row.limit)
    order = np.argsort(-a.kinds["capacity"])
    taken = np.diff(np.minimum(most[order].cumsum(), in_all), prepend=0)
    return bool(taken @ a.kinds["capacity"][order] >= a.nodes["demand"].sum() * (1 - 1e-12))


def _within(node: Node, row: Branch) -> Node:
    """Add a row to a new node. If it allows none of its legs, pricing is quicker without them."""
    node.rows = (*node.rows, row)
    if isinstance(row, LegRow) and row.sense == AT_MOST and row.limit == 0:
        closed = (row.weights > 0)[:, None, None] & np.outer(row.origins, row.targets)
        node.allowed, node.routes = node.allowed & ~closed, _avoiding(node.routes, row)
        node.pool = None if node.pool is None else _avoiding(node.pool, row)
    return node


def _avoiding(routes: RouteSet, row: LegRow) -> RouteSet:
    return routes[coefficients([row], routes)[:, 0] == 0]


def fleet_split(a: Arrays, lp: MasterSolution) -> Disjunction | None:
    """Split on the first fractional number: of skipped stores, of vehicles, or of one type."""
    kinds = len(a.kinds)
    counts = lp.fleet(kinds)
    by_promise = np.argsort(-_fraction(counts) * a.kinds["capacity"], kind="stable")
    drives = a.kinds["pace"] > 0  # all but the type that stands for skipped stores
    for weights in (1.0 * ~drives, 1.0 * drives, *np.eye(kinds)[by_promise]):
        if _fraction(count := float(weights @ counts)) > lp.integrality_tol:
            split = _around(fleet_row(weights, len(lp.duals.stores), AT_MOST, 0), count)
            if _new([split], lp):
                return split
    return None


def day_split(a: Arrays, lp: MasterSolution, on_breaks: bool) -> Disjunction | None:
    """Split on the first fractional number of trips or of breaks: of all types, or of one."""
    depot, kinds = np.arange(len(a.nodes)) == 0, len(a.kinds)
    drives = a.kinds["pace"] > 0
    rows = []
    for weights in (1.0 * drives, *np.eye(kinds)[drives]) if on_breaks else ():
        rows.append(DayRow(weights, 0 * depot, 0 * depot, AT_MOST, 0, per_day=1.0, rests=True))
    for weights in np.eye(kinds)[drives]:
        rows.append(DayRow(weights, depot, ~depot, AT_MOST, 0))
    counts = lp.amounts @ coefficients(rows, lp.routes)
    order = np.argsort(-_fraction(counts).round(1), kind="stable")
    splits = (
        _around(rows[k], counts[k]) for k in order if _fraction(counts[k]) > lp.integrality_tol
    )
    return next(iter(_new(splits, lp)), None)


def leg_splits(a: Arrays, lp: MasterSolution) -> list[Disjunction]:
    """Splits on the legs between two nodes, into a store by one type, or into a cluster.

    Failing those, on one type's use of one leg. When all such uses are whole, every store has one
    leg in and one out, so the routes in use are whole and repeat no store. Hence no split at all
    means that a precise solution is a plan.
    """
    flows = leg_flows(lp, len(a.kinds))
    total = flows.sum(axis=0)
    splits = chain(
        _edge_splits(total, len(flows), lp.integrality_tol),
        _type_splits(flows, lp.integrality_tol),
        _cluster_splits(a, total, lp.integrality_tol),
    )
    return _new(splits, lp) or _new(_single_leg_splits(flows, lp.integrality_tol), lp)


def _edge_splits(total: np.ndarray, kinds: int, integrality_tol: float) -> Iterator[Disjunction]:
    both_ways = np.triu(total + total.T)
    for pair in _most_fractional(both_ways, integrality_tol):
        ends = _marked(pair, len(total))
        yield _around(LegRow(np.ones(kinds), ends, ends, AT_MOST, 0), both_ways[pair])


def _type_splits(flows: np.ndarray, integrality_tol: float) -> Iterator[Disjunction]:
    """Branch on assignment: a store is not served by a type, or not by any other."""
    served, anywhere = flows.sum(axis=1), np.ones(flows.shape[1], dtype=bool)
    served[:, 0] = 0
    for kind, store in _most_fractional(served, integrality_tol):
        own, target = _marked([kind], len(flows)), _marked([store], len(anywhere))
        without = LegRow(1.0 * own, anywhere, target, AT_MOST, 0)
        yield without, replace(without, weights=1.0 * ~own)


def _cluster_splits(a: Arrays, total: np.ndarray, integrality_tol: float) -> Iterator[Disjunction]:
    """Branch on the number of legs into the set of a store's nearest neighbours."""
    found = {}
    for seed in range(1, len(total), 1 + len(total) // CANDIDATES):
        near = 1 + np.argsort(a.km[seed, 1:] + a.km[1:, seed], kind="stable")[:LARGEST_CLUSTER]
        inner = total[np.ix_(near, near)]
        entering = (total[:, near].sum(axis=0) - np.tril(inner + inner.T).sum(axis=1)).cumsum()
        for last in np.flatnonzero(_fraction(entering) > max(integrality_tol, CLUSTER_FRACTION)):
            found[frozenset(near[: last + 1].tolist())] = entering[last]
    for stores, count in list(found.items())[:: 1 + len(found) // (2 * CANDIDATES)]:
        inside = _marked(stores, len(total))
        yield _around(LegRow(np.ones(len(a.kinds)), ~inside, inside, AT_MOST, 0), count)


def _single_leg_splits(flows: np.ndarray, integrality_tol: float) -> Iterator[Disjunction]:
    for leg in _most_fractional(flows, integrality_tol):
        kind, origin, target = map(_marked, np.array(leg)[:, None], flows.shape)
        yield _around(LegRow(1.0 * kind, origin, target, AT_MOST, 0), flows[leg])


def _most_fractional(values: np.ndarray, integrality_tol: float) -> list[tuple[int, ...]]:
    fractions = _fraction(values)
    places = np.argwhere(fractions > integrality_tol)
    order = np.argsort(-fractions[tuple(places.T)], kind="stable")
    return [tuple(place) for place in places[order[:CANDIDATES]].tolist()]


def _marked(places: Iterable[int], size: int) -> np.ndarray:
    marks = np.zeros(size, dtype=bool)
    marks[list(places)] = True
    return marks


def _new(splits: Iterable[Disjunction], lp: MasterSolution) -> list[Disjunction]:
    """Drop branches that the node has already, which an inexact LP solution may still break."""
    known = {row.key for row in lp.duals.rows if isinstance(row, Branch) and not row.is_cut}
    return [split for split in splits if known.isdisjoint(half.key for half in split)]


def _around(row: Branch, value: float) -> Disjunction:
    below = replace(row, sense=AT_MOST, limit=math.floor(value))
    return below, replace(row, sense=AT_LEAST, limit=math.ceil(value))


def _fraction(values: Any) -> Any:
    return abs(values - np.round(values))
