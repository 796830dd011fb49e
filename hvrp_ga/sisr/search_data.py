"""What the search precomputes about an instance, and shares between threads."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations_with_replacement

import numpy as np

from hvrp_ga.sisr.rich.rule_tables import bulks, prepared
from instances.compiled.arrays import Arrays, legs_of, prices_loads
from instances.compiled.deadline import Deadline
from instances.compiled.homes import Homes
from instances.compiled.rules import NOWHERE, Rules
from instances.problem.plan import Tour

NEIGHBOURS, NEAREST_FEW = 100, 5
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
    charges: Callable[[Tour], float] | None = None  # what users' terms add to a route

    @property
    def stores(self) -> int:
        return len(self.arrays.nodes) - 1

    @property
    def hauls(self) -> bool:
        """Whether any type pays for its load, or for hours of service."""
        return prices_loads(self.arrays) or bool(self.arrays.kinds["per_service_hour"].any())

    @property
    def concavity(self) -> float:
        """The decay rate if spoilage is concave in time, and else 0."""
        a = self.arrays
        return a.decay_rate if a.share and a.exponential else 0.0

    @cached_property
    def near_hours(self) -> float:
        """The usual hours of a leg from a store to its nearest few."""
        spans = _to_nearest(self.arrays.span, self.neighbours)
        return float(spans.mean() * np.median(self.arrays.kinds["pace"])) if spans.size else 0.0

    @cached_property
    def wages_dominate(self) -> bool:
        """Whether duty is paid and a stop takes far longer than the leg to it, as in a town.

        The hours of work are then known well in advance, and the search goes by them. Traffic and
        transfers make them too uncertain.
        """
        a, rules = self.arrays, self.arrays.rules
        if rules is None or rules.has_traffic or rules.has_transfers:
            return False
        is_long = a.nodes["service"][1:].mean() > LONG_SERVICE * self.near_hours
        return bool(is_long and rules.shifts["duty_cost"].any())

    @property
    def round_cost(self) -> int:
        """About how many rounds of the plain variant take as long as one round on this instance."""
        return INTRICATE_ROUND_COST if self.intricate else 1


def search_data_of(a: Arrays, deadline: Deadline | None = None) -> SearchData:
    """Find the granular neighbourhoods and the flags. Raises `TimeoutError` at the deadline."""
    (deadline := deadline or Deadline()).check()
    a = _with_spans_alike(a)
    longest = max(km.max() for km, _ in _all_legs(a))
    if longest == np.inf or any(each.diagonal().any() for legs in _all_legs(a) for each in legs):
        a = _without_closed_legs(a)
        longest = max(km.max() for km, _ in _all_legs(a))
    if a.rules is not None:
        a = a._replace(rules=prepared(a, a.rules))
    slowest = max(longest if span is km else span.max() for km, span in _all_legs(a))
    km = _shortest_km(a)
    kinds, two_way = a.kinds, _is_symmetric(km)
    dearest_leg = longest * kinds["per_km"] + slowest * kinds["pace"] * kinds["per_hour"]
    unit_price = longest * kinds["per_load_km"] + a.nodes["service"].max() * kinds["door"]
    dearest_leg += unit_price * np.minimum(kinds["capacity"], bulks(a).sum())
    neighbours = _nearest(km[: len(a.nodes), : len(a.nodes)], two_way, deadline)
    near = _to_nearest(km, neighbours)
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


def _to_nearest(legs: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
    """[store, neighbour] the legs to its nearest few, with 0 for any that is prohibitive."""
    stores = np.arange(1, len(neighbours))[:, None]
    return ordinary(legs[stores, neighbours[1:, 1 : 1 + NEAREST_FEW]])


def _is_intricate(a: Arrays) -> bool:
    if (rules := a.rules) is None:
        return False
    shifts = rules.shifts
    closes_first = (shifts["max_trips"] > 1) & (shifts["reloads_by"] < shifts["ends_by"])
    interrupted = len(rules.periods) or shifts["break_hours"].any() or closes_first.any()
    interrupted = interrupted or np.isfinite(shifts["max_driving"]).any()
    has_costs = a.timed_costs or len(rules.goods) or prices_cargo(rules)
    return bool(has_costs or rules.step > 0 or rules.has_traffic or interrupted)


def _has_timed_rules(a: Arrays) -> bool:
    if a.rules is None:
        return False
    shifts = a.rules.shifts
    limits = shifts["ends_by"], shifts["max_hours"]
    is_limited = any(np.isfinite(limit).any() for limit in limits)
    is_paid = shifts["duty_cost"].any() or shifts["overtime_cost"].any()
    return bool(is_limited or is_paid) or _is_intricate(a)


def _all_legs(a: Arrays) -> list[tuple[np.ndarray, np.ndarray]]:
    """The km and span of the instance, and then of each profile."""
    profiles = () if a.rules is None else a.rules.profiles
    return [(a.km, a.span), *((km, span) for km, span in profiles)]


def _shortest_km(a: Arrays) -> np.ndarray:
    """[from, to] the fewest km that any type drives."""
    _, kinds = np.unique(a.kinds["profile"], return_index=True)
    return reduce(np.minimum, [legs_of(a, kind)[0] for kind in kinds] or [a.km])


def _with_spans_alike(a: Arrays) -> Arrays:
    """Put each profile's span, which may be in km or hours, on the scale of the instance's own.

    Any span times any type's pace is then roughly that type's hours, which is all that estimates
    for another vehicle need.
    """
    if a.rules is None or not len(a.rules.profiles):
        return a
    kinds, profiles = a.kinds.copy(), a.rules.profiles.copy()
    for place, (_, span) in enumerate(profiles):
        is_shared = (a.span > 0) & (a.span < np.inf) & (span > 0) & (span < np.inf)
        scale = np.median(a.span[is_shared] / span[is_shared]) if is_shared.any() else 1.0
        span *= scale
        kinds["pace"][kinds["profile"] == place] /= scale
    return a._replace(kinds=kinds, rules=a.rules._replace(profiles=profiles))


def _without_closed_legs(a: Arrays) -> Arrays:
    """Turn each closed leg into one that misses every deadline, so that it counts as warp.

    The search can then pass through such plans to routes that no single insertion leads to.
    """
    a = a._replace(nodes=(nodes := a.nodes.copy()), km=a.km.copy(), span=a.span.copy())
    if a.rules is not None:
        a = a._replace(rules=a.rules._replace(profiles=a.rules.profiles.copy()))
    legs = [(km, span, np.isinf(km)) for km, span in _all_legs(a)]
    for km, span, closed in legs:
        np.fill_diagonal(closed, True)
        km[closed] = span[closed] = 0.0
        np.fill_diagonal(closed, False)
    if any(closed.any() for _, _, closed in legs):
        slowest = np.max([span.max(axis=1) for _, span, _ in legs], axis=0)
        paces = a.kinds["pace"]
        if a.rules is not None:
            paces = np.outer(paces, 1 / np.append(a.rules.speeds["factor"], 1.0))
        longest_day = horizon(a) - a.opens + nodes["service"].sum()
        longest_day += slowest.sum() * paces.max() + 1
        if a.rules is not None:
            shifts = a.rules.shifts.copy()
            reload = slowest.max() * paces.max() + shifts["reload_time"].max()
            rest = (shifts["break_from"] + shifts["break_hours"]).max()
            longest_day += len(nodes) * (reload + max(0, a.rules.step)) + rest
            for limit in ("reloads_by", "ends_by"):
                shifts[limit] = np.minimum(shifts[limit], a.opens + longest_day)
            a = a._replace(rules=a.rules._replace(shifts=shifts))
        nodes["deadline"] = np.minimum(nodes["deadline"], a.opens + longest_day)
        for km, span, closed in legs:
            np.putmask(km, closed, km.max())
            np.putmask(span, closed, 2 * (nodes["deadline"].max() - a.opens + 1) / paces.min())
    return a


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
