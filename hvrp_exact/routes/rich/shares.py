"""The least that each store adds to a plan, under any of format 2's rules."""

from collections.abc import Iterator

import numpy as np

from hvrp_exact.routes.per_store_bound import Shares, shortest_in, transport
from hvrp_exact.shortest_paths import shortest
from instances import Instance
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.compiled.rules import NOWHERE, Rules

_ROUNDING = 1e-12
_LEAVING_EARLY = 2e-9  # hours, by the tolerance


def day_shares(instance: Instance, a: Arrays, deadline: Deadline) -> Iterator[Shares]:
    """Better and better shares, for as long as the deadline allows.

    They are those of `least_shares`, with three changes. Hire and driver are shared among all the
    trips that a vehicle may make. Paths start and end at whichever depot is nearest. And no store
    adds more than its `skip_cost`.
    """
    assert a.rules is not None
    stores, rules, shifts = len(a.nodes) - 1, a.rules, a.rules.shifts
    kinds = a.kinds.copy()
    kinds["per_hour"] += shifts["duty_cost"]
    kinds["pace"] /= rules.top_factor
    driving, homes = a._replace(kinds=kinds), np.unique(shifts["home"])
    stops = _stop_costs(instance, a, rules, np.zeros(stores))
    yield _shares(a, rules, stops)
    try:
        km_in = shortest_in(a.km, deadline)
        span_in = km_in if a.span is a.km else shortest_in(a.span, deadline)
        legs = transport(driving, km_in[: stores + 1], span_in[: stores + 1])
        yield _shares(a, rules, stops + legs)
        span_out = shortest(a.span, deadline=deadline, sources=homes)[: stores + 1]
        stops = _stop_costs(instance, a, rules, span_out[1:])
        yield (by_legs := _shares(a, rules, stops + legs))
        km = span = span_out + _back(a.span, rules, deadline)
        if a.span is not a.km:
            km = shortest(a.km, deadline=deadline, sources=homes)[: stores + 1]
            km += _back(a.km, rules, deadline)
    except TimeoutError:
        return
    trips = transport(driving, km, span)
    by_trips = _shares(a, rules, stops + np.where(np.isinf(trips), 1, _loads(a)) * trips)
    better = max(by_legs.whole, by_trips.whole, key=np.sum)
    yield Shares(better, max(by_legs.running, by_trips.running))


def _back(legs: np.ndarray, rules: Rules, deadline: Deadline) -> np.ndarray:
    """[node] to the nearest place where a trip may end."""
    shifts, nodes = rules.shifts, len(rules.orders)
    if (shifts["end"] == NOWHERE).any():
        return np.zeros(nodes)
    ends = np.union1d(shifts["end"], shifts["home"][shifts["max_trips"] > 1])
    return shortest(legs.T, deadline=deadline, sources=ends)[:nodes]


def _loads(a: Arrays) -> np.ndarray:
    return a.nodes["demand"][1:] / a.kinds["capacity"][:, None]


def _shares(a: Arrays, rules: Rules, running: np.ndarray) -> Shares:
    """`running` is by type and store."""
    shifts, skipping = rules.shifts, rules.orders["skip_cost"][1:]
    able = rules.allowed[:, 1:] & (_loads(a) <= 1) & (a.kinds["available"] > 0)[:, None]
    running = np.where(able, running, np.inf)
    by_load = _loads(a) / shifts["max_trips"][:, None]
    by_stops = 1 / np.maximum(shifts["max_stops"], 1)[:, None]
    parts = np.where(by_load.mean(axis=1, keepdims=True) > by_stops, by_load, by_stops)
    whole = np.minimum((running + parts * a.kinds["fixed"][:, None]).min(axis=0), skipping)
    least = np.minimum(running.min(axis=0), skipping)
    return Shares(whole * (1 - _ROUNDING), float(least.sum()) * (1 - _ROUNDING))


def _stop_costs(instance: Instance, a: Arrays, rules: Rules, span: np.ndarray) -> np.ndarray:
    """[vehicle type, store] with the service's duty; else for the kindest mixture of types."""
    stores, shifts, released = a.nodes[1:], rules.shifts, rules.orders["released"][1:]
    hours = (
        np.nan_to_num(span, posinf=0) * a.kinds["pace"].min() / rules.top_factor * (1 - _ROUNDING)
    )
    leaves = np.maximum(shifts["leaves_from"].min(), released)
    start = np.maximum((leaves + hours) * (1 - _ROUNDING) - _LEAVING_EARLY, stores["ready"])
    born = np.where(np.isfinite(released), released, shifts["opens"].max())
    factor, late = shifts["decay_factor"].min(), np.maximum(0.0, start - stores["due"])
    ages = {"departure": factor * hours, "release": factor * np.maximum(hours, start - born)}
    costs = stores["late_rate"] * late
    for place, store in enumerate(instance.stores):
        for product, amount in instance.deliveries(store):
            quality = product.quality(float(ages[product.ages_from][place]))
            costs[place] += amount * min(product.loss(quality), 1e80)
    return costs + np.outer(shifts["duty_cost"], stores["service"])
