"""Trial routes, from whose charges the search guesses what users' terms are about.

Greedy insertion knows no term, so under a limit that binds on most routes nearly all that it
builds is forbidden. Where the trials show a sharp limit on stops or km, the search keeps to it as
to the built-in rule. The terms still judge every route within it, and no bound rests on the guess.
"""

import math
import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hvrp_ga.sisr.term_charges import charge_of
from instances import Instance, Route, VehicleType
from instances.compiled.deadline import Deadline
from instances.judging.pricing import as_timed, day_of
from instances.judging.retiming import has_free_timing, timetables
from instances.judging.terms import TermHints, Terms

FEWEST_STORES = 20  # with fewer, the search does well enough without limits
CHAINS, MOST_STOPS, MOST_REFUSALS = 24, 40, 3  # for each type; of a chain; in a row, that end it
SPREADS = (1, 2, 4, 16)  # a chain goes on to one of so many nearest stores
OVERLOAD = 1.2  # times a vehicle's load, at which a chain ends
LEAST_EVIDENCE = 5  # chains that are forbidden beyond a limit
SHARPNESS, NEAREST_TRIALS = 0.7, 10  # the share allowed, of so many trials just within a limit
TIMING_TRIALS = 40


class _Trial(NamedTuple):
    chain: int
    stops: int
    km: float
    is_allowed: bool


def hints_for(instance: Instance, terms: Terms, deadline: Deadline) -> TermHints:
    """Probe the terms on the instance's stores. Only a deadline that passes varies the result."""
    rng, fleet = random.Random(0), [each for each in instance.vehicle_types if each.count != 0]
    if not instance.stores or not fleet:
        return TermHints()
    heeds_timing = has_free_timing(instance) and _heeds_timing(instance, terms, fleet, deadline)
    limits = {}
    for vehicle in fleet if len(instance.stores) >= FEWEST_STORES and not heeds_timing else ():
        trials = list(_trials(instance, terms, vehicle, rng, deadline))
        if not deadline.passed and (found := _limits(trials)):
            limits[vehicle.name] = found
    return TermHints(limits, heeds_timing)


def _chain(
    instance: Instance, vehicle: VehicleType, spread: int, rng: random.Random
) -> Iterator[Route]:
    """Ever longer routes from a random store, each with one more near store at its end."""
    waiting, room = np.arange(1, len(instance.stores) + 1), vehicle.capacity * vehicle.max_trips
    stops: list[str] = []
    node, load = rng.choice(waiting.tolist()), 0.0
    while load <= OVERLOAD * room and len(stops) < MOST_STOPS:
        stops.append((store := instance.stores[node - 1]).id)
        yield Route(vehicle.name, tuple(stops))
        if not len(waiting := waiting[waiting != node]):
            return
        nearest = np.argsort(instance.km[node, waiting], stable=True)[:spread]
        node, load = rng.choice(waiting[nearest].tolist()), load + store.total_demand


def _trials(
    instance: Instance, terms: Terms, vehicle: VehicleType, rng: random.Random, deadline: Deadline
) -> Iterator[_Trial]:
    for chain in range(CHAINS):
        refusals = 0
        for route in _chain(instance, vehicle, SPREADS[chain % len(SPREADS)], rng):
            if refusals == MOST_REFUSALS or deadline.passed:
                break
            priced = as_timed(terms.instance, route)
            is_allowed = charge_of(terms, priced) < math.inf
            refusals = 0 if is_allowed else refusals + 1
            yield _Trial(chain, len(route.stops), priced.km, is_allowed)


def _limits(trials: Sequence[_Trial]) -> dict[str, float]:
    """Each limit is judged by the trials that the other cannot explain."""
    if not (allowed := [trial for trial in trials if trial.is_allowed]):
        return {}
    stops, km = max(trial.stops for trial in allowed), max(trial.km for trial in allowed)
    limits: dict[str, float] = {}
    beyond = [trial for trial in trials if trial.stops == stops + 1 and trial.km <= km]
    if _is_sharp([trial for trial in trials if trial.stops == stops and trial.km <= km], beyond):
        limits["max_stops"] = stops
    by_km = sorted((trial for trial in trials if trial.stops <= stops), key=lambda trial: trial.km)
    beyond = [trial for trial in by_km if trial.km > km]
    if _is_sharp([trial for trial in by_km if trial.km <= km][-NEAREST_TRIALS:], beyond):
        limits["max_km"] = beyond[0].km
    return limits


def _is_sharp(within: Sequence[_Trial], beyond: Sequence[_Trial]) -> bool:
    is_evident = len({trial.chain for trial in beyond}) >= LEAST_EVIDENCE
    return is_evident and sum(trial.is_allowed for trial in within) >= SHARPNESS * len(within)


def _heeds_timing(
    instance: Instance, terms: Terms, fleet: Sequence[VehicleType], deadline: Deadline
) -> bool:
    """Whether the charge of some short route depends on its timetable."""
    rng, own = random.Random(0), terms.instance
    for trial in range(TIMING_TRIALS):
        chain = _chain(instance, fleet[trial % len(fleet)], SPREADS[-1], rng)
        *_, route = (route for route, _ in zip(chain, range(1 + trial % 4), strict=False))
        others = timetables(day_of(own, route), route)[0]
        some = [route, *others[:: 1 + len(others) // 4]]
        if len({charge_of(terms, as_timed(own, each)) for each in some}) > 1:
            return True
        if deadline.passed:
            break
    return False
