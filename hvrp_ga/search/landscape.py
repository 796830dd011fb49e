"""What the search works out about an instance once, and shares between threads."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.compiled.rules import Rules

NEIGHBOURS = 100
INTRICATE_TOIL = 5
PROHIBITIVE = 1e4  # times the usual value
_BLOCK = 128  # rows at a time, so that they stay in the cache and no second matrix is needed


@dataclass(frozen=True)
class Landscape:
    arrays: Arrays  # with closed legs made too slow to take
    neighbours: np.ndarray  # [node] the store itself, then other stores, nearest first
    timed: bool
    intricate: bool  # whether time has rules or costs that a route's slack does not know
    symmetric: bool
    near_km: float  # the usual distance from a store to its nearest few
    dearest: float  # no vehicle or leg costs more

    @property
    def stores(self) -> int:
        return len(self.arrays.nodes) - 1

    @property
    def toil(self) -> int:
        """About how many plain rounds take as long as one of these."""
        return INTRICATE_TOIL if self.intricate else 1


def survey(a: Arrays, deadline: Deadline | None = None) -> Landscape:
    """Raises `TimeoutError` at the deadline."""
    (deadline := deadline or Deadline()).check()
    longest = a.km.max()
    if longest == np.inf or a.km.diagonal().any() or a.span.diagonal().any():
        a = _without_closed_legs(a)
        longest = a.km.max()
    if a.rules is not None:
        a = a._replace(rules=_with_sizes_as_loads(a, a.rules))
    slowest = longest if a.span is a.km else a.span.max()
    kinds, two_way = a.kinds, _is_symmetric(a.km)
    dearest_leg = longest * kinds["per_km"] + slowest * kinds["pace"] * kinds["per_hour"]
    neighbours = _nearest(a.km[: len(a.nodes), : len(a.nodes)], two_way, deadline)
    near = ordinary(a.km[np.arange(1, len(neighbours))[:, None], neighbours[1:, 1:6]])
    return Landscape(
        arrays=a,
        neighbours=neighbours,
        timed=a.timed_costs or bool(np.isfinite(a.nodes["deadline"]).any()) or _limits_duty(a),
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
    """The last time at which anything opens or is released."""
    times = [a.nodes["ready"]]
    if (rules := a.rules) is not None:
        times += [rules.orders["released"], rules.periods["end"], rules.shifts["leaves_from"]]
    return float(max(each[each < np.inf].max(initial=0.0) for each in times))


def _is_intricate(a: Arrays) -> bool:
    if (rules := a.rules) is None:
        return False
    shifts = rules.shifts
    closes_first = (shifts["max_trips"] > 1) & (shifts["reloads_by"] < shifts["ends_by"])
    interrupted = len(rules.periods) or shifts["break_hours"].any() or closes_first.any()
    return bool(a.timed_costs or a.decay_rate > 0 or rules.step > 0 or interrupted)


def _limits_duty(a: Arrays) -> bool:
    if a.rules is None:
        return False
    shifts = a.rules.shifts
    limits = shifts["ends_by"], shifts["max_hours"], a.rules.shelf_life
    return any(np.isfinite(limit).any() for limit in limits) or bool(shifts["duty_cost"].any())


def _with_sizes_as_loads(a: Arrays, rules: Rules) -> Rules:
    """Sizes in units that add up to the demand, so that one penalty suits every limit."""
    totals = rules.sizes.sum(axis=0)
    scale = (a.nodes["demand"].sum() or 1.0) / np.where(totals > 0, totals, 1.0)
    return rules._replace(sizes=rules.sizes * scale, limits=rules.limits * scale)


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
