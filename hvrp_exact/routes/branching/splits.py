"""Splitting a problem in two. Each split limits a count that is whole in every plan."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.lp.cuts import leg_flows
from hvrp_exact.routes.lp.master import Master
from hvrp_exact.routes.lp.relaxation import Relaxation
from hvrp_exact.routes.lp.rows import AT_LEAST, AT_MOST, LegRow, Row, fleet_row
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

Split = tuple[LegRow, LegRow]

CANDIDATES = 8
STEPS = 40  # of the simplex method, for each half of each


def halves(a: Arrays, node: Node, lp: Relaxation, split: Split) -> list[Node]:
    rows = tuple(row for row in node.rows if row not in lp.idle_cuts)
    child = replace(node, depth=node.depth + 1, cut_rounds=0, is_precise=False)
    child.weak_rounds = 0 if node.rung else min(node.weak_rounds, 1)
    both = [replace(child, rows=(*rows, row), allowed=_within(node.allowed, row)) for row in split]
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


def _within(allowed: np.ndarray, row: LegRow) -> np.ndarray:
    """A row that allows none of its legs closes them, which pricing is quicker for."""
    if row.sense == AT_LEAST or row.limit > 0:
        return allowed
    return allowed & ~((row.weights > 0)[:, None, None] & np.outer(row.origins, row.targets))


def fleet_split(a: Arrays, lp: Relaxation) -> Split | None:
    """Split on the number of vehicles, or else on that of one type, if it is fractional."""
    kinds = len(a.kinds)
    counts = np.bincount(lp.routes.kinds, lp.amounts, minlength=kinds)
    by_promise = np.argsort(-_fraction(counts) * a.kinds["capacity"], kind="stable")
    for weights in (np.ones(kinds), *np.eye(kinds)[by_promise]):
        if _fraction(count := float(weights @ counts)) > lp.blur:
            split = _around(fleet_row(weights, len(lp.duals.stores), AT_MOST, 0), count)
            if _is_new(split, lp):
                return split
    return None


def leg_split(a: Arrays, master: Master, lp: Relaxation, deadline: Deadline) -> Split | None:
    """Split on the legs between two nodes, in any direction and by any type; or else on one leg.

    When each type's use of each leg is whole, every store has one leg in and one out, so the routes
    in use are whole and repeat no store. Hence None means that a precise solution is a plan.
    """
    flows = leg_flows(lp, len(a.kinds))
    splits = [split for split in _pair_splits(flows, lp.blur) if _is_new(split, lp)]
    splits = splits or [s for s in _single_leg_splits(flows, lp.blur) if _is_new(s, lp)]
    if len(splits) < 2:
        return splits[0] if splits else None
    value = master.solve_value(deadline) or lp.value
    return max(splits, key=lambda split: _promise(master, value, split, deadline))


def _pair_splits(flows: np.ndarray, blur: float) -> list[Split]:
    total = flows.sum(axis=0)
    both_ways, splits = np.triu(total + total.T), []
    for pair in _most_fractional(both_ways, blur):
        ends = np.isin(np.arange(len(total)), pair)
        splits.append(_around(LegRow(np.ones(len(flows)), ends, ends, AT_MOST, 0), both_ways[pair]))
    return splits


def _single_leg_splits(flows: np.ndarray, blur: float) -> list[Split]:
    kinds, nodes = np.eye(len(flows)), np.eye(flows.shape[1], dtype=bool)
    return [
        _around(
            LegRow(kinds[kind], nodes[origin], nodes[target], AT_MOST, 0),
            flows[kind, origin, target],
        )
        for kind, origin, target in _most_fractional(flows, blur)
    ]


def _most_fractional(values: np.ndarray, blur: float) -> list[tuple[int, ...]]:
    fractions = _fraction(values)
    places = np.argwhere(fractions > blur)
    order = np.argsort(-fractions[tuple(places.T)], kind="stable")
    return [tuple(place) for place in places[order[:CANDIDATES]].tolist()]


def _promise(master: Master, before: float, split: Split, deadline: Deadline) -> float:
    """The product of what the two halves add to the LP over the known routes."""
    product = 1.0
    for row in split:
        value = master.value_with(row, STEPS, deadline)
        product *= min(max(value - before, master.tolerance), 0.02 * abs(before))
    return product


def _is_new(split: Split, lp: Relaxation) -> bool:
    """A rough solution may break one of its own rows by more than its blur."""
    known = (row for row in lp.duals.rows if isinstance(row, LegRow) and not row.is_cut)
    return not any(row.is_same_as(half) for row in known for half in split)


def _around(row: LegRow, value: float) -> Split:
    below = replace(row, sense=AT_MOST, limit=math.floor(value))
    return below, replace(row, sense=AT_LEAST, limit=math.ceil(value))


def _fraction(values: Any) -> Any:
    return abs(values - np.round(values))
