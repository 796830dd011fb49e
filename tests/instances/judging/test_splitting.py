import json
import random

import numpy as np
import pytest
from typer.testing import CliRunner

from hybrid.cli import app
from instances import InputError, Instance, load
from instances.fields.records import Depot, Product, Store, VehicleType
from instances.judging.diagnosis import find_obstacles
from instances.judging.misfits import misfit
from instances.judging.splitting import split_orders

VAN = VehicleType("van", 1000, 50)


def split(stores, fleet=(VAN,), **others):
    stores = [Store(**{"id": "Mill", "x": 1, "y": 1, **store}) for store in stores]
    return split_orders(Instance(stores, fleet, Depot(x=0, y=0), **others))


def test_an_order_fills_vehicles_and_keeps_its_rules():
    day = split([{"demand": 2500, "latest": 9, "service": 0.2, "skip_cost": 50}])
    assert [(s.id, s.demand, s.skip_cost, s.latest, s.service) for s in day.stores] == [
        ("Mill (1 of 3)", 1000, 20, 9, 0.2),
        ("Mill (2 of 3)", 1000, 20, 9, 0.2),
        ("Mill (3 of 3)", 500, 10, 9, 0.2),
    ]
    assert "bounds are for the orders as split" in day.notes[-1]


def test_the_parts_suit_the_vehicles_that_there_are_and_that_may_come():
    fleet = [VehicleType(n, size, 50, count=k) for n, size, k in (("a", 1000, 1), ("b", 600, 2))]
    fleet += [VehicleType("barred", 9000, 50), VehicleType("away", 2000, 50, count=0)]
    day = split([{"demand": 2200, "allowed_types": ("a", "b", "away")}], fleet)
    assert [store.demand for store in day.stores] == [1000, 600, 600]


def test_pallets_stay_whole_unless_that_takes_another_stop():
    day = split([{"demand": 2500, "sizes": {"pallets": 3}}])
    assert [(s.demand, s.sizes["pallets"]) for s in day.stores] == [(833, 1), (833, 1), (834, 1)]
    day = split([{"demand": 3}], [VehicleType("van", 1.5, 50)])
    assert [store.demand for store in day.stores] == [1.5, 1.5]


def test_products_that_no_vehicle_carries_together_go_apart():
    products = (Product(name="ice", needs=("frozen",)), Product(name="milk"))
    fleet = [VehicleType("freezer", 99, 50, features=("frozen",), limits={"milk": 0}), VAN]
    day = split([{"demand": {"ice": 10, "milk": 30}, "sizes": {"m3": 2}}], fleet, products=products)
    parts = [(store.demand, store.sizes["m3"]) for store in day.stores]
    assert parts == [({"milk": 30}, 1.5), ({"ice": 10}, 0.5)]


def test_both_ends_of_a_transfer_are_split():
    day = split([{"pickup": 1500, "pickup_to": "Quay"}, {"id": "Quay"}])
    assert [(store.pickup, store.pickup_to) for store in day.stores[:2]] == [
        (1000, "Quay (1 of 2)"),
        (500, "Quay (2 of 2)"),
    ]


def test_the_stops_have_the_legs_of_their_store():
    km = np.array([[0, 1, 2], [3, 0, 4], [5, 6, 0]])
    day = split([{"demand": 1200}, {"id": "Quay", "demand": 1}], distances=km)
    assert day.km.tolist() == [[0, 1, 1, 2], [3, 0, 0, 4], [3, 0, 0, 4], [5, 6, 6, 0]]


def test_what_no_split_helps_is_left_and_a_slip_of_units_is_refused():
    assert len(split([{"demand": 1200, "needs": ("lift",)}]).stores) == 1
    with pytest.raises(InputError, match="one unit"):
        split([{"demand": 1e6}])


@pytest.mark.parametrize("seed", range(30))
def test_every_part_fits_and_nothing_is_lost(seed):
    rng = random.Random(seed)

    def amount(most):
        return round(rng.uniform(1, most), rng.choice([0, 0, 2]))

    order = {"demand": {"a": amount(900), "b": amount(900)}, "sizes": {"m3": amount(30)}}
    order |= {"pickup": amount(900), "demand_sd": amount(40)}
    fleet = [
        VehicleType(n, 100 + amount(500), 50, count=2, limits={"m3": 3 + amount(9), "a": 150})
        for n in "uv"
    ]
    day = split([order], fleet, products=(Product(name="a"), Product(name="b")), service_level=0.9)
    assert all(any(not misfit(day, each, [store]) for each in fleet) for store in day.stores)
    totals = np.sum(
        [
            (s.demand.get("a", 0), s.demand.get("b", 0), s.sizes["m3"], s.pickup, s.demand_sd)
            for s in day.stores
        ],
        axis=0,
    )
    wanted = (*order["demand"].values(), order["sizes"]["m3"], order["pickup"], order["demand_sd"])
    assert totals == pytest.approx(wanted, abs=1e-8)


def test_the_reason_for_no_plan_names_the_option_and_check_takes_it(tmp_path):
    source = ["original", "--set", "capacity=1.5"]
    assert "--split" in find_obstacles(load("original", set={"capacity": 1.5}))[0].reason
    day = load("original", set={"capacity": 1.5}, split=True)
    routes = [{"vehicle_type": day.vehicle_types[0].name, "stops": [s.id]} for s in day.stores]
    (plan := tmp_path / "plan.json").write_text(json.dumps({"routes": routes}))
    assert CliRunner().invoke(app, ["check", *source, str(plan), "--split"]).exit_code == 0
    assert CliRunner().invoke(app, ["check", *source, str(plan)]).exit_code != 0
