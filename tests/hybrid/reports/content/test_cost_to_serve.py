import math
from dataclasses import replace

import pytest

from benchmarks.common import cases
from hybrid.reports.content.cost_to_serve import cost_to_serve
from instances import Depot, Instance, Plan, Product, Route, Store, VehicleType, load_plan, price

VAN = VehicleType("van", 10, 10, hire_cost=100, cost_per_km=1, max_trips=2)
STORES = Store("near", 3, x=10, y=0), Store("far", 1, x=30, y=0), Store("back", 4, x=-20, y=0)
LINE = Instance(STORES, [VAN], Depot("dc", x=0, y=0))


def split(instance, *stops):
    return cost_to_serve(instance, price(instance, Plan((Route("van", stops),))))


def test_joint_costs_go_to_trips_by_hours_and_then_by_amount_and_hours_alone():
    expected = {"near": 120 * (3 / 4 + 1 / 4) / 2, "far": 120 * (1 / 4 + 3 / 4) / 2, "back": 80}
    assert split(LINE, "near", "far", "dc", "back") == pytest.approx(expected)
    assert split(LINE, "back", "dc", "far", "near") == pytest.approx(expected)
    heavy = replace(LINE, stores=[STORES[0], replace(STORES[1], demand=3)])
    assert split(heavy, "near", "far") == pytest.approx({"near": 60, "far": 100})


def test_a_store_bears_its_own_lateness_loss_and_skip_cost():
    stores = [STORES[0], replace(STORES[1], due=2), replace(STORES[2], skip_cost=7)]
    instance = replace(LINE, stores=stores, late_penalty=5, product=Product(90, 0.1))
    expected = {"near": 80 + 3 * 90 * (1 / 0.9 - 1), "far": 80 + 90 * (1 / 0.7 - 1) + 5, "back": 7}
    assert split(instance, "near", "far") == pytest.approx(expected)


def test_carbon_fuel_and_the_door_are_joint_and_a_late_cost_is_not():
    van = replace(VAN, cost_per_load_km=1, door_cost=6, co2_per_km=2)
    stores = [replace(STORES[0], service=1), replace(STORES[1], service=3, due=3, late_cost=9)]
    instance = replace(LINE, stores=stores, vehicle_types=[van], carbon_price=0.5)
    joint = 160 + (4 * 10 + 1 * 20) + 6 + 60
    assert split(instance, "near", "far") == pytest.approx(
        {"near": joint / 2, "far": joint / 2 + 9}
    )


def test_a_plan_that_spoils_its_goods_can_still_be_split():
    costs = split(replace(LINE, product=Product(90, 0.5)), "near", "far")
    assert (costs["far"], costs["back"]) == (math.inf, 0)


def test_the_parts_add_up_to_the_cost_under_every_rule():
    solvable = [case for case in cases("rules") if math.isfinite(case.best_known)]
    for case in solvable:
        instance = case.load()
        if (path := case.path.parent / "plans" / case.path.name).exists():
            pricing = price(instance, load_plan(path, instance))
            costs = cost_to_serve(instance, pricing)
            assert list(costs) == list(instance.node_of) and min(costs.values()) >= 0
            assert sum(costs.values()) == pytest.approx(pricing.cost, rel=1e-12)
    assert len(solvable) > 40


def test_a_result_has_it_in_python_and_in_json(paper, impossible):
    paper, impossible = (replace(result, options={}) for result in (paper, impossible))
    assert paper.to_dict()["cost_to_serve"] == paper.cost_to_serve
    assert sum(paper.cost_to_serve.values()) == pytest.approx(paper.cost)
    assert impossible.cost_to_serve is impossible.to_dict()["cost_to_serve"] is None
