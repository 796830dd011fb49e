"""The network drops no leg that a valid route drives, and knows every cost."""

import numpy as np
import pytest

from hvrp_exact.routes.pricing_network import build_network
from hvrp_exact.routes.route_set import RouteSet
from instances import Instance, Store, VehicleType
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour


@pytest.mark.parametrize(("out", "home", "speed"), [(8e14, 5e14, 0.07), (2e14, 3e14, 0.01)])
def test_rounding_in_an_endless_day_closes_no_leg(out, home, speed):
    instance = Instance(
        name="far",
        stores=(Store("s", 1, service=11),),
        vehicle_types=(VehicleType("van", 9, speed, cost_per_km=1),),
        distances=np.array([[0, out], [home, 0]]),
    )
    costs = build_network(to_arrays(instance)).layers[0].costs
    assert (costs[0, 1], costs[1, 0]) == (out, home)


@pytest.mark.parametrize(
    ("rate", "step"),
    [("cost_per_load_km", 0), ("door_cost", 0), ("cost_per_service_hour", 0.5), ("hire_cost", 1)],
)
def test_the_step_of_costs_and_the_network_without_them_know_every_rate(rate, step):
    instance = Instance(
        stores=(Store("s", 1, service=0.5), Store("t", 1, service=0.5)),
        vehicle_types=(VehicleType("van", 9, 50, cost_per_km=1, **{rate: 1}),),
        distances=10 * (1 - np.eye(3)),
    )
    network = build_network(to_arrays(instance))
    assert network.cost_step() == step
    free = network.without_costs(Deadline())
    assert not free.has_freight and set(free.layers[0].costs.flat) == {0, np.inf}
    assert RouteSet.of(free.arrays, [Tour(0, (1, 2))]).costs == [0]
