"""When each type can be at each node, and the legs that are too slow or too dear for that.

Distances need not be metric, so the earliest and latest times follow the best path and not the
direct leg. Times here are on the instance's own clock.
"""

import numpy as np

from hvrp_exact.arcs.drivable_legs import DEPOT, MARGIN, hours_of
from hvrp_exact.shortest_paths import earliest_starts, latest_starts
from instances.compiled.arrays import Arrays
from instances.compiled.rules import Rules
from instances.problem.model import tolerant

_SHORTENED_DAY = 1e4  # hours; far beyond a real day, and well within what solvers resolve


def shift_times(arrays: Arrays, field: str) -> np.ndarray:
    """By type, when its depot `opens` or when it `leaves_from` there."""
    if arrays.rules is None:
        return np.full(len(arrays.kinds), arrays.opens)
    return arrays.rules.shifts[field]


def in_time(arrays: Arrays, legs: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The legs that their type can drive on time, and each node's window over all types."""
    earliest, latest = _windows(arrays, legs)
    start = _soonest_starts(arrays, legs, earliest)
    legs = legs[np.isfinite(start) & (start <= latest[legs["kind"], legs["target"]] + MARGIN)]
    if arrays.rules is not None:
        # A type whose shift comes too late must keep no leg, or its hours would get into the rows.
        legs = legs[(earliest <= latest + MARGIN)[legs["kind"], legs["origin"]]]
    first = earliest.min(axis=0, initial=np.inf)
    first = np.where(np.isfinite(first), first, arrays.opens)
    first[DEPOT] = arrays.opens
    last = latest.max(axis=0, initial=-np.inf)
    last[1:] = np.minimum(last[1:], _horizon(arrays, legs))
    return legs, first, np.maximum(first, last)


def affordable(arrays: Arrays, legs: np.ndarray, best_cost: float) -> np.ndarray:
    """The legs whose vehicle, drive, duty and lateness together cost no more than the best plan."""
    start = _soonest_starts(arrays, legs, _windows(arrays, legs)[0])
    legs, start = legs[np.isfinite(start)], start[np.isfinite(start)] * (1 - MARGIN)
    target = arrays.nodes[legs["target"]]
    late = np.maximum(start - target["due"], 0.0)
    least = arrays.kinds["fixed"][legs["kind"]] + legs["cost"] + target["late_rate"] * late
    if arrays.rules is not None:
        shifts = arrays.rules.shifts[legs["kind"]]
        least += shifts["duty_cost"] * np.maximum(start - shifts["leaves_from"], 0.0)
    return legs[least <= best_cost * (1 + MARGIN)]


def shortened(arrays: Arrays, legs: np.ndarray) -> tuple[Arrays, np.ndarray]:
    """Drives, services and waits cut to a length that solvers resolve. Legs keep their cost.

    To be sooner never breaks a rule or costs more, so the model stays a relaxation. Openings and
    shifts are cut at the same hour as the stores' ready times, so no age and no duty grows.
    """
    nodes, legs, longest = arrays.nodes.copy(), legs.copy(), _SHORTENED_DAY / len(arrays.nodes)
    last = arrays.opens + _SHORTENED_DAY
    nodes["ready"] = np.minimum(nodes["ready"], last)
    nodes["service"] = np.minimum(nodes["service"], longest)
    legs["driving"] = np.minimum(legs["driving"], longest)
    if (rules := arrays.rules) is not None:
        rules = rules._replace(shifts=rules.shifts.copy())
        for field in ("opens", "leaves_from"):
            rules.shifts[field] = np.minimum(rules.shifts[field], last)
    return arrays._replace(nodes=nodes, rules=rules), legs


def _soonest_starts(arrays: Arrays, legs: np.ndarray, earliest: np.ndarray) -> np.ndarray:
    arrival = earliest[legs["kind"], legs["origin"]] + hours_of(arrays, legs)
    return np.maximum(arrival, arrays.nodes["ready"][legs["target"]])


def _windows(arrays: Arrays, legs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By type and node, the first and the last start of service on any route over these legs."""
    size = len(arrays.nodes)
    earliest, latest = np.zeros((2, len(arrays.kinds), size))
    for kind in range(len(arrays.kinds)):
        own, hours = legs[legs["kind"] == kind], np.full((size, size), np.inf)
        hours[own["origin"], own["target"]] = own["driving"]
        day = _day_of(arrays, kind)
        earliest[kind], latest[kind] = earliest_starts(day, hours), latest_starts(day, hours)
        latest[kind, DEPOT] = day.nodes["deadline"][DEPOT]
    return earliest, latest


def _day_of(arrays: Arrays, kind: int) -> Arrays:
    """One type's times without rules: its duty as the depot's hours, shelf life as deadlines."""
    if arrays.rules is None:
        return arrays
    nodes, shift = arrays.nodes.copy(), arrays.rules.shifts[kind]
    leaves, spoilt = float(shift["leaves_from"]), shift["opens"] + _shelf_lives(arrays.rules)
    nodes["deadline"] = np.minimum(nodes["deadline"], list(map(tolerant, spoilt)))
    nodes["ready"][DEPOT] = leaves
    nodes["deadline"][DEPOT] = min(shift["ends_by"], tolerant(leaves + shift["max_hours"]))
    return arrays._replace(nodes=nodes, opens=leaves, rules=None)


def _shelf_lives(rules: Rules) -> np.ndarray:
    """By node, that of the delivery which spoils first."""
    lives = rules.products["shelf_life"][rules.goods["product"]]
    rows = rules.orders[["first_delivery", "first_pickup"]].tolist()
    return np.array([lives[first:end].min(initial=np.inf) for first, end in rows])


def _horizon(arrays: Arrays, legs: np.ndarray) -> float:
    """No service starts later: after its last wait, a route enters each store at most once."""
    longest = np.zeros(len(arrays.nodes))
    np.maximum.at(longest, legs["target"], hours_of(arrays, legs))
    leaves = shift_times(arrays, "leaves_from")[legs["kind"]]
    return float(leaves.max(initial=arrays.nodes["ready"].max()) + longest[1:].sum())
