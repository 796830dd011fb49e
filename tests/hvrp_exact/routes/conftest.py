"""Small networks under random prices, each with a list of all its valid routes."""

import math
import random
from dataclasses import dataclass, replace

import numpy as np
import pytest

from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.pricers.by_labels import LabelPricer
from hvrp_exact.routes.pricers.plain_route_space import PlainRouteSpace
from hvrp_exact.routes.pricing_network import PricingNetwork, build_network
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour
from instances.variants.reducing import reduced as for_solvers
from tests.duals import earned, random_duals
from tests.oracle import all_routes, prohibitive_instance, random_instance, town_instance
from tests.proving import laden_instance


@dataclass
class Problem:
    name: str
    network: PricingNetwork
    duals: Duals
    routes: RouteSet
    reduced: np.ndarray
    noise: np.ndarray  # what rounding can do to each reduced cost

    def ladder(self, horizon=math.inf, **limits):
        return PlainRouteSpace(self.network, small_limits(**limits), horizon, Deadline())

    def pricer(self, **limits):
        return LabelPricer.on(self.ladder(**limits), small_limits(**limits))

    def is_bounded_by(self, least):
        """Whether each route is no lower than `least` at its first store, or at its last."""
        lasts = self.routes.nodes[np.arange(len(self.routes)), (self.routes.nodes > 0).sum(1) - 1]
        for kind, row in enumerate(least):
            own = self.routes.kinds == kind
            above = (self.reduced + self.noise)[own]
            if not any(
                (row[ends[own]] <= above).all() for ends in (self.routes.nodes[:, 0], lasts)
            ):
                return False
        return True


def small_limits(**changes):
    laden = {"laden_rungs": changes["rungs"]} if "rungs" in changes else {}
    return replace(Limits(labels=10**5, cells=4 * 10**6), **changes, **laden)


@pytest.fixture(scope="session")
def problems():
    instances = [random_instance(seed, most_stores=7, fewest_stores=4) for seed in range(90)]
    instances += [town_instance(seed, most_stores=6) for seed in range(40)]
    instances += [prohibitive_instance(seed, most_stores=5) for seed in range(50)]
    instances += [laden_instance(seed) for seed in range(60)]
    found = []
    for seed, instance in enumerate(instances):
        listed = {
            Tour(kind, nodes): cost
            for kind, vehicle in enumerate(instance.vehicle_types)
            for nodes, cost in all_routes(instance, vehicle)
            if vehicle.count != 0
        }
        if listed:
            arrays = to_arrays(for_solvers(instance))
            duals, routes = random_duals(arrays, random.Random(seed)), RouteSet.of(arrays, listed)
            assert routes.costs == pytest.approx(list(listed.values()))
            reduced = routes.costs - [earned(tour, duals) for tour in listed]
            noise = 1e-7 + 1e-13 * routes.costs
            found.append(
                Problem(instance.name, build_network(arrays), duals, routes, reduced, noise)
            )
    return found
