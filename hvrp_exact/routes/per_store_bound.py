"""A weak lower bound that needs no table of its own: the least that each store adds to a route."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hvrp_exact.shortest_paths import shortest
from instances import Instance
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

_BLOCK = 256  # rows at a time, so that no second full matrix is needed
_ROUNDING = 1e-12


class Shares(NamedTuple):
    """Every route costs at least the sum over its stores; infinite for one that none can serve."""

    whole: np.ndarray  # [store]
    running: float  # what every plan costs beside hire and drivers


def least_shares(instance: Instance, a: Arrays, deadline: Deadline) -> Iterator[Shares]:
    """Better and better shares, for as long as the deadline allows.

    A route pays each store's spoilage and lateness at no less than its earliest start. Hire and
    driver can be shared by load, as the loads add up to at most the capacity. Transport is at least
    each store's cheapest leg in; it is also at least the dearest of the stores' cheapest round
    trips, which can be shared by load too.
    """
    free = np.zeros((len(a.kinds), len(a.nodes) - 1))
    stops = _stop_costs(instance, a, np.zeros(len(a.nodes)))
    yield _shares(a, stops, free)
    try:
        km_in = shortest_in(a.km, deadline)
        legs = transport(a, km_in, km_in if a.span is a.km else shortest_in(a.span, deadline))
        yield _shares(a, stops, legs)
        span_out = shortest(a.span, deadline=deadline)
        stops = _stop_costs(instance, a, span_out)
        yield (by_legs := _shares(a, stops, legs))
        km = span = span_out + shortest(a.span.T, deadline=deadline)
        if a.span is not a.km:
            km = shortest(a.km, deadline=deadline) + shortest(a.km.T, deadline=deadline)
    except TimeoutError:
        return
    trips = transport(a, km, span)
    by_trips = _shares(a, stops, np.where(np.isinf(trips), 1, _load_shares(a)) * trips)
    better = max(by_legs.whole, by_trips.whole, key=np.sum)
    yield Shares(better, max(by_legs.running, by_trips.running))


def _shares(a: Arrays, stops: np.ndarray, transport: np.ndarray) -> Shares:
    """`transport` is by type and store."""
    able = (_load_shares(a) <= 1) & (a.kinds["available"] > 0)[:, None]
    running = np.where(able, stops + transport, np.inf) * (1 - _ROUNDING)
    whole = running + _load_shares(a) * a.kinds["fixed"][:, None] * (1 - _ROUNDING)
    return Shares(whole.min(axis=0), float(running.min(axis=0).sum()))


def _load_shares(a: Arrays) -> np.ndarray:
    return a.nodes["demand"][1:] / a.kinds["capacity"][:, None]


def _stop_costs(instance: Instance, a: Arrays, span: np.ndarray) -> np.ndarray:
    """For the fastest type, after so much of `Arrays.span`."""
    stores, product = a.nodes[1:], instance.product
    pace = a.kinds["pace"].min(where=a.kinds["available"] > 0, initial=a.kinds["pace"].max())
    arrival = (a.opens + np.nan_to_num(span[1:], posinf=0) * pace) * (1 - _ROUNDING)
    start = np.maximum(arrival, stores["ready"])
    loss = np.array([product.loss(product.quality(age)) for age in (start - a.opens).tolist()])
    late = np.maximum(0.0, start - stores["due"])
    return stores["demand"] * np.minimum(loss, 1e80) + stores["late_rate"] * late


def transport(a: Arrays, km: np.ndarray, span: np.ndarray) -> np.ndarray:
    """[vehicle type, store] what these distances and spans to each node cost."""
    is_open = (np.isfinite(km) & np.isfinite(span))[1:]
    km, span = np.where(is_open, km[1:], 0.0), np.where(is_open, span[1:], 0.0)
    costs = np.outer(a.kinds["per_km"], km) + np.outer(a.kinds["per_hour"] * a.kinds["pace"], span)
    return np.where(is_open, costs, np.inf)


def shortest_in(legs: np.ndarray, deadline: Deadline) -> np.ndarray:
    least = np.full(len(legs), np.inf)
    for first in range(0, len(legs), _BLOCK):
        deadline.check()
        block = legs[first : first + _BLOCK].copy()
        np.fill_diagonal(block[:, first:], np.inf)
        np.minimum(least, block.min(axis=0), out=least)
    return least
