"""Assign vehicles to the stores of a chromosome (Figures 7 and 9), and price the result.

Row 1 is read from left to right. A store joins the open vehicle of its type; where that would
break a rule, a new vehicle of that type opens. A store that its type cannot serve takes a type
that can. Counts and closed legs, which the paper does not have, can leave a store unserved or
a vehicle with no way home. Each of those is a fault, and a chromosome with faults is no plan.
"""

import math

import numpy as np

from hvrp_ga.paper.chromosome import encode
from instances.compiled.arrays import Arrays, record_type, to_arrays
from instances.compiled.deadline import Deadline
from instances.compiled.jit import SMALLEST, Record, is_cached, kernel, routine, step
from instances.compiled.steps import leg_cost, service_start, stop_cost

SCORE = record_type(faults=np.int64, cost=np.float64)

_DEPOT = 0
_TRIES_PER_CALL = 200_000  # of a type for a store, between looks at the clock
# The vehicle of a type that is being filled: its number, its last stop and when it began there.
_OPEN_VEHICLE = record_type(number=np.int64, node=np.int64, start=np.float64, load=np.float64)


def evaluate(arrays: Arrays, genes: np.ndarray, deadline: Deadline | None = None) -> np.ndarray:
    """Fill in row 3 of each chromosome, mend row 2 where needed, and return their scores.

    Those that the deadline leaves no time for, never the first, count as all faults.
    """
    count, stores = genes.shape
    scores, fleet = np.zeros(count, SCORE), np.zeros(len(arrays.kinds), _OPEN_VEHICLE)
    batch = math.ceil(_TRIES_PER_CALL / (stores * len(fleet)))
    for first in range(0, count, batch):
        if first and deadline is not None and deadline.passed:
            scores["faults"][first:] = np.iinfo(np.int64).max
            break
        _decode_all(arrays, genes[first : first + batch], fleet, scores[first : first + batch])
    return scores


def is_compiled() -> bool:
    """Whether the GA can start without compiling."""
    return is_cached(_decode_all)


def warm_up() -> None:
    """Compile the GA, or load it from the cache, so that no time limit pays for that."""
    evaluate(to_arrays(SMALLEST), encode([], stores=1).reshape(1, 1))


@step
def _on_time(a: Arrays, node: int, start: float) -> bool:
    return math.isfinite(start) and start <= a.nodes[node].deadline


@step
def _gets_home(a: Arrays, kind: int, node: int, start: float) -> bool:
    return _on_time(a, _DEPOT, service_start(a, a.kinds[kind], node, start, _DEPOT))


@routine
def _fits(
    a: Arrays, kind: int, origin: int, start: float, load: float, store: int, then_home: bool
) -> bool:
    """Whether a vehicle at `origin` can serve the store next, and if asked, drive home from it."""
    start = service_start(a, a.kinds[kind], origin, start, store)
    if load + a.nodes[store].demand > a.kinds[kind].capacity or not _on_time(a, store, start):
        return False
    return not then_home or _gets_home(a, kind, store, start)


@routine
def _send_home(a: Arrays, kind: int, vehicle: Record, score: Record) -> None:
    if vehicle.node == _DEPOT:
        return
    if _gets_home(a, kind, vehicle.node, vehicle.start):
        score.cost += leg_cost(a, a.kinds[kind], vehicle.node, _DEPOT)
    else:
        score.faults += 1


@step
def _open_next(a: Arrays, kind: int, vehicle: Record, score: Record) -> None:
    _send_home(a, kind, vehicle, score)
    vehicle.number += 1
    vehicle.node, vehicle.start, vehicle.load = _DEPOT, a.opens, 0.0
    score.cost += a.kinds[kind].fixed


@step
def _serve(a: Arrays, kind: int, vehicle: Record, store: int, score: Record) -> None:
    start = service_start(a, a.kinds[kind], vehicle.node, vehicle.start, store)
    score.cost += leg_cost(a, a.kinds[kind], vehicle.node, store)
    score.cost += stop_cost(a, a.nodes[store], start)
    vehicle.node, vehicle.start = store, start
    vehicle.load += a.nodes[store].demand


@routine
def _place(a: Arrays, fleet: np.ndarray, gene: Record, score: Record, then_home: bool) -> bool:
    """Serve the gene's store with its own type if that can, else with the next one that can."""
    store = gene.store
    for shift in range(len(fleet)):
        kind = (gene.kind + shift) % len(fleet)
        vehicle = fleet[kind]
        joins = vehicle.number > 0 and _fits(
            a, kind, vehicle.node, vehicle.start, vehicle.load, store, then_home
        )
        if not joins:
            spare = vehicle.number < a.kinds[kind].available
            if not (spare and _fits(a, kind, _DEPOT, a.opens, 0.0, store, then_home)):
                continue
            _open_next(a, kind, vehicle, score)
        _serve(a, kind, vehicle, store, score)
        gene.kind, gene.vehicle = kind, vehicle.number
        return True
    return False


@step
def _decode(a: Arrays, chromosome: np.ndarray, fleet: np.ndarray, score: Record) -> None:
    for kind in range(len(fleet)):
        fleet[kind].number, fleet[kind].node = 0, _DEPOT
    for position in range(len(chromosome)):
        # Distances need not be metric: as a last resort, a later store may lead the way home.
        for then_home in (True, False):
            if _place(a, fleet, chromosome[position], score, then_home):
                break
        else:
            score.faults += 1
    for kind in range(len(fleet)):
        _send_home(a, kind, fleet[kind], score)


@kernel
def _decode_all(a: Arrays, genes: np.ndarray, fleet: np.ndarray, scores: np.ndarray) -> None:
    for individual in range(len(genes)):
        _decode(a, genes[individual], fleet, scores[individual])
