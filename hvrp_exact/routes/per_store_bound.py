"""A combinatorial lower bound that needs no LP: the sum of the least that each store adds.

A store's share has three parts. Its spoilage and lateness are those of its earliest start.
Transport is its cheapest leg in, or else its cheapest round trip times its part of a full load;
its service and the fuel for its demand on the shortest path come on top.
Hire and driver are divided among the loads, or the stops, of all the trips that a vehicle may make.
No share exceeds the store's `skip_cost`.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from hvrp_exact.shortest_paths import shortest
from instances import Instance
from instances.compiled.arrays import Arrays, legs_of
from instances.compiled.deadline import Deadline
from instances.compiled.rules import NOWHERE, SHIFT

_BLOCK = 256  # rows at a time, so that no second full matrix is needed
_ROUNDING = 1e-12
_LEAVING_EARLY = 2e-9  # hours by which the tolerance lets a trip of a rich problem leave early


class Shares(NamedTuple):
    """Every route costs at least the sum of its stores' shares."""

    whole: np.ndarray  # [store], infinite for one that no vehicle can serve
    running: float  # a bound on what every plan costs beside hire and drivers


class _Relevant(NamedTuple):
    """The parts of `Rules` that the bound reads."""

    shifts: np.ndarray  # [vehicle type] of SHIFT
    allowed: np.ndarray  # [vehicle type, store]
    released: np.ndarray  # [store]
    skip_cost: np.ndarray
    top_factor: float


def least_shares(instance: Instance, a: Arrays, deadline: Deadline) -> Iterator[Shares]:
    """Yield stronger and stronger shares until the deadline. The first read no matrix."""
    rules, nodes = _relevant_rules(a), len(a.nodes)
    homes = np.unique(rules.shifts["home"])
    stops = _stop_costs(instance, a, rules, np.zeros((len(a.kinds), nodes)))
    yield _shares(a, rules, stops)
    try:
        legs = _transport(a, rules, *_measured(a, lambda legs: _shortest_in(legs, deadline)))
        yield _shares(a, rules, stops + legs)
        km_out, span_out = _measured(a, partial(shortest, deadline=deadline, sources=homes))
        stops = _stop_costs(instance, a, rules, span_out) + _carriage(a, km_out)
        yield (by_legs := _shares(a, rules, stops + legs))
        km_back, span_back = _measured(a, lambda legs: _shortest_back(legs, rules, deadline))
    except TimeoutError:
        return
    trips = _transport(a, rules, km_out + km_back, span_out + span_back)
    by_trips = _shares(a, rules, stops + np.where(np.isinf(trips), 1, _loads(a)) * trips)
    better = max(by_legs.whole, by_trips.whole, key=np.sum)
    yield Shares(better, max(by_legs.running, by_trips.running))


def _relevant_rules(a: Arrays) -> _Relevant:
    """The paper's problem is the special case of one trip from one depot at its opening."""
    if rules := a.rules:
        released, skip_cost = rules.orders["released"][1:], rules.orders["skip_cost"][1:]
        return _Relevant(rules.shifts, rules.allowed[:, 1:], released, skip_cost, rules.top_factor)
    shifts, never = np.zeros(len(a.kinds), SHIFT), np.full(len(a.nodes) - 1, np.inf)
    shifts["opens"] = shifts["leaves_from"] = a.opens
    shifts["max_stops"], shifts["max_trips"], shifts["decay_factor"] = len(never), 1, 1.0
    return _Relevant(shifts, np.ones((len(shifts), len(never)), dtype=bool), -never, never, 1.0)


def _measured(
    a: Arrays, measure: Callable[[np.ndarray], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """[vehicle type, node] a measure of the type's km, and of its span, taken once a profile."""
    _, firsts, places = np.unique(a.kinds["profile"], return_index=True, return_inverse=True)
    by_km, by_span = np.empty((2, len(firsts), len(a.nodes)))
    for row, kind in enumerate(firsts):
        km, span = legs_of(a, kind)
        by_km[row] = measure(km)[: len(a.nodes)]
        by_span[row] = by_km[row] if span is km else measure(span)[: len(a.nodes)]
    return by_km[places], by_span[places]


def _shares(a: Arrays, rules: _Relevant, running: np.ndarray) -> Shares:
    """Add hire and driver to `running[vehicle type, store]`, and take the cheapest type."""
    shifts, skipping = rules.shifts, rules.skip_cost
    able = rules.allowed & (_loads(a) <= 1) & (a.kinds["available"] > 0)[:, None]
    running = np.where(able, running, np.inf)
    by_load = _loads(a) / shifts["max_trips"][:, None]
    by_stops = 1 / np.maximum(shifts["max_stops"], 1)[:, None]
    mixed = np.where(by_load.mean(axis=1, keepdims=True) > by_stops, by_load, by_stops)
    totals = (running + parts * a.kinds["fixed"][:, None] for parts in (mixed, by_load))
    whole = max((np.minimum(total.min(axis=0), skipping) for total in totals), key=np.sum)
    least = np.minimum(running.min(axis=0), skipping)
    return Shares(whole * (1 - _ROUNDING), float(least.sum()) * (1 - _ROUNDING))


def _loads(a: Arrays) -> np.ndarray:
    """[vehicle type, store] the part of the capacity that the store's demand takes."""
    return a.nodes["demand"][1:] / a.kinds["capacity"][:, None]


def _stop_costs(instance: Instance, a: Arrays, rules: _Relevant, span: np.ndarray) -> np.ndarray:
    """[vehicle type, store] the least cost of a stop that is `span[type, node]` from a depot.

    Spoilage and lateness assume the best roads, speed, shift and refrigeration that any type has.
    """
    stores, shifts, released = a.nodes[1:], rules.shifts, rules.released
    by_type = (span[:, 1:] * a.kinds["pace"][:, None])[a.kinds["available"] > 0]
    hours = np.nan_to_num(by_type.min(axis=0, initial=np.inf), posinf=0) / rules.top_factor
    arrival = (np.maximum(shifts["leaves_from"].min(), released) + hours) * (1 - _ROUNDING)
    start = np.maximum(arrival - (_LEAVING_EARLY if a.rules else 0.0), stores["ready"])
    hours *= 1 - _ROUNDING
    born = np.where(np.isfinite(released), released, shifts["opens"].max())
    since_release = shifts["decay_factor"].min() * np.maximum(hours, start - born)
    # In the paper's problem every vehicle leaves at opening, so goods age while it waits.
    aboard = shifts["decay_factor"].min() * hours if a.rules else since_release
    ages = {"departure": aboard.tolist(), "release": since_release.tolist()}
    costs = stores["late_rate"] * np.maximum(0.0, start - stores["due"])
    for place, store in enumerate(instance.stores):
        for product, amount in instance.deliveries(store):
            costs[place] += amount * min(product.loss_at(ages[product.ages_from][place]), 1e80)
    return costs + np.outer(shifts["duty_cost"] + a.kinds["per_service_hour"], stores["service"])


def _carriage(a: Arrays, km: np.ndarray) -> np.ndarray:
    """[vehicle type, store] the fuel for carrying the store's demand `km[type, node]`."""
    per_km = np.outer(a.kinds["per_load_km"], a.nodes["demand"][1:])
    return per_km * np.nan_to_num(km[:, 1:], posinf=0)


def _transport(a: Arrays, rules: _Relevant, km: np.ndarray, span: np.ndarray) -> np.ndarray:
    """[vehicle type, store] the cost of `km` and `span` [type, node] in the best traffic."""
    is_open = (np.isfinite(km) & np.isfinite(span))[:, 1:]
    km, span = np.where(is_open, km[:, 1:], 0.0), np.where(is_open, span[:, 1:], 0.0)
    per_hour = a.kinds["per_hour"] + rules.shifts["duty_cost"]
    per_span = per_hour * (a.kinds["pace"] / rules.top_factor)
    return np.where(is_open, a.kinds["per_km"][:, None] * km + per_span[:, None] * span, np.inf)


def _shortest_in(legs: np.ndarray, deadline: Deadline) -> np.ndarray:
    """[node] the shortest leg into the node."""
    least = np.full(len(legs), np.inf)
    for first in range(0, len(legs), _BLOCK):
        deadline.check()
        block = legs[first : first + _BLOCK].copy()
        np.fill_diagonal(block[:, first:], np.inf)
        np.minimum(least, block.min(axis=0), out=least)
    return least


def _shortest_back(legs: np.ndarray, rules: _Relevant, deadline: Deadline) -> np.ndarray:
    """[node] the shortest path to any place where a trip may end."""
    shifts, nodes = rules.shifts, len(rules.released) + 1
    if (shifts["end"] == NOWHERE).any():
        return np.zeros(nodes)
    ends = np.union1d(shifts["end"], shifts["home"][shifts["max_trips"] > 1])
    return shortest(legs.T, deadline=deadline, sources=ends)[:nodes]
