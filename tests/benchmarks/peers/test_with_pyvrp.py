from dataclasses import replace

import numpy as np
import pytest

from instances import Depot, InputError, Instance, Product, Store, VehicleType, price

with_pyvrp = pytest.importorskip("benchmarks.peers.with_pyvrp")

VAN = VehicleType("van", 2, speed=1, cost_per_km=1, count=1)


def day(stores, fleet=(VAN,), **settings):
    """Every leg is one km and one hour."""
    places = len(stores) + len(settings.get("depots", [0]))
    return Instance(stores, fleet, distances=1 - np.eye(places), **settings)


DAYS = {
    "the second depot is open": day(
        [Store("a", 1, latest=2)],
        (VAN, replace(VAN, name="early", depot="second", hire_cost=5)),
        depots=(Depot("first", opens=3), Depot("second")),
    ),
    "a duty is too short for both": day(
        [Store("a", 1, ready=5, latest=5), Store("b", 1, ready=9, latest=9)],
        (replace(VAN, count=2, max_hours=3),),
        departure_step=0,
    ),
    "only the dear type may come": day(
        [Store("a", 1, allowed_types=("dear",))], (VAN, replace(VAN, name="dear", hire_cost=7))
    ),
    "the one van reloads": day([Store("a", 2), Store("b", 2)], (replace(VAN, max_trips=2),)),
    "a late release takes a second van": day(
        [Store("a", 1, latest=2), Store("b", 1, released=3)], (replace(VAN, count=2),)
    ),
    "one prize is worth its detour": day(
        [Store("a", 0), Store("b", 1, skip_cost=1.25), Store("c", 1, skip_cost=0.75)]
    ),
    "a duty from the opening is too short for both": day(
        [Store("a", 1), Store("b", 1)], (replace(VAN, count=2, max_hours=2.5),)
    ),
    "the pickups take two vans": day(
        [Store("a", 1, pickup=1.5), Store("b", 1, pickup=1.5)], (replace(VAN, count=2),)
    ),
    "a compartment takes two vans": day(
        [Store("a", {"ice": 0.75}), Store("b", {"ice": 0.75})],
        (replace(VAN, count=2, limits={"ice": 1}),),
        products=[Product(name="ice")],
    ),
    "a transfer goes first": day([Store("a"), Store("b", pickup=2, pickup_to="a"), Store("c", 1)]),
    "wages for a reload": day(
        [Store("a", 2), Store("b", 2)],
        (replace(VAN, max_trips=2, reload_time=0.5, duty_cost=2, shift_start=1, shift_end=5.5),),
        departure_step=0,
    ),
    "a closed store takes a second van": day(
        [Store("a", 1, latest=1), Store("b", 1, latest=3, closed=[(1.5, 4)])],
        (replace(VAN, count=2),),
    ),
    "the range takes a second van": day(
        [Store("a", 1), Store("b", 1)], (replace(VAN, count=2, max_km=2.5),)
    ),
}


@pytest.mark.parametrize(
    ("name", "optimum"), [*zip(DAYS, [7, 4, 9, 4, 4, 3.75, 4, 4, 4, 4, 13, 4, 4], strict=True)]
)
def test_each_rule_reaches_it(name, optimum):
    pricing = price(DAYS[name], with_pyvrp.solve(DAYS[name], 0.05, seed=1))
    assert (pricing.violations, pricing.cost) == ((), optimum)


@pytest.mark.parametrize(
    ("named", "changes"),
    [
        ("max_stops", {"vehicle_types": [replace(VAN, max_stops=9)]}),
        (
            "max_hours",
            {"vehicle_types": [replace(VAN, max_hours=9)], "stores": [Store("a", 1, released=1)]},
        ),
        ("departure_step", {"departure_step": 0.5}),
        ("decay_rate", {"departure_step": 0, "product": Product(decay_rate=0.1)}),
    ],
)
def test_a_rule_that_it_is_not_given_is_named(named, changes):
    with pytest.raises(InputError, match=f"PyVRP is not given .*{named}"):
        with_pyvrp.solve(replace(day([Store("a", 1)]), **changes), 0.05, seed=1)
