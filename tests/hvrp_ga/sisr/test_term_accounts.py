"""The search alone, with users' terms."""

import math
from dataclasses import replace

import pytest

from hvrp_ga.memetic_ga import annealer_pool
from hvrp_ga.sisr.term_probing import hints_for
from hybrid import solve
from instances import generate, price
from instances.compiled.deadline import Deadline
from instances.judging.terms import TermHints, checked_terms
from tests.day_oracle import ALL_RULES, random_day
from tests.oracle import random_instance
from tests.term_oracle import apart, most_km, most_stops, optimum_with, random_terms, together

DAY = generate(30, seed=3, style="W")


def searched(instance, terms, iterations, threads=1):
    return solve(instance, terms=terms, method="ga", iterations=iterations, threads=threads)


def hints(instance=DAY, **terms):
    return hints_for(instance, checked_terms(terms, instance), Deadline())


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("seed", range(100, 116))
def test_it_finds_the_optimum_of_small_cases(seed):
    fixed = tuple(rule for rule in ALL_RULES if rule not in ("departure_step", "break"))
    instance = (
        random_day(seed, fixed, most_stores=4) if seed % 8 > 3 else random_instance(seed, 5, 3)
    )
    terms = random_terms(instance, seed)
    found = searched(instance, terms, 3000).cost
    assert (math.inf if found is None else found) == pytest.approx(optimum_with(instance, terms))


def test_it_brings_far_stores_together_and_parts_near_ones_and_repeats():
    ids, km = list(DAY.node_of), DAY.km[1:, 1:]
    terms = {f"with {k}": together(ids[k], ids[km[k].argmax()]) for k in (0, 1)}
    terms |= {f"without {k}": apart(ids[k], ids[km[k].argsort()[1]]) for k in (2, 3)}
    first, second = (searched(DAY, terms, 1500, threads=2) for _ in range(2))
    assert price(DAY, first.plan, terms=terms).feasible
    assert first.plan == second.plan


def test_regions_ask_about_the_right_stores(monkeypatch):
    monkeypatch.setattr(annealer_pool, "FEWEST_STORES", 10)
    monkeypatch.setattr(annealer_pool, "FEWEST_ROUTES", 1)
    fees = {id: 1000.0 * (node % 2) for id, node in DAY.node_of.items()}
    result = searched(DAY, {"first": lambda route: fees[route.stops[0].id]}, 1500, threads=2)
    assert result.pricing.costs.first == 0


def test_trial_routes_find_limits_on_stops_and_km():
    largest = max(DAY.vehicle_types, key=lambda vehicle: vehicle.capacity).name
    assert hints(rule=most_stops(4)).limits[largest] == {"max_stops": 4}
    assert hints(rule=most_km(110)).limits[largest] == {"max_km": pytest.approx(112, abs=2)}


def test_trial_routes_find_no_limit_in_other_rules():
    odd = {id for id, node in DAY.node_of.items() if node % 2}

    def unmixed(route):
        return math.inf if len({stop.id in odd for stop in route.stops}) > 1 else 0

    assert hints(rule=unmixed) == hints(rule=apart(*list(DAY.node_of)[:2])) == TermHints()


def test_trial_routes_tell_whether_the_timetable_matters():
    day = replace(generate(6, seed=3, style="W"), departure_step=0.5)
    assert hints(day, rule=lambda route: route.departs).heeds_timing
    assert not hints(day, rule=lambda route: route.km).heeds_timing
