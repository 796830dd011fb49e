"""Pricing and listing days under random prices, beside a list of every valid day."""

import math
import random
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
import pytest

from hvrp_exact.routes.completion_bounds.discretisation import Resolution
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.pricers.by_pool import reduced_costs
from hvrp_exact.routes.rich.day_labeller import RunMode
from hvrp_exact.routes.rich.day_pricer import DayPricer
from hvrp_exact.routes.rich.day_workspace import TableQuality
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from instances import Depot, Instance, Plan, Store, VehicleType
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.judging.pricing import price_route
from instances.problem.plan import to_route, to_tours
from tests.day_oracle import all_days
from tests.duals import earned, random_duals
from tests.proving import COLD, mixed_day

SMALL = Limits(day_labels=200_000, tables=(Resolution(24, 60, 2),))
COARSE = replace(SMALL, tables=(Resolution(3, 5, 1),), windows=2, first_memory=2)
SEEDS, COLD_SEEDS = range(160), range(COLD, COLD + 80)
NOISE = 1e-6


@dataclass
class Problem:
    instance: Instance
    duals: Duals
    days: list  # of (tour, cost, reduced cost)

    def pricer(self, limits):
        pricer = DayPricer.on(
            RichRouteSpace(to_arrays(self.instance), 0.0, limits, Deadline()), limits
        )
        pricer.workspace.values[:] = np.inf  # an entry that is read before it is filled then shows
        if (
            limits.windows > 2
        ):  # as if exact runs were dear, which brings a table for each departure
            for effort in pricer.workspace.efforts:
                effort.is_hard = True
        return pricer

    def is_bounded_by(self, least, ratio=0.0):
        """Whether each day is no lower than `least` at its first store, or at its last."""
        return all(
            any(
                all(
                    row[t.nodes[end]] <= low + ratio * cost + NOISE
                    for t, cost, low in self.days
                    if t.kind == kind
                )
                for end in (0, -1)
            )
            for kind, row in enumerate(least)
        )


def problem_of(instance, seed):
    days = RichRouteSpace(to_arrays(instance), 0.0, SMALL, Deadline())
    duals, cheapest = random_duals(days.network.arrays, random.Random(seed)), {}
    for vehicle in instance.vehicle_types:
        for cost, route in all_days(instance, vehicle):
            if cost < cheapest.get(key := (vehicle.name, route.stops), (math.inf,))[0]:
                cheapest[key] = cost, route
    tours = [to_tours(instance, Plan((route,)))[0] for _, route in cheapest.values()]
    costs = (cost for cost, _ in cheapest.values())
    listed = [(t, cost, cost - earned(t, duals)) for t, cost in zip(tours, costs, strict=True)]
    return Problem(instance, duals, listed)


def store_at_the_depot():
    """The best day serves it on a second trip."""
    stores = [
        Store("far", 1, x=10, y=0, latest=0.5),
        Store("here", 1, x=0, y=0, released=1, latest=9),
    ]
    van = VehicleType("van", 1, 20, cost_per_km=1, max_trips=2, reload_time=0.4)
    problem = problem_of(Instance(stores, [van], Depot(x=0, y=0)), 0)
    duals = Duals(np.full(2, 100.0), (), np.zeros(0))
    days = [(tour, cost, cost - earned(tour, duals)) for tour, cost, _ in problem.days]
    return replace(problem, duals=duals, days=days)


@cache
def problems(seeds=SEEDS):
    days = [mixed_day(seed, 0 if seed % 7 == 0 else None, 4) for seed in seeds]
    return [problem_of(day, seed) for seed, day in zip(seeds, days, strict=True)]


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("limits", "seeds"),
    [(SMALL, SEEDS), (COARSE, SEEDS), (replace(SMALL, day_labels=150), SEEDS), (SMALL, COLD_SEEDS)],
)
@pytest.mark.ci_every(2)
def test_no_day_is_below_what_exact_pricing_proves(limits, seeds):
    tight = 0
    for problem in problems(seeds):
        found = problem.pricer(limits).price(problem.duals, True, Deadline())
        assert problem.is_bounded_by(found.least, found.ratio), problem.instance.name
        lowest = min((low for *_, low in problem.days), default=0.0)
        tight += lowest < 0 and found.least.min() == pytest.approx(lowest)
    assert tight >= 10


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("limits", "seeds"), [(SMALL, SEEDS), (COARSE, SEEDS), (SMALL, COLD_SEEDS)]
)
@pytest.mark.ci_every(2)
def test_no_day_is_below_the_table(limits, seeds):
    for problem in (*problems(seeds), store_at_the_depot()):
        pricer, firsts = (
            problem.pricer(limits),
            np.zeros((len(problem.instance.vehicle_types), len(problem.duals.stores) + 1)),
        )
        workspace = pricer.workspace
        for subproblem in pricer.subproblems(problem.duals):
            firsts[subproblem.kind] = np.inf
            for task in workspace.tasks(subproblem, TableQuality.FULL, Deadline(), math.inf):
                run = workspace.labeller.run(subproblem.kind, task, RunMode(-1e30), Deadline())
                firsts[subproblem.kind] = np.minimum(firsts[subproblem.kind], run.firsts)
                workspace.values[:] = np.inf
        assert problem.is_bounded_by(firsts), problem.instance.name


@pytest.mark.thorough
@pytest.mark.beyond_ci
def test_guesses_over_few_legs_bound_nothing_falsely():
    for problem in problems():
        pricer = problem.pricer(replace(SMALL, likely_legs=1, easy_days=0))
        for _ in range(3):
            found = pricer.price(problem.duals, False, Deadline())
            assert problem.is_bounded_by(found.least, found.ratio), problem.instance.name


@pytest.mark.thorough
def test_rounds_that_retreat_or_take_a_discount_bound_nothing_falsely():
    discounted = modest = 0
    for problem in problems()[::2]:
        pricer = problem.pricer(replace(SMALL, easy_days=300))
        for _ in range(4):
            found = pricer.price(problem.duals, True, Deadline())
            assert problem.is_bounded_by(found.least, found.ratio), problem.instance.name
            discounted += found.ratio > 0
            modest += any(effort.reach < math.inf for effort in pricer.workspace.efforts)
    assert min(discounted, modest) >= 20


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("limits", "below", "seeds"),
    [*product([SMALL, COARSE], [0.0, math.inf], [SEEDS]), (SMALL, math.inf, COLD_SEEDS)],
)
@pytest.mark.ci_every(2)
def test_listing_has_each_set_of_stores_at_its_least_cost(limits, below, seeds):
    listed = 0
    for problem in problems(seeds):
        instance, name = problem.instance, problem.instance.name
        duals = replace(problem.duals, rows=(), prices=np.zeros(0))
        pool = problem.pricer(limits).fix_and_enumerate(duals, below, 10**5, math.inf, Deadline())[
            1
        ]
        pool = pool[pool.kinds < len(instance.vehicle_types)]
        costs = {}
        for tour, cost in zip(pool.plan(), pool.costs, strict=True):
            priced, faults = price_route(instance, to_route(instance, tour))
            assert not faults, name
            assert cost == pytest.approx(priced.costs.total, rel=1e-7, abs=1e-7), name
            costs[tour.kind, frozenset(tour.stores)] = cost
        for tour, cost, _ in problem.days:
            if cost - earned(tour, duals) < below - NOISE:
                assert costs[tour.kind, frozenset(tour.stores)] <= cost + NOISE, name
                listed += 1
    assert listed > 500


@pytest.mark.thorough
def test_cuts_forget_at_a_reload_wherever_they_are_counted():
    reloads = 0
    for problem in problems():
        pricer = problem.pricer(SMALL)
        routes = pricer.price(problem.duals, True, Deadline()).routes
        routes = routes[routes.kinds < len(problem.instance.vehicle_types)]
        expected = routes.costs - [earned(tour, problem.duals) for tour in routes.plan()]
        assert reduced_costs(routes, problem.duals, len(pricer.allowed)) == pytest.approx(expected)
        assert (expected < NOISE).all()
        reloads += len(routes.trips()[0]) - len(routes)
    assert reloads > 50
