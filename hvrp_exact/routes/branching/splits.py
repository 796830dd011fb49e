"""Splitting a problem in two. Each split limits a count that is whole in every plan."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hvrp_exact.routes.lp.cuts import leg_flows
from hvrp_exact.routes.lp.master import Master, Relaxation
from hvrp_exact.routes.lp.rows import AT_LEAST, AT_MOST, LegRow, fleet_row
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

Split = tuple[LegRow, LegRow]

CANDIDATES = 8
_WHOLE = 1e-4


def fleet_split(a: Arrays, lp: Relaxation) -> Split | None:
    """Split on the number of vehicles, or else on that of one type, if it is fractional."""
    kinds = len(a.kinds)
    counts = np.bincount(lp.routes.kinds, lp.amounts, minlength=kinds)
    by_promise = np.argsort(-_fraction(counts) * a.kinds["capacity"], kind="stable")
    for weights in (np.ones(kinds), *np.eye(kinds)[by_promise]):
        if _fraction(count := float(weights @ counts)) > _WHOLE:
            return _around(fleet_row(weights, len(lp.duals.stores), AT_MOST, 0), count)
    return None


def leg_split(a: Arrays, master: Master, lp: Relaxation, deadline: Deadline) -> Split | None:
    """Split on the legs between two nodes, in any direction and by any type; or else on one leg.

    When each type's use of each leg is whole, every store has one leg in and one out, so the routes
    in use are whole and repeat no store. Hence None means that the LP's solution is a plan.
    """
    flows = leg_flows(lp, len(a.kinds))
    splits = _pair_splits(flows) or _single_leg_splits(flows)
    if len(splits) < 2:
        return splits[0] if splits else None
    return max(splits, key=lambda split: _promise(master, lp, split, deadline))


def _pair_splits(flows: np.ndarray) -> list[Split]:
    total = flows.sum(axis=0)
    both_ways, splits = np.triu(total + total.T), []
    for pair in _most_fractional(both_ways):
        ends = np.isin(np.arange(len(total)), pair)
        splits.append(_around(LegRow(np.ones(len(flows)), ends, ends, AT_MOST, 0), both_ways[pair]))
    return splits


def _single_leg_splits(flows: np.ndarray) -> list[Split]:
    kinds, nodes = np.eye(len(flows)), np.eye(flows.shape[1], dtype=bool)
    return [
        _around(
            LegRow(kinds[kind], nodes[origin], nodes[target], AT_MOST, 0),
            flows[kind, origin, target],
        )
        for kind, origin, target in _most_fractional(flows)
    ]


def _most_fractional(values: np.ndarray) -> list[tuple[int, ...]]:
    fractions = _fraction(values)
    places = np.argwhere(fractions > _WHOLE)
    order = np.argsort(-fractions[tuple(places.T)], kind="stable")
    return [tuple(place) for place in places[order[:CANDIDATES]].tolist()]


def _promise(master: Master, lp: Relaxation, split: Split, deadline: Deadline) -> float:
    """The product of what the two halves add to the LP over the known routes."""
    product = 1.0
    for row in split:
        master.add_rows([row])
        value = master.solve_value(deadline) or lp.value
        master.drop_rows([row])
        product *= min(max(value - lp.value, master.tolerance), 0.02 * abs(lp.value))
    return product


def _around(row: LegRow, value: float) -> Split:
    below = replace(row, sense=AT_MOST, limit=math.floor(value))
    return below, replace(row, sense=AT_LEAST, limit=math.ceil(value))


def _fraction(values: Any) -> Any:
    return abs(values - np.round(values))
