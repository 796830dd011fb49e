"""Small networks under random prices, each with a list of all its valid routes."""

import math
import random
from dataclasses import dataclass, replace

import numpy as np
import pytest

from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.rows import AT_LEAST, Duals, LegRow, SubsetRow, load_rows
from hvrp_exact.routes.network import Network, build_network
from hvrp_exact.routes.pricers.by_labels import LabelPricer
from hvrp_exact.routes.pricers.ladder import Ladder
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour
from tests.oracle import all_routes, prohibitive_instance, random_instance, town_instance


@dataclass
class Problem:
    name: str
    network: Network
    duals: Duals
    routes: RouteSet
    reduced: np.ndarray
    noise: np.ndarray  # what rounding can do to each reduced cost

    def ladder(self, horizon=math.inf, **limits):
        return Ladder(self.network, small_limits(**limits), horizon, Deadline())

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
    return replace(Limits(labels=10**5, cells=4 * 10**6), **changes)


def random_duals(arrays, rng):
    """With more cuts than one word of bits holds, and memories that forget."""
    nodes, kinds = len(arrays.nodes), len(arrays.kinds)
    rows, prices = [], []
    for _ in range(rng.choice([0, 3, 70]) if nodes > 3 else 0):
        members = tuple(rng.sample(range(1, nodes), 3))
        memory = np.array([k in members or (k > 0 and rng.random() < 0.5) for k in range(nodes)])
        rows.append(SubsetRow(members, memory))
        prices.append(-rng.uniform(0, 15))
    for row in load_rows(arrays):
        rows.append(row)
        prices.append(-rng.choice([0, 200]))
    inside = np.array([k > 0 and rng.random() < 0.5 for k in range(nodes)])
    rows.append(LegRow(np.arange(1.0, kinds + 1), ~inside, inside, AT_LEAST, 1))
    stores = np.array([rng.uniform(-50, 400) for _ in range(1, nodes)])
    return Duals(stores, tuple(rows), np.array([*prices, rng.uniform(0, 60)]))


def earned(tour, duals):
    """Straight from the rows' definitions."""
    total = sum(duals.stores[node - 1] for node in tour.nodes)
    for row, price in zip(duals.rows, duals.prices, strict=True):
        if isinstance(row, LegRow):
            legs = zip((0, *tour.nodes), (*tour.nodes, 0), strict=True)
            count = sum(float(row.origins[i]) * row.targets[j] for i, j in legs)
            total += price * row.weights[tour.kind] * count
            continue
        odd = False
        for node in tour.nodes:
            odd &= bool(row.memory[node])
            if node in row.members:
                total, odd = total + price * odd, not odd
    return total


@pytest.fixture(scope="session")
def problems():
    instances = [random_instance(seed, most_stores=7, fewest_stores=4) for seed in range(90)]
    instances += [town_instance(seed, most_stores=6) for seed in range(40)]
    instances += [prohibitive_instance(seed, most_stores=5) for seed in range(50)]
    found = []
    for seed, instance in enumerate(instances):
        listed = {
            Tour(kind, nodes): cost
            for kind, vehicle in enumerate(instance.vehicle_types)
            for nodes, cost in all_routes(instance, vehicle)
            if vehicle.count != 0
        }
        if listed:
            arrays = to_arrays(instance)
            duals, routes = random_duals(arrays, random.Random(seed)), RouteSet.of(arrays, listed)
            assert routes.costs == pytest.approx(list(listed.values()))
            reduced = routes.costs - [earned(tour, duals) for tour in listed]
            noise = 1e-7 + 1e-13 * routes.costs
            found.append(
                Problem(instance.name, build_network(arrays), duals, routes, reduced, noise)
            )
    return found
