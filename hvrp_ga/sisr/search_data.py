"""What the search precomputes about an instance, and shares between threads."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from hvrp_ga.sisr.rich.rule_tables import prepared
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.compiled.homes import Homes
from instances.compiled.rules import NOWHERE, Rules

NEIGHBOURS = 100
INTRICATE_ROUND_COST = 5
LONG_SERVICE = 2.0  # times the hours of a leg to a near store
PROHIBITIVE = 1e4  # times the usual value
_BLOCK = 128  # rows at a time, so that they stay in the cache and no second matrix is needed


@dataclass(frozen=True)
class SearchData:
    arrays: Arrays  # with closed legs made too slow to take
    neighbours: np.ndarray  # [node] the store itself, then other stores, nearest first
    timed: bool
    intricate: bool  # whether time has rules or costs that a route's slack does not know
    symmetric: bool
    near_km: float  # the usual distance from a store to its nearest few
    dearest: float  # no vehicle or leg costs more
    homes: Homes | None = None  # where moves have a cost

    @property
    def stores(self) -> int:
        return len(self.arrays.nodes) - 1

    @cached_property
    def wages_dominate(self) -> bool:
        """Whether duty is paid and a stop takes far longer than the leg to it, as in a town.

        The hours of work are then known well in advance, and the search goes by them. Traffic and
        transfers make them too uncertain.
        """
        a, rules = self.arrays, self.arrays.rules
        if rules is None or rules.has_traffic or rules.has_transfers:
            return False
        spans = ordinary(a.span[np.arange(1, len(a.nodes))[:, None], self.neighbours[1:, 1:6]])
        leg = spans.mean() * np.median(a.kinds["pace"]) if spans.size else 0.0
        is_long = a.nodes["service"][1:].mean() > LONG_SERVICE * leg
        return bool(is_long and rules.shifts["duty_cost"].any())

    @property
    def round_cost(self) -> int:
        """About how many rounds of the plain variant take as long as one round on this instance."""
        return INTRICATE_ROUND_COST if self.intricate else 1


def search_data_of(a: Arrays, deadline: Deadline | None = None) -> SearchData:
    """Find the granular neighbourhoods and the flags. Raises `TimeoutError` at the deadline."""
    (deadline := deadline or Deadline()).check()
    longest = a.km.max()
    if longest == np.inf or a.km.diagonal().any() or a.span.diagonal().any():
        a = _without_closed_legs(a)
        longest = a.km.max()
    if a.rules is not None:
        a = a._replace(rules=prepared(a, a.rules))
    slowest = longest if a.span is a.km else a.span.max()
    kinds, two_way = a.kinds, _is_symmetric(a.km)
    dearest_leg = longest * kinds["per_km"] + slowest * kinds["pace"] * kinds["per_hour"]
    neighbours = _nearest(a.km[: len(a.nodes), : len(a.nodes)], two_way, deadline)
    near = ordinary(a.km[np.arange(1, len(neighbours))[:, None], neighbours[1:, 1:6]])
    return SearchData(
        arrays=a,
        neighbours=neighbours,
        timed=a.timed_costs or bool(np.isfinite(a.nodes["deadline"]).any()) or _has_timed_rules(a),
        intricate=_is_intricate(a),
        symmetric=two_way and (a.span is a.km or _is_symmetric(a.span)),
        near_km=float(near.mean()) if near.size else 0.0,
        dearest=float((kinds["fixed"] + dearest_leg).max(initial=0.0)),
    )


def ordinary(values: np.ndarray, usual: float | None = None) -> np.ndarray:
    """The values, with 0 for those far above the `usual` one: by default, their lower quartile."""
    if usual is None:
        positive = np.sort(values[values > 0])
        usual = positive[(len(positive) - 1) // 4] if len(positive) else 0.0
    return np.where(values > PROHIBITIVE * usual, 0.0, values)


def horizon(a: Arrays) -> float:
    """The last time at which anything opens or is released, or the traffic changes."""
    times = [a.nodes["ready"]]
    if (rules := a.rules) is not None:
        times += [rules.orders["released"], rules.periods["end"], rules.shifts["leaves_from"]]
        times.append(rules.speeds["start"])
    return float(max(each[each < np.inf].max(initial=0.0) for each in times))


def prices_cargo(rules: Rules) -> bool:
    """Whether a trip's pickups can spoil or have nowhere to go, or its shortage has a cost."""
    may_strand = (rules.shifts["end"] == NOWHERE).any() and rules.orders["sends_back"].any()
    return bool(rules.has_ageing_pickups or may_strand or rules.shortage_cost > 0)


def _is_intricate(a: Arrays) -> bool:
    if (rules := a.rules) is None:
        return False
    shifts = rules.shifts
    closes_first = (shifts["max_trips"] > 1) & (shifts["reloads_by"] < shifts["ends_by"])
    interrupted = len(rules.periods) or shifts["break_hours"].any() or closes_first.any()
    has_costs = a.timed_costs or len(rules.goods) or prices_cargo(rules)
    return bool(has_costs or rules.step > 0 or rules.has_traffic or interrupted)


def _has_timed_rules(a: Arrays) -> bool:
    if a.rules is None:
        return False
    shifts = a.rules.shifts
    limits = shifts["ends_by"], shifts["max_hours"]
    is_limited = any(np.isfinite(limit).any() for limit in limits)
    return is_limited or bool(shifts["duty_cost"].any()) or _is_intricate(a)


def _without_closed_legs(a: Arrays) -> Arrays:
    """Turn each closed leg into one that misses every deadline, so that it counts as warp.

    The search can then pass through such plans to routes that no single insertion leads to.
    """
    closed = np.isinf(a.km)
    np.fill_diagonal(closed, False)
    km, span, nodes = np.where(closed, 0.0, a.km), np.where(closed, 0.0, a.span), a.nodes.copy()
    np.fill_diagonal(km, 0)
    np.fill_diagonal(span, 0)
    if closed.any():
        paces = a.kinds["pace"]
        if a.rules is not None:
            paces = np.outer(paces, 1 / np.append(a.rules.speeds["factor"], 1.0))
        longest_day = horizon(a) - a.opens + nodes["service"].sum()
        longest_day += span.max(axis=1).sum() * paces.max() + 1
        if a.rules is not None:
            shifts = a.rules.shifts.copy()
            reload = span.max() * paces.max() + shifts["reload_time"].max() + max(0, a.rules.step)
            longest_day += (
                len(nodes) * reload + (shifts["break_from"] + shifts["break_hours"]).max()
            )
            for limit in ("reloads_by", "ends_by"):
                shifts[limit] = np.minimum(shifts[limit], a.opens + longest_day)
            a = a._replace(rules=a.rules._replace(shifts=shifts))
        nodes["deadline"] = np.minimum(nodes["deadline"], a.opens + longest_day)
        np.putmask(km, closed, km.max())
        np.putmask(span, closed, 2 * (nodes["deadline"].max() - a.opens + 1) / paces.min())
    return a._replace(nodes=nodes, km=km, span=span)


def _blocks(count: int) -> list[slice]:
    return [slice(first, min(first + _BLOCK, count)) for first in range(0, count, _BLOCK)]


def _is_symmetric(legs: np.ndarray) -> bool:
    tiles = combinations_with_replacement(_blocks(len(legs)), 2)
    return all((legs[one, other] == legs[other, one].T).all() for one, other in tiles)


def _nearest(km: np.ndarray, symmetric: bool, deadline: Deadline) -> np.ndarray:
    count = min(NEIGHBOURS, len(km) - 1)
    neighbours = np.zeros((len(km), count), np.uint32)
    for rows in _blocks(len(km)) if count else ():
        deadline.check()
        apart = km[rows].copy() if symmetric else np.minimum(km[rows], km[:, rows].copy().T)
        np.fill_diagonal(apart[:, rows], -1)
        apart[:, 0] = np.inf
        nearest = np.argpartition(apart, count - 1, axis=1)[:, :count]
        order = np.argsort(np.take_along_axis(apart, nearest, axis=1), axis=1, kind="stable")
        neighbours[rows] = np.take_along_axis(nearest, order, axis=1)
    return neighbours
