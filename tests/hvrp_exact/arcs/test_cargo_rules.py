from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from benchmarks.common import cases
from hvrp_exact import build_model
from hvrp_exact.arcs import export_model, lacking_rules
from hvrp_exact.arcs.arc_network import build_network
from hvrp_exact.arcs.cuts import cuts_against
from hybrid import solve
from instances import InputError, Instance, Plan, Product, Store, price
from instances.problem.plan import Tour, arcs_of, to_tours
from tests.day_oracle import all_days, random_day
from tests.hvrp_exact.arcs.test_fleet_rules import (
    RULES,
    VAN,
    assert_proved,
    assert_rows_suffice,
    solved,
)
from tests.hvrp_exact.solvers.test_solve import installed

MILK, TINS = Product(100, 0.05, name="milk"), Product(name="tins")
TAKEN = ("products", "pickups", "end", "pickup_sizes")


def cargo_day(seed, most_stores=4):
    """A random day with products or pickups, cut down to what the model takes."""
    days = (
        random_day(f"{seed}-{k}", (*RULES, "products", "pickups"), most_stores=most_stores)
        for k in range(100)
    )
    day = next(day for day in days if day.extensions)
    stores = [
        replace(s, pickup={"tins": s.total_pickup}) if isinstance(s.pickup, dict) else s
        for s in day.stores
    ]
    products = [replace(product, ages_from="release") for product in day.products]
    return replace(day, stores=stores, products=products)


def day_of(stores, vehicle=VAN, **settings):
    return Instance(stores, [vehicle], distances=1 - np.eye(len(stores) + 1), **settings)


def rules_case(name):
    (case,) = (case for case in cases("rules") if case.name == name)
    return case


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("screen", [False, True])
@pytest.mark.parametrize("name", TAKEN)
def test_as_the_closing_mip_it_proves_the_case_of_each_of_its_rules(name, screen):
    case = rules_case(name)
    result = solve(case.load(), method="exact", model="arcs", screen=screen, threads=1)
    assert (result.status, result.cost) == ("optimal", pytest.approx(case.best_known, abs=1e-5))


@pytest.mark.parametrize(
    ("name", "lacking"),
    [
        ("transfers", "pickup_to"),
        ("leg_zones", "traffic, leg_zones, zone"),
        ("service_level", "service_level, shortage_cost, demand_sd"),
        ("min_quality", "a pickup of 'milk', which ages"),
    ],
)
def test_the_other_extensions_are_refused_by_name(name, lacking):
    with pytest.raises(InputError, match=f"does not take .*{lacking}"):
        build_model(rules_case(name).load())


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_brute_force(seed):
    instance = cargo_day(seed, 4 + seed % 2)
    assert_proved(instance, solved(instance, strengthen=seed % 4 > 0))


@pytest.mark.parametrize("seed", range(100, 130))
def test_the_rows_keep_the_rules_and_price_each_term_without_refinement(seed):
    instance = cargo_day(seed)
    assert_rows_suffice(instance, strengthen=seed % 2 > 0)


@pytest.mark.parametrize("seed", range(200, 230))
def test_every_valid_route_keeps_its_arcs_its_windows_and_every_cut(seed):
    instance = cargo_day(seed)
    net, valid = build_network(instance), []
    for vehicle in instance.vehicle_types:
        for _, route in all_days(instance, vehicle):
            valid.append(set(arcs_of(to_tours(instance, Plan((route,))))))
            assert valid[-1] <= net.hours.keys()
            for stop in price(instance, Plan((route,))).routes[0].stops:
                k = instance.node_of[stop.id]
                assert net.earliest[k] - 1e-9 <= stop.start - net.zero <= net.latest[k]
    orders = [nodes for size in (1, 2, 3) for nodes in permutations(net.stores, size)]
    for arcs in (arcs_of([Tour(kind, nodes)]) for kind in net.kinds for nodes in orders):
        if set(arcs) <= net.hours.keys() and set(arcs) not in valid:
            for cut in cuts_against(net, arcs):
                assert len(set(cut.arcs) & set(arcs)) > cut.most
                assert all(len(route.intersection(cut.arcs)) <= cut.most for route in valid)


@pytest.mark.parametrize("seed", range(400, 404))
def test_the_non_linear_form(seed):
    instance = cargo_day(seed, 3)
    assert_proved(instance, solved(instance, installed("scip"), nonlinear=True))


@pytest.mark.parametrize("excess", [0, 5e-10, 2e-8, 2e-6, 0.5])
@pytest.mark.parametrize("limit", ["capacity", "tins", "m3"])
def test_a_load_that_peaks_on_the_way_is_kept_more_strictly_than_the_solver_keeps_it(limit, excess):
    """One route must keep this order. It leaves and returns with 2, and has 4 aboard between."""
    stores = [
        Store("a", pickup={"tins": 2}, pickup_sizes={"m3": 2}, latest=1),
        Store("b", {"tins": 1}, sizes={"m3": 1}),
        Store("c", {"tins": 1}, sizes={"m3": 1}),
    ]
    changes = {limit: 4 - excess} if limit == "capacity" else {"limits": {limit: 4 - excess}}
    instance = day_of(stores, replace(VAN, **changes), products=[TINS])
    outcome = solved(instance)
    assert len(outcome.plan.routes) == (1 if excess < 1e-9 else 2)
    assert_proved(instance, outcome)


def test_pickups_that_are_too_much_together_are_cut_in_every_order():
    net = build_network(day_of([Store(name, pickup=4) for name in "abc"]))
    (cut,) = cuts_against(net, arcs_of([Tour(0, (1, 2, 3))]))
    assert (len(cut.arcs), cut.most) == (6, 1)


def test_a_route_is_not_cut_at_a_quality_that_its_product_allows():
    mist = Product(decay_rate=30, decay_order=1, name="mist")
    stores = [Store("a", {"mist": 1}), Store("b", {"mist": 1})]
    net = build_network(day_of(stores, replace(VAN, max_km=2.5), products=[mist]))
    too_long = arcs_of([Tour(0, (1, 2))])
    assert cuts_against(net, too_long) == [(too_long, 2, ())]


def test_a_store_that_only_hands_in_has_no_quality_floor():
    stores = [Store("a", 1), Store("b", pickup=1, ready=50)]
    instance = day_of(stores, product=replace(MILK, name=None, min_quality=0.9))
    outcome = solved(instance)
    assert [route.stops for route in outcome.plan.routes] == [("a", "b")]
    assert_proved(instance, outcome)


def test_a_product_that_ages_may_be_delivered_beside_a_pickup_that_keeps():
    stores = [Store("a", {"milk": 1}, pickup={"tins": 1, "milk": 0})]
    assert not lacking_rules(day_of(stores, products=[MILK, TINS]))


def test_an_exported_file_names_the_products_and_each_piece(tmp_path):
    stores = [Store(name, {"milk": 1, "tins": 1}, pickup={"tins": 2}) for name in "ab"]
    instance = day_of(stores, replace(VAN, limits={"tins": 5}), products=[TINS, MILK])
    export_model(instance, tmp_path / "m.lp")
    text = (tmp_path / "m.lp").read_text()
    assert "product 1: 'milk'" in text and "loss_2_1" in text
    assert all(f"_{row}" in text for row in ("products_", "compartments_", "pickup_capacity_"))
    assert "_pickup_sizes_0_" in text
