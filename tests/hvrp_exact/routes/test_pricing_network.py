"""The network drops no leg that a valid route drives."""

import numpy as np
import pytest

from hvrp_exact.routes.pricing_network import build_network
from instances import Instance, Store, VehicleType
from instances.compiled.arrays import to_arrays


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
