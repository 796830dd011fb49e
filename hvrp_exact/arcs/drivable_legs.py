"""The legs that a type can drive, whatever the time, as the rows of one table.

Node 0 stands for each type's own places: a leg from it leaves the type's depot, and a leg to it
goes to where the type's routes end. So several depots need no further nodes and no further rows.
"""

from collections.abc import Collection

import numpy as np

from instances.compiled.arrays import Arrays, record_type
from instances.compiled.rules import NOWHERE, Rules

Arc = tuple[int, int, int]
"""A vehicle type, the node that it leaves and the node that it enters."""

DEPOT = 0
MARGIN = 1e-8
"""An arc is dropped only if it misses a limit by more than rounding could explain."""

_LEG = record_type(
    kind=np.int64,
    origin=np.int64,
    target=np.int64,
    km=np.float64,
    driving=np.float64,
    cost=np.float64,
)


def drivable(arrays: Arrays, arcs: Collection[Arc] | None) -> np.ndarray:
    """The open legs on which a vehicle that exists can serve both ends."""
    if arcs is None:
        nodes = len(arrays.nodes)
        kind, origin, target = np.indices((len(arrays.kinds), nodes, nodes)).reshape(3, -1)
    else:
        kind, origin, target = np.array(sorted(set(arcs)), dtype=np.int64).reshape(-1, 3).T
    km, span = (depots(arrays, matrix, kind, origin, target) for matrix in (arrays.km, arrays.span))
    load = arrays.nodes["demand"][origin] + arrays.nodes["demand"][target]
    keep = (origin != target) & np.isfinite(km)
    keep &= arrays.kinds["available"][kind] > 0
    keep &= load <= arrays.kinds["capacity"][kind] + MARGIN
    kind, origin, target, km = kind[keep], origin[keep], target[keep], km[keep]
    vehicle = arrays.kinds[kind]
    driving = span[keep] * vehicle["pace"]
    cost = driving * vehicle["per_hour"] + km * vehicle["per_km"]
    legs = np.rec.fromarrays([kind, origin, target, km, driving, cost], dtype=_LEG)
    if arrays.rules is None:
        return legs
    legs = legs[allowed_types(arrays.rules, legs) & _within_limits(arrays.rules, legs)]
    return legs[_takes_pickups(arrays, arrays.rules, legs)] if arrays.rules.has_pickups else legs


def hours_of(arrays: Arrays, legs: np.ndarray) -> np.ndarray:
    """Service at the origin, then the drive."""
    return arrays.nodes["service"][legs["origin"]] + legs["driving"]


def depots(
    arrays: Arrays, matrix: np.ndarray, kind: np.ndarray, origin: np.ndarray, target: np.ndarray
) -> np.ndarray:
    """d_i0k = d(depot_i, k) and d_ij0 = d(j, end_i), which is 0 if the type ends `anywhere`."""
    if arrays.rules is None:
        return matrix[origin, target]
    home, end = arrays.rules.shifts["home"][kind], arrays.rules.shifts["end"][kind]
    rows, columns = np.where(origin == DEPOT, home, origin), np.where(target == DEPOT, end, target)
    return np.where(columns == NOWHERE, 0.0, matrix[rows, columns])


def allowed_types(rules: Rules, legs: np.ndarray) -> np.ndarray:
    """X_ijk = 0 unless both j and k allow type i. Such an arc gets no variable."""
    return rules.allowed[legs["kind"], legs["origin"]] & rules.allowed[legs["kind"], legs["target"]]


def _within_limits(rules: Rules, legs: np.ndarray) -> np.ndarray:
    """Whether a leg and its two ends, taken alone, keep `limits`, `max_km` and `max_stops`."""
    kind, origin, target = legs["kind"], legs["origin"], legs["target"]
    fits = (rules.sizes[origin] + rules.sizes[target] <= rules.limits[kind] + MARGIN).all(axis=1)
    stops = np.count_nonzero([origin, target], axis=0)
    shifts = rules.shifts[kind]
    return fits & (legs["km"] <= shifts["max_km"] + MARGIN) & (stops <= shifts["max_stops"])


def _takes_pickups(arrays: Arrays, rules: Rules, legs: np.ndarray) -> np.ndarray:
    """Whether the origin's pickup fits beside the target's order, and then beside its pickup.

    A type that ends `anywhere` brings nothing back, so it has no legs to a store with a pickup.
    """
    kind, origin, target = legs["kind"], legs["origin"], legs["target"]
    unloaded = np.column_stack([arrays.nodes["demand"], rules.sizes])
    loaded = np.column_stack([rules.orders["pickup"], rules.pickup_sizes])
    room = np.column_stack([arrays.kinds["capacity"], rules.limits])
    aboard = loaded[origin] + np.maximum(unloaded, loaded)[target]
    sends_back = rules.orders["sends_back"]
    stranded = (rules.shifts["end"][kind] == NOWHERE) & (sends_back[origin] | sends_back[target])
    return (aboard <= room[kind] + MARGIN).all(axis=1) & ~stranded
