"""A node that trades its branches on legs for a pool must keep a bound on the plans it had."""

import math
import random
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from hvrp_exact.routes.branching.node import Node
from hvrp_exact.routes.branching.node_relaxation import Relaxer
from hvrp_exact.routes.branching.reduced_cost_fixing import ReducedCostFixer
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.incumbent import Cutoff
from hvrp_exact.routes.lp.lagrangian_bound import certify
from hvrp_exact.routes.lp.master_rows import AT_LEAST, Duals, LegRow
from hvrp_exact.routes.pricers.plain_route_space import PlainRouteSpace
from hvrp_exact.routes.pricing_network import build_network
from hvrp_exact.routes.route_set import RouteSet
from instances import Instance, Store, VehicleType
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour
from tests.oracle import all_routes

LIMITS = Limits(labels=10_000, cells=10**6, guides=(), first_memory=1)


def one_van(km):
    stores = tuple(Store(f"s{number}", 1) for number in range(1, len(km)))
    van = VehicleType("van", len(stores), 50, cost_per_km=1)
    return Instance(name="ties", stores=stores, vehicle_types=(van,), distances=km)


def pooled(instance, leg, store_price, leg_price, best):
    """A node that must drive `leg`, just given its pool, and the room that the pool covers."""
    a, never, stores = to_arrays(instance), Deadline(), len(instance.stores)
    incumbent, alone = (
        SimpleNamespace(best=(best, None)),
        [Tour(0, (k + 1,)) for k in range(stores)],
    )
    ladder, cutoff = (
        PlainRouteSpace(build_network(a), LIMITS, math.inf, never),
        Cutoff(incumbent, 0.0),
    )
    relaxer = Relaxer(ladder, LIMITS, cutoff, 20.0)
    row = LegRow(np.ones(1), *(np.arange(stores + 1) == end for end in leg), AT_LEAST, 1)
    duals = Duals(np.full(stores, store_price), (row,), np.array([leg_price]))
    node = Node(0.0, (row,), ladder.open_legs, ladder.memory, None, RouteSet.of(a, alone), duals)
    least = relaxer.labelling(node).price(duals, True, never).least
    node.certificate = certify(duals, least, a.kinds, 0.0)
    room = node.certificate.room(cutoff.wanted())
    assert ReducedCostFixer(relaxer, LIMITS, cutoff).try_few(node, never)
    return relaxer, node, room


@pytest.mark.parametrize("leg", [(1, 2), (2, 1)])
def test_a_dropped_branch_no_longer_lifts_the_bound(leg):
    """Both orders cost 30, and the pool keeps one of them."""
    relaxer, node, _ = pooled(one_van(10 * (1 - np.eye(3))), leg, 15.0, 5.0, best=40.0)
    bounds = []
    relaxer.relax(node, relaxer.pricer(node), bounds.append, Deadline())
    assert max(bounds) == pytest.approx(30, rel=1e-3)


def test_an_equal_start_across_a_branch_does_not_cost_the_pool_a_cheapest_order():
    checked = 0
    for seed in range(60):
        rng = random.Random(seed)
        km = np.array([[rng.choice([10.0, 10.0, 20.0]) for _ in range(6)] for _ in range(6)])
        km[0], km[:, 0] = 10, 10
        np.fill_diagonal(km, 0)
        instance, leg = one_van(km), (rng.randint(1, 5), 0)
        leg = rng.choice([leg[::-1], tuple(rng.sample(range(1, 6), 2))])
        leg_price = rng.uniform(5, 15)
        _, node, room = pooled(instance, leg, 0.0, leg_price, best=61.0)
        listed = (frozenset(tour.nodes) for tour in node.pool.tours())
        kept = dict(zip(listed, node.pool.costs, strict=True))
        cheapest = {}
        for nodes, cost in sorted(
            all_routes(instance, *instance.vehicle_types), key=lambda r: r[1]
        ):
            is_cheapest = cost == cheapest.setdefault(frozenset(nodes), cost)
            if is_cheapest and cost - leg_price * (leg in pairwise((0, *nodes))) < room - 1e-6:
                assert kept.get(frozenset(nodes)) == cost, seed
                checked += 1
    assert checked >= 300
