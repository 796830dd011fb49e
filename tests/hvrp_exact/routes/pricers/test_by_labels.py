"""Labelling and enumeration under random prices, against a list of all routes."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from hvrp_exact.routes.completion_bounds.discretisation import Resolution
from hvrp_exact.routes.labelling import labeller
from hvrp_exact.routes.lp.lagrangian_bound import certify
from hvrp_exact.routes.lp.master_rows import columns_of
from hvrp_exact.routes.pricers.by_pool import PoolPricer, reduced_costs
from instances.compiled.deadline import Deadline
from tests.oracle import Countdown

TABLES = pytest.mark.parametrize(
    "rungs",
    [(), (Resolution(0, 500, 1),), (Resolution(256, 64, 3),)],
    ids=["barest", "time", "load"],
)


def test_compiled_reduced_costs_match_the_rows(problems):
    for each in problems:
        duals, routes = each.duals, each.routes
        columns = columns_of(len(duals.stores), duals.rows, routes)
        by_columns = routes.costs - columns @ np.append(duals.stores, duals.prices)
        for reduced in (by_columns, reduced_costs(routes, duals, len(each.network.layers))):
            assert (abs(reduced - each.reduced) <= each.noise).all()


@pytest.mark.quick_every(5)
@TABLES
@pytest.mark.parametrize("memory", [8, 2])
def test_no_route_is_below_the_least_reduced_cost(problems, rungs, memory):
    for each in problems:
        pricer = each.pricer(first_memory=memory, rungs=rungs, guides=())
        for guide in pricer.guides:
            guide._load_price = 30.0
        found = pricer.price(each.duals, True, Deadline())
        assert found.complete
        assert each.is_bounded_by(found.least), each.name
        if memory == 8:
            assert found.least.min() == pytest.approx(min(0, each.reduced.min()))


def test_a_heuristic_round_still_bounds_every_route(problems):
    guessed = 0
    for each in problems:
        pricer = each.pricer()
        for guide in pricer.guides:
            guide.exact_work = math.inf
        found = pricer.price(each.duals, False, Deadline())
        assert each.is_bounded_by(found.least), each.name
        guessed += not found.complete
    assert guessed >= 100


@pytest.mark.parametrize("labels", [1, 12, 25])
def test_a_round_that_runs_out_of_labels_claims_nothing(problems, labels):
    capped = 0
    for each in problems:
        pricer = each.pricer(labels=labels)
        found = pricer.price(each.duals, True, Deadline())
        assert pricer.capped if found is None else each.is_bounded_by(found.least)
        capped += pricer.capped
    assert capped >= 10


def assert_screened(each, below, allowed, pool):
    wanted = each.routes[each.reduced < below]
    origins, targets = wanted.legs()
    assert (allowed[wanted.kinds[:, None], origins, targets] | (origins == targets)).all(), (
        each.name
    )
    if pool is None:
        return
    listed = dict(zip(map(set_of, pool.tours()), pool.costs, strict=True))
    assert len(listed) == len(pool) and set(pool.tours()) <= set(wanted.tours()), each.name
    orders = defaultdict(list)
    for tour, cost, reduced in zip(
        each.routes.tours(), each.routes.costs, each.reduced, strict=True
    ):
        orders[set_of(tour)].append((cost, reduced))
    # If a cheapest order of a set is not wanted, then no better plan has that set in any order.
    for stores, priced in orders.items():
        least = min(priced)[0]
        if all(reduced < below for cost, reduced in priced if cost <= least * (1 + 1e-9)):
            assert listed[stores] == pytest.approx(least), each.name


def set_of(tour):
    return tour.kind, frozenset(tour.nodes)


def threshold(each, share):
    """Clear of every route's reduced cost, so that rounding decides nothing."""
    values = np.unique(np.append(each.reduced, each.reduced.max() + 1))
    clear = np.flatnonzero(np.diff(values) > 1e-5 + 1e-9 * abs(values[1:]))
    place = clear[int(share * (len(clear) - 1))] if len(clear) and share < 1 else None
    return math.inf if place is None else (values[place] + values[place + 1]) / 2


@pytest.mark.quick_every(5)
@TABLES
@pytest.mark.parametrize("share", [0.02, 0.3, 1])
@pytest.mark.ci_every(3)
def test_enumeration_lists_exactly_the_routes_below_the_threshold(problems, rungs, share):
    narrowed = 0
    for each in problems[::2]:
        below, pricer = threshold(each, share), each.pricer(first_memory=3, rungs=rungs, guides=())
        strictly = len(each.routes) % 2 == 0
        allowed, pool = pricer.fix_and_enumerate(
            each.duals, below, 60_000, math.inf, Deadline(), strictly=strictly
        )
        assert pool is not None
        assert_screened(each, below, allowed, pool)
        narrowed += allowed.sum() < pricer.allowed.sum()
    assert narrowed >= 40 or share == 1


def test_a_time_out_in_mid_round_loses_no_route(problems, monkeypatch):
    monkeypatch.setattr(labeller, "_BATCH", 3000)
    outcomes = set()
    for each in problems[:130:5]:
        below = threshold(each, 0.3)
        for looks in (1, 2, 3, 5, 8, 13, 21, 34, 55):
            found = each.pricer().price(each.duals, True, Countdown(looks))
            assert found is None or each.is_bounded_by(found.least)
            allowed, pool = each.pricer().fix_and_enumerate(
                each.duals, below, 20_000, math.inf, Countdown(looks)
            )
            assert_screened(each, below, allowed, pool)
            outcomes.add((found is None, pool is None))
    assert outcomes >= {(True, True), (False, True), (False, False)}


def test_no_nan_raises_a_bound(problems):
    each = next(
        each for each in problems if len(each.routes) > 20 and each.network.arrays.timed_costs
    )
    kinds, costs = each.network.arrays.kinds, each.routes.costs.copy()
    costs[0] = math.nan
    in_pool = PoolPricer(replace(each.routes, costs=costs), len(kinds))
    pricer = each.pricer()
    nodes = each.network.arrays.nodes.copy()
    nodes["late_rate"] = math.nan
    pricer.workspace.labeller._a = each.network.arrays._replace(nodes=nodes)
    rich = replace(each.duals, stores=each.duals.stores + 1000)
    for found in (in_pool.price(rich, True, Deadline()), pricer.price(rich, True, Deadline())):
        assert certify(rich, found.least, kinds, 0.0).bound == -math.inf
