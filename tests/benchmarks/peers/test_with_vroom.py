from dataclasses import replace

import numpy as np
import pytest

from instances import InputError, Instance, Store, VehicleType, price

with_vroom = pytest.importorskip("benchmarks.peers.with_vroom")

VAN = VehicleType("van", 2, speed=1, cost_per_km=1, count=2)


def day(stores, van=VAN):
    """Every leg is one km and one hour."""
    return Instance(stores, (van,), distances=1 - np.eye(len(stores) + 1))


@pytest.mark.parametrize(
    ("instance", "optimum"),
    [
        (day([Store("a", 1), Store("b", 1)]), 3),
        (day([Store("a", 1, pickup=1.5), Store("b", 1, pickup=1.5)]), 4),
        (day([Store("a", 1, latest=1), Store("b", 1, latest=3, closed=[(1.5, 4)])]), 4),
        (day([Store("a", 1), Store("b", 1)], replace(VAN, max_km=2.5)), 4),
    ],
)
def test_each_rule_reaches_it(instance, optimum):
    pricing = price(instance, with_vroom.solve(instance, 1, seed=1))
    assert (pricing.violations, pricing.cost) == ((), optimum)


def test_a_rule_that_it_is_not_given_is_named():
    with pytest.raises(InputError, match="VROOM is not given max_trips"):
        with_vroom.solve(day([Store("a", 1)], replace(VAN, max_trips=2)), 1, seed=1)
