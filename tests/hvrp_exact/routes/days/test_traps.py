"""Days built so that one of labelling's arguments fails without its safeguard."""

import numpy as np

from hvrp_exact.routes.limits import Limits
from instances import Depot, Instance, Product, Store, VehicleType
from tests.day_oracle import optimum
from tests.proving import assert_proved, run_tree

SMALL = Limits(day_labels=200_000)


def test_a_late_release_also_holds_back_the_next_trip_and_keeps_its_goods_fresh():
    milk = Product(
        unit_value=100, decay_rate=0.1, min_quality=0.8, ages_from="departure", name="milk"
    )
    order = {"milk": 1}
    stores = [
        Store("early", order, x=0, y=10, released=1, latest=2, pickup=order, skip_cost=0),
        Store("late", order, x=10, y=0, released=4, latest=5),
        Store("next", order, x=-10, y=0, ready=6, latest=7),
    ]
    van = VehicleType("van", 1, 20, cost_per_km=1, count=1, max_trips=2)
    day = Instance(stores, [van], Depot(x=0, y=0), products=[milk])
    assert optimum(day) < np.inf
    assert_proved(run_tree(day, optimum(day), SMALL)[0])
