"""Labelling and enumeration under random prices, against a list of all routes."""

import math
import random

import numpy as np
import pytest

from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.rows import AT_LEAST, Duals, LegRow, SubsetRow, coefficients
from hvrp_exact.routes.network import build_network
from hvrp_exact.routes.pricers.pricing import LabelPricer, reduced_costs
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour
from tests.oracle import all_routes, random_instance


def random_duals(instance, rng):
    """With more cuts than one word of bits holds, and memories that forget."""
    nodes, kinds = len(instance.nodes), len(instance.vehicle_types)
    rows, prices = [], []
    for _ in range(rng.choice([0, 3, 70])):
        members = tuple(rng.sample(range(1, nodes), 3))
        memory = np.array([k in members or (k > 0 and rng.random() < 0.5) for k in range(nodes)])
        rows.append(SubsetRow(members, memory))
        prices.append(-rng.uniform(0, 15))
    inside = np.array([k > 0 and rng.random() < 0.5 for k in range(nodes)])
    rows.append(LegRow(np.arange(1.0, kinds + 1), ~inside, inside, AT_LEAST, 1))
    stores = np.array([rng.uniform(-50, 400) for _ in instance.stores])
    return Duals(stores, tuple(rows), np.array([*prices, rng.uniform(0, 60)]))


@pytest.fixture(scope="module")
def problems():
    found = []
    for seed in range(120):
        instance = random_instance(seed, most_stores=7, fewest_stores=4)
        listed = {
            Tour(kind, nodes): cost
            for kind, vehicle in enumerate(instance.vehicle_types)
            for nodes, cost in all_routes(instance, vehicle)
            if vehicle.count != 0
        }
        if listed:
            arrays, duals = to_arrays(instance), random_duals(instance, random.Random(seed))
            routes = RouteSet.of(arrays, listed)
            assert routes.costs == pytest.approx(list(listed.values()))
            reduced = routes.costs - routes.visits(len(duals.stores)) @ duals.stores
            reduced -= coefficients(duals.rows, routes) @ duals.prices
            found.append((build_network(arrays), duals, routes, reduced))
    return found


def test_compiled_reduced_costs_match_the_rows(problems):
    for network, duals, routes, reduced in problems:
        assert reduced_costs(routes, duals, len(network.layers)) == pytest.approx(reduced)


@pytest.mark.parametrize(("memory", "labels"), [(8, 10**5), (2, 10**5), (8, 25)])
def test_no_route_is_below_the_least_reduced_cost(problems, memory, labels):
    for network, duals, _, reduced in problems:
        pricer = LabelPricer(network, Limits(labels=labels, first_memory=memory))
        found = pricer.price(duals, pricer.levels - 1, 1e-9, Deadline())
        least = min(0, reduced.min())
        assert found.least.min() <= least + 1e-7
        if memory == 8 and found.complete:
            assert found.least.min() == pytest.approx(least)


@pytest.mark.parametrize("share", [0.02, 0.3, math.inf])
def test_enumeration_lists_exactly_the_routes_below_the_threshold(problems, share):
    for network, duals, routes, reduced in problems:
        below = math.inf if share == math.inf else np.quantile(reduced, share) + 1e-6
        pricer = LabelPricer(network, Limits(labels=10**5, first_memory=3))
        pool = pricer.enumerate(duals, below, 20_000, 10**5, Deadline())
        wanted = routes[reduced < below]
        assert sorted(pool.costs) == pytest.approx(sorted(wanted.cheapest_orders().costs))
        origins, targets = wanted.legs()
        assert (
            pricer.allowed[wanted.kinds[:, None], origins, targets] | (origins == targets)
        ).all()


def test_a_run_stopped_before_its_first_label_still_bounds_every_route(problems):
    for network, duals, _, reduced in problems:
        pricer = LabelPricer(network, Limits(labels=1))
        found = pricer.price(duals, pricer.levels - 1, 1e-9, Deadline())
        assert not found.complete
        assert found.least.min() <= reduced.min() + 1e-7


def test_every_set_gets_its_cheapest_order(problems):
    for network, _, routes, _ in problems:
        pool = LabelPricer(network, Limits(labels=10**5)).every_set(Deadline())
        assert sorted(pool.costs) == pytest.approx(sorted(routes.cheapest_orders().costs))
