"""Keeping the usual drivers: who gets which route, what it costs, and what is claimed."""

from dataclasses import replace

import pytest

from hybrid import Result, solve
from hybrid.reports.content.changes import coverage
from instances import Depot, Instance, Plan, Route, Store, VehicleType, price

PLACES = {"east1": (10, 0), "east2": (20, 0), "north1": (0, 10), "north2": (0, 20)}
VAN = VehicleType("van", 2, 10, hire_cost=10, cost_per_km=1)
FLEET = tuple(
    replace(VAN, name=f"AC {k}", count=1, info={"Driver": name})
    for k, name in enumerate(["Anna", "Ben", "Cem"], start=1)
)
CROSSED = "Ben Cem Ben Cem"
CHEAPEST, CROSSED_COST = 100, 80 + 30 * 2**0.5


def day(drivers, fleet=FLEET):
    stores = tuple(Store(id, 1, x=x, y=y) for id, (x, y) in PLACES.items())
    usual = dict(zip(PLACES, drivers.split() if isinstance(drivers, str) else drivers, strict=True))
    return Instance(stores, fleet, Depot("dc", x=0, y=0), usual_drivers=usual)


def solved(instance, move_cost, **options):
    return solve(instance, move_cost=move_cost, threads=1, **options)


def served(result):
    return {route.vehicle_type: sorted(route.stops) for route in result.plan.routes}


def test_like_vehicles_go_to_the_right_drivers_at_no_cost():
    result = solved(day("Cem Cem anna Anna"), 1)
    assert served(result) == {"AC 3": ["east1", "east2"], "AC 1": ["north1", "north2"]}
    assert (result.status, result.cost, result.changes) == ("optimal", CHEAPEST, None)
    assert "4 of 4 stores" in coverage(result) and result.usual_drivers.extra_cost == 0


def test_a_dear_habit_is_kept_with_its_cost_said_and_no_optimum_claimed():
    result = solved(instance := day(CROSSED), 12)
    assert served(result) == {"AC 2": ["east1", "north1"], "AC 3": ["east2", "north2"]}
    assert result.cost == price(instance, result.plan).cost == pytest.approx(CROSSED_COST)
    assert (result.status, result.lower_bound) == ("feasible", pytest.approx(CHEAPEST))
    assert "That costs 22.43 more" in coverage(result)
    assert Result.from_dict(result.to_dict(), instance).usual_drivers == result.usual_drivers


def test_a_habit_that_costs_more_than_its_price_is_given_up():
    result = solved(day(CROSSED), 11)
    assert (result.status, result.cost) == ("optimal", CHEAPEST)
    assert len(result.usual_drivers.moved) == len(result.usual_drivers.kept) == 2


def test_an_absent_driver_costs_nothing():
    fleet = (FLEET[0], replace(FLEET[1], count=0), FLEET[2])
    result = solved(day("Ben Cem Zoe Ben", fleet), 1000)
    drivers = result.usual_drivers
    assert (result.cost, drivers.kept, drivers.moved) == (CHEAPEST, ("east2",), ())
    assert drivers.absent == ("east1", "north1", "north2")


def test_vehicles_without_a_name_go_by_their_route():
    result = solved(day(["van, route 5"] * 2 + ["van, route 2"] * 2, (VAN,)), 1)
    assert {r.number: min(r.stops) for r in result.plan.routes} == {5: "east1", 2: "north1"}


def test_a_locked_route_stays_and_the_rest_keep_their_drivers():
    start = Plan((Route("AC 2", ("east1",), number=4), Route("AC 3", (), number=7)))
    result = solved(day("Anna Cem Anna Anna"), 50, start=start, lock=[4])
    assert served(result) == {"AC 2": ["east1"], "AC 3": ["east2"], "AC 1": ["north1", "north2"]}
    assert result.plan.numbers == (1, 4, 7) and result.usual_drivers.moved == ("east1",)
    assert (result.status, result.lower_bound) == ("feasible", None)


def test_with_a_start_the_move_cost_is_for_its_routes():
    start = Plan((Route("AC 1", ("east1", "east2")), Route("AC 2", ("north1", "north2"))))
    result = solved(day(CROSSED), 50, start=start)
    assert (result.moved, result.usual_drivers) == ((), None)


def test_orders_that_do_not_fit_are_left_out_or_prove_that_there_is_no_plan():
    instance = day("Ben Anna Ben Anna", FLEET[:1])
    assert solved(instance, 100).status == "infeasible"
    result = solved(instance, 100, allow_unserved=True)
    assert served(result) == {"AC 1": ["east2", "north2"]} and result.status == "feasible"
