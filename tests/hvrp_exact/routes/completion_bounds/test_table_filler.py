"""Every shape of grid under random prices, against a list of all routes."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from hvrp_exact.routes.completion_bounds.discretisation import Resolution, discretise
from hvrp_exact.routes.completion_bounds.table_filler import TableFiller
from hvrp_exact.routes.labelling.labeller import Labeller
from hvrp_exact.routes.labelling.pricing_graph import GraphBuilder
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.pricing_network import build_network
from instances import Depot, Instance, Store, VehicleType
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from tests.oracle import Countdown, all_routes

BY_TIME = [Resolution(0, 60, 0), Resolution(0, 500, 2), Resolution(0, 1603, 5)]
BY_LOAD = [
    Resolution(3, 16, 0),
    Resolution(7, 32, 1),
    Resolution(128, 16, 2),
    Resolution(256, 64, 4),
]


def tables(problem, shape, horizon=math.inf, load_price=0.0, deadline=None):
    """One filler for all, as a table must not depend on what the last one left behind."""
    a, memory = problem.network.arrays, problem.ladder().memory
    filler = TableFiller(a, 10**6)
    filler._values[:] = -(2**29)
    for layer in problem.network.layers:
        graphs = GraphBuilder(a, layer)
        if grid := discretise(graphs, shape, horizon):
            graph = graphs.under(layer.costs - problem.duals.earnings(layer.kind))
            grid = replace(grid, load_price=load_price)
            yield layer.kind, filler.fill(grid, graph, memory, deadline or Deadline())


def assert_bounded(problem, kind, filled):
    own = problem.routes.kinds == kind
    least = filled.least[problem.routes.nodes[own, 0]]
    assert (least <= (problem.reduced + problem.noise)[own]).all(), problem.name


@pytest.mark.quick_every(8)
@pytest.mark.parametrize("shape", BY_TIME + BY_LOAD)
@pytest.mark.parametrize(("horizon", "load_price"), [(math.inf, 0), (0.7, 0), (math.inf, 40)])
@pytest.mark.ci_every(3)
def test_no_route_is_below_the_table(problems, shape, horizon, load_price):
    laid = 0
    for problem in problems:
        for kind, filled in tables(problem, shape, horizon, 0 if shape.levels else load_price):
            assert_bounded(problem, kind, filled)
            laid += problem.routes.nodes[problem.routes.kinds == kind, 1:].any()
    assert laid >= 15


def test_a_fine_grid_is_nearly_exact(problems):
    towns = [problem for problem in problems if problem.name.startswith("town")]
    towns = [town for town in towns if town.network.arrays.nodes["demand"][1:].all()]
    assert len(towns) >= 10
    for problem in towns:
        plain = replace(problem, duals=Duals(problem.duals.stores, (), np.zeros(0)))
        reduced = (
            problem.routes.costs
            - problem.routes.visits(len(plain.duals.stores)) @ plain.duals.stores
        )
        least = min(filled.least.min() for _, filled in tables(plain, Resolution(256, 2048, 5)))
        assert reduced.min() - 0.02 * abs(plain.duals.stores).sum() <= least <= reduced.min() + 1e-7


@pytest.mark.parametrize("shape", [BY_TIME[1], BY_LOAD[2]])
def test_the_first_route_traced_is_the_tables_best(problems, shape):
    """Else column generation on the grid would not converge."""
    traced = 0
    for problem in problems:
        for kind, filled in tables(problem, shape):
            if -1e6 < filled.least.min() < 0:
                route = filled.routes(np.array([filled.least.argmin()]), toll=0.0)
                legs = problem.duals.earnings(kind)[route.legs()] * np.not_equal(*route.legs())
                rounding = 2 * (filled.longest + 1) * filled.table.grid["quantum"] + 1e-7
                assert route.costs[0] - legs.sum() == pytest.approx(
                    filled.least.min(), abs=rounding
                )
                traced += 1
    assert traced >= 50


@pytest.mark.parametrize("shape", [Resolution(0, 500, 5), Resolution(30, 64, 5)])
def test_no_route_is_below_the_bound_of_a_label_with_freight(problems, shape):
    checked = 0
    for problem in (each for each in problems if each.network.has_freight):
        least = defaultdict(lambda: math.inf)
        for tour, cost in zip(problem.routes.tours(), problem.reduced + problem.noise, strict=True):
            for size in range(1, len(tour.nodes) + 1):
                start = tour.kind, tour.nodes[:size]
                least[start] = min(least[start], cost)
        labeller = Labeller(problem.network.arrays, 10**4)
        for kind, filled in tables(problem, shape, load_price=0 if shape.levels else 8):
            run = labeller.run(filled, problem.duals.subsets(), Deadline(), threshold=math.inf)
            paths = [()]
            for label in run.labels.items[1 : run.labels.run["count"]]:
                paths.append((*paths[label["parent"]], label["node"]))
                assert label["lower_bound"] <= least[kind, paths[-1]], problem.name
                checked += label["freight"] > 0
    assert checked >= 250


def test_whole_loads_pay_their_freight_exactly(problems):
    """Time has no price here, and a path remembers all stores, so the table relaxes nothing."""
    stores = [
        Store(f"s{k}", k % 3 + 1, x=7 * k % 5, y=3 * k % 7, service=0.1 * k) for k in range(1, 5)
    ]
    van = VehicleType("van", 7, 50, cost_per_km=1, cost_per_load_km=0.3, door_cost=4)
    instance = Instance(stores, (van,), Depot(x=0, y=0))
    duals = Duals(np.full(4, 30.0), (), np.zeros(0))
    problem = replace(problems[0], network=build_network(to_arrays(instance)), duals=duals)
    ((_, filled),) = tables(problem, Resolution(7, 16, 3))
    routes = list(all_routes(replace(instance, distances=instance.km), van))
    least = [
        min(cost - 30 * len(nodes) for nodes, cost in routes if nodes[0] == first)
        for first in range(1, 5)
    ]
    assert filled.least[1:] == pytest.approx(least, abs=1e-3)


def test_a_table_that_is_cut_short_is_not_used(problems):
    assert all(
        filled is None for _, filled in tables(problems[0], BY_LOAD[3], deadline=Countdown(1))
    )


def test_a_price_that_is_no_number_gives_no_table(problems):
    problem = problems[0]
    stores = problem.duals.stores.copy()
    stores[0] = math.nan
    broken = replace(problem, duals=replace(problem.duals, stores=stores))
    assert [filled for _, filled in tables(broken, BY_LOAD[0])] == [None] * len(
        problem.network.layers
    )
