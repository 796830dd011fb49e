from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest

from hvrp_exact import build_model, read_plan
from hvrp_exact.arcs import export_model, lacking_rules
from hvrp_exact.solvers import Solver, solve_mip
from hvrp_ga import paper
from instances import InputError, Instance, Product, Store, VehicleType, price
from instances.compiled.deadline import Deadline
from tests.day_oracle import random_day
from tests.hvrp_exact.arcs.test_fleet_rules import RULES, assert_proved, assert_rows_suffice, solved
from tests.hvrp_exact.solvers.test_solve import installed
from tests.oracle import COLD_CHAIN, PLAIN_COSTS, random_instance

TAKEN = (*PLAIN_COSTS, "carbon")
REEFER = VehicleType(
    *("reefer", 20, 10),
    **{"cost_per_load_km": 0.5, "cost_per_service_hour": 7, "door_cost": 3},
    **{"co2_per_km": 1, "co2_per_load_km": 0.25, "co2_per_hour": 2, "count": 1},
)
DAY = Instance(
    [Store("a", 4, latest=1, service=0.5, pickup=1), Store("b", 6, due=2, service=1, late_cost=8)],
    [REEFER],
    product=Product(10, 0.1, loss="share"),
    distances=10 - 10 * np.eye(3),
    carbon_price=0.5,
)


def cold_day(seed):
    """The paper's problem or a rich one, with the costs that the model takes."""
    if seed % 3 == 0:
        return random_instance(seed, most_stores=4, cold=TAKEN)
    day = random_day(seed, (*RULES, "products", "pickups"), most_stores=4, cold=TAKEN)
    stores = [replace(s, pickup=s.total_pickup or None) for s in day.stores]  # so none ages
    products = [replace(product, ages_from="release") for product in day.products]
    return replace(day, stores=stores, products=products)


def test_each_piece_has_the_value_of_its_equation():
    model = build_model(DAY)
    solve_mip(model, Solver(), Deadline())
    load_km = 10 * (10 + 7 + 1)
    co2 = 30 + 0.25 * load_km + 2 * (3 + 1.5)
    pieces = {
        "fuel_by_load": 0.5 * load_km,
        "cooling_while_unloading": 7 * 1.5,
        "open_door": 3 * (0.5 * 6 + 1 * 1),
        "late_cost": 8 * 0.5,
        "linear_loss": 10 * 0.1 * (4 * 1 + 6 * 2.5),
        "co2": co2,
        "carbon": 0.5 * co2,
    }
    assert {name: pyo.value(model.component(name)) for name in pieces} == pytest.approx(pieces)
    assert pyo.value(model.cost) == pytest.approx(price(DAY, read_plan(model)).cost)


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_brute_force(seed):
    instance = cold_day(seed)
    assert_proved(instance, solved(instance, strengthen=seed % 4 > 0))


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("seed", range(100, 130))
def test_the_rows_price_each_term_without_refinement(seed):
    assert_rows_suffice(cold_day(seed), strengthen=seed % 2 > 0)


@pytest.mark.parametrize("nonlinear", [False, True])
@pytest.mark.parametrize("rate", [1e-7, 0.3, 4])
def test_a_concave_loss_is_proved(rate, nonlinear):
    stores = [Store(name, amount) for name, amount in zip("abc", (1, 3, 9), strict=True)]
    legs = np.array([[0, 1, 7, 19], [1, 0, 8, 23], [7, 8, 0, 11], [19, 23, 11, 0]])
    product = Product(100, rate, decay_order=1, loss="share")
    instance = replace(DAY, stores=stores, distances=legs, product=product)
    solver = installed("scip") if nonlinear else None
    assert_proved(instance, solved(instance, solver, nonlinear=nonlinear))


def test_an_exported_model_has_the_loads_and_the_chords(tmp_path):
    export_model(replace(DAY, product=replace(DAY.product, decay_order=1)), tmp_path / "m.lp")
    text = (tmp_path / "m.lp").read_text()
    assert all(name in text for name in ("undelivered_0_1_2", "collected_0_2_0", "passed_2_1"))


@pytest.mark.parametrize("name", COLD_CHAIN)
def test_what_the_model_or_the_paper_s_ga_lacks_is_refused_by_name(name):
    days = (random_instance(seed, cold=[name]) for seed in range(20))
    instance = next(day for day in days if {*day.cold_chain} - {"features"})
    with pytest.raises(InputError, match=instance.cold_chain[-1]):
        paper.require_rules(instance)
    if name in TAKEN:
        assert not lacking_rules(instance)
    else:
        with pytest.raises(InputError, match=f"does not take .*{name}"):
            build_model(instance)
