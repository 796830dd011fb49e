"""Running the route model's tree by itself, against a known optimum."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from hvrp_exact.routes import Closer, Prover
from hvrp_exact.solvers import Solver
from instances import Instance, Store, VehicleType, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import to_plan
from tests.day_oracle import ALL_RULES, RULES, random_day
from tests.oracle import (
    PLAIN_COSTS,
    prohibitive_instance,
    random_instance,
    town_instance,
    with_cold_chain,
)

_RUSH = ("traffic", "traffic", "leg_zones", "departure_step", "trips", "duty_cost", "released")
_MIXTURES = (RULES, ALL_RULES, _RUSH, ALL_RULES, (*_RUSH, "closed", "break", "ages_from"))
COLD = 1000  # from this seed on, days have fields of format 3
_COLD_MIXTURES = (  # rules, and the fields that they interact with
    (ALL_RULES, (*PLAIN_COSTS, "profiles", "curve", "overtime", "max_driving")),
    (("pickups", "transfers", "trips", "end"), ("fuel", "door")),
    (("ages_from", "departure_step", "products", "pickups", "trips"), ("share", "curve")),
    ((*_RUSH, "break"), ("max_driving", "overtime")),
)


def mixed_day(seed, step=None, most_stores=5):
    """In turn the fleet's rules, all rules, and those with which traffic upsets dominance."""
    if seed < COLD:
        return random_day(seed, _MIXTURES[seed % len(_MIXTURES)], step, most_stores)
    rules, fields = _COLD_MIXTURES[seed % len(_COLD_MIXTURES)]
    day = with_cold_chain(random_day(seed, rules, step, most_stores), seed, fields)
    return day if day.rules else replace(day, departure_step=1)


def unhurried_day(seed, step=None, most_stores=5):
    """A mixed day on which every stop takes some time, as the time grid needs."""
    day = mixed_day(seed, step, most_stores)
    return replace(day, stores=[replace(s, service=s.service or 0.17) for s in day.stores])


def laden_instance(seed, most_stores=6):
    """A plain instance with fields of format 3. In three of four, loads weigh on the order."""
    make = (town_instance, random_instance, _one_load, prohibitive_instance, _one_load)
    instance, rng = with_cold_chain(make[seed % 5](seed, most_stores), seed), random.Random(seed)
    if seed % 4:
        fleet = [
            replace(v, cost_per_load_km=rng.choice([0.1, 0.6]), door_cost=rng.choice([0, 8, 40]))
            for v in instance.vehicle_types
        ]
        instance = replace(instance, vehicle_types=fleet)
    return replace(instance, name=f"laden-{seed}")


def _one_load(seed, stores):
    """All fits one van, and the clock is of no account, so that freight alone upsets dominance."""
    rng = random.Random(f"one-load-{seed}")
    demands = [rng.choice([0, 1, 1, 1, 2]) for _ in range(stores - 2)] + [4, 6]
    km = np.array([[rng.uniform(5, 25) for _ in range(stores + 1)] for _ in range(stores + 1)])
    np.fill_diagonal(km, 0)
    return Instance(
        stores=[Store(f"s{k}", d, service=rng.choice([0, 0.1])) for k, d in enumerate(demands)],
        vehicle_types=(VehicleType("van", sum(demands), 50, hire_cost=30, cost_per_km=1),),
        distances=km,
    )


class Judge:
    """A hub that fails on any bound above the optimum, even one that its best plan would hide."""

    def __init__(self, instance, optimum):
        self.instance, self.optimum = instance, math.inf if optimum is None else optimum
        self.best, self.bound = (math.inf, None), 0.0

    def offer(self, tours):
        tours = tuple(tours)
        pricing = price(self.instance, to_plan(self.instance, tours))
        if pricing.feasible and pricing.cost < self.best[0]:
            self.best = pricing.cost, tours

    def raise_bound(self, bound):
        self.bound = max(self.bound, min(bound, self.best[0]))
        assert self.bound <= self.optimum * (1 + 1e-7) + 1e-9, self.instance.name


def prover(instance, optimum, limits):
    judge = Judge(instance, optimum)
    return judge, Prover(to_arrays(instance), judge, Closer(instance, Solver(), "routes"), limits)


def run_tree(instance, optimum, limits, deadline=None):
    judge, proving = prover(instance, optimum, limits)
    proving.run(deadline or Deadline(60), find_plans=False)
    return judge, proving.work


def assert_proved(judge):
    expected = pytest.approx(judge.optimum, rel=1e-6, abs=1e-9)
    assert (judge.best[0], judge.bound) == (expected, expected), judge.instance.name
