"""Whole solves with users' terms."""

import math
import pickle
import threading
from dataclasses import replace

import openpyxl
import pytest

from hybrid import Result, simulate, solve
from hybrid.server.solve_options import read_options
from instances import InputError, Instance, Plan, Route, load, price
from tests.day_oracle import ALL_RULES, random_day
from tests.oracle import COLD_CHAIN, PLAIN_COLD_CHAIN, random_instance
from tests.term_oracle import (
    apart,
    cheapest_by_stores_served,
    most_km,
    most_stops,
    optimum_with,
    random_terms,
    together,
)

FIVE = load("original", first=5)
FIXED = tuple(rule for rule in ALL_RULES if rule != "departure_step")
TOLL = {"road toll": lambda route: 0.37 * route.km}


def with_types(instance, **changes):
    fleet = [replace(vehicle, **changes) for vehicle in instance.vehicle_types]
    return replace(instance, vehicle_types=fleet)


def assert_proved(instance, terms, **options):
    result, least = solve(instance, terms=terms, **options), optimum_with(instance, terms)
    assert result.status == ("optimal" if least < math.inf else "infeasible"), list(terms)
    assert result.cost is None or result.cost == pytest.approx(least, rel=1e-6)
    return result


@pytest.fixture(scope="module")
def tolled():
    return solve(FIVE, terms=TOLL, method="exact")


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("seed", range(1, 17))
def test_any_term_is_proved_on_the_papers_problem(seed):
    instance = random_instance(seed, 5, 3, cold=PLAIN_COLD_CHAIN if seed % 4 == 0 else ())
    terms = random_terms(instance, seed)
    assert_proved(instance, terms, method="exact", screen=seed % 5 > 0, threads=1)


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("seed", range(1, 17))
def test_any_term_is_proved_on_a_day_with_fixed_departures(seed):
    day = random_day(seed, FIXED, most_stores=4, cold=tuple(COLD_CHAIN) if seed % 4 == 0 else ())
    assert_proved(day, random_terms(day, seed), method="exact", threads=1)


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("seed", range(7, 15))
def test_with_free_departures_no_claim_is_false(seed):
    day = random_day(seed, ALL_RULES, step=[0, 1, 1.5][seed % 3], most_stores=3)
    terms = random_terms(day, seed)
    result, known = solve(day, terms=terms, method="exact", threads=1), optimum_with(day, terms)
    assert (result.lower_bound or 0) <= known * (1 + 1e-6)
    assert result.status != "infeasible" or known == math.inf
    assert result.plan is None or price(day, result.plan, terms=terms).cost == result.cost


def test_a_term_moves_a_free_departure_and_is_proved_on_a_coarse_grid():
    terms = {"early": lambda route: sum(500 * max(0, 3 - stop.start) for stop in route.stops)}
    day = replace(load("original", first=3), departure_step=1)
    assert all(route.departs > 0 for route in assert_proved(day, terms, method="exact").routes)


def test_no_bound_is_rounded_to_the_step_of_the_built_in_costs():
    whole = with_types(replace(FIVE, late_penalty=0), cost_per_hour=0, cost_per_km=2)
    whole = replace(whole, product=replace(whole.product, decay_rate=0))
    assert_proved(whole, {"first": lambda r: 0.1 * int(r.stops[0].id)}, method="exact")


def test_a_term_that_leaves_no_plan_is_proved_to_and_named():
    result = assert_proved(
        load("original", first=4), {"a": together("2", "3"), "b": apart("2", "3")}
    )
    assert "'a', 'b'" in result.reasons[0]


@pytest.mark.thorough
def test_hard_rules_are_proved_on_the_papers_case():
    terms = {"apart": apart("4", "5"), "together": together("2", "13")}
    result = solve(instance := load("original"), terms=terms, time_limit=None)
    assert result.status == "optimal"
    assert result.cost == price(instance, result.plan, terms=terms).cost > 5697.43


@pytest.mark.parametrize(
    ("field", "limit", "term"), [("max_stops", 2, most_stops), ("max_km", 130, most_km)]
)
def test_built_in_rules_as_terms_reach_the_same_optima(field, limit, term):
    built_in = solve(with_types(FIVE, **{field: limit}), method="exact")
    result = solve(FIVE, terms={"rule": term(limit)}, method="exact")
    assert (result.status, result.cost) == ("optimal", pytest.approx(built_in.cost))


def test_like_vehicles_keep_their_names():
    van = replace(FIVE.vehicle_types[2], count=1)
    day = replace(FIVE, vehicle_types=[replace(van, name=name) for name in ("ann", "bob", "cy")])
    terms = {"bob's shop": lambda r: 50 * (r.vehicle_type != "bob" and "5" in r.route.stops)}
    assert vars(assert_proved(day, terms, method="exact").pricing.costs)["bob's shop"] == 0


@pytest.mark.thorough
def test_allow_unserved_leaves_out_only_what_the_terms_rule_out():
    terms = TOLL | {"closed": lambda route: math.inf if "4" in route.route.stops else 0}
    day = load("original", first=4)
    result = solve(day, terms=terms, allow_unserved=True, method="exact", iterations=500)
    assert ([store.id for store in result.unserved], result.status) == (["4"], "optimal")
    assert result.cost == pytest.approx(cheapest_by_stores_served(day, terms)[3])
    assert Result.from_dict(result.to_dict(), day, terms=terms).cost == result.cost


def test_locked_routes_pay_their_terms_and_cannot_break_one():
    start = Plan((Route("3", ("2", "3")), Route("2", ("4", "5", "6"))))
    result = solve(FIVE, terms=TOLL, start=start, lock=[1], method="exact")
    assert result.cost == price(FIVE, result.plan, terms=TOLL).cost
    assert result.restricted.is_optimal
    with pytest.raises(InputError, match="route 1 cannot stay as it is: the term 'x' forbids"):
        solve(FIVE, terms={"x": apart("2", "3")}, start=start, lock=[1])


def test_a_start_that_a_term_forbids_is_mended_with_few_moves():
    start = Plan((Route("3", ("2", "3")), Route("2", ("4", "5", "6"))))
    options = {"start": start, "move_cost": 1e4, "iterations": 3000, "method": "ga", "threads": 1}
    result = solve(FIVE, terms={"x": apart("2", "3")}, **options)
    assert result.moved in (("2",), ("3",))


def test_a_result_has_the_term_and_neither_its_code_nor_another_instance(tolled):
    record = tolled.to_dict()
    tolls = [route["costs"]["road toll"] for route in record["routes"]]
    assert tolls == [0.37 * route.km for route in tolled.routes]
    assert record["costs"]["road toll"] == pytest.approx(sum(tolls))
    assert record["cost"] == pytest.approx(sum(record["costs"].values()))
    assert sum(tolled.cost_to_serve.values()) == pytest.approx(tolled.cost)
    assert tolled.instance is FIVE
    assert type(pickle.loads(pickle.dumps(tolled)).instance) is Instance
    assert record.keys() - solve(FIVE, method="exact").to_dict().keys() == {"terms"}


def test_reports_name_the_term(tolled, tmp_path):
    tolled.save(page := tmp_path / "plan.html")
    tolled.save(book := tmp_path / "plan.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(book) for row in sheet.values for cell in row]
    for text in (page.read_text("utf-8"), tolled._repr_html_(), str(cells)):
        assert "road toll" in text


def test_a_saved_result_is_read_only_with_its_terms(tolled, tmp_path):
    tolled.save(path := tmp_path / "result.json")
    assert Result.load(path, FIVE, terms=TOLL).to_dict() == tolled.to_dict()
    for terms, fault in [
        (None, "give 'road toll' in `terms`"),
        (TOLL | {"fee": lambda route: 0}, "solved without 'fee'"),
        ({"road toll": lambda route: 0}, "its plan now costs"),
    ]:
        with pytest.raises(InputError, match=fault):
            Result.load(path, FIVE, terms=terms)
    with pytest.raises(InputError, match="simulate cannot honour the term 'road toll'"):
        simulate(FIVE, path)


@pytest.mark.parametrize("options", [{"ga": "paper"}, {"model": "arcs"}, {"nonlinear": True}])
def test_the_papers_methods_refuse_a_term(options):
    with pytest.raises(InputError, match="cannot honour the term 'road toll'"):
        solve(FIVE, terms=TOLL, **options)


def test_simulate_and_the_server_refuse_terms(tolled):
    with pytest.raises(InputError, match="cannot honour the term 'road toll'"):
        simulate(FIVE, tolled.plan, terms=TOLL)
    with pytest.raises(InputError, match="terms"):
        read_options({"terms": {"toll": "lambda route: 1"}})


@pytest.mark.parametrize("method", ["hybrid", "exact", "ga"])
@pytest.mark.parametrize("outcome", [lambda: -1, lambda: 1 / 0])
def test_a_failing_term_ends_the_solve_from_any_thread(method, outcome):
    calls, threads = iter(range(40)), threading.active_count()

    def fickle(route):
        return route.km if next(calls, None) is not None else outcome()

    with pytest.raises(InputError, match=r"the term 'fickle', on the route of type '\d' through"):
        solve(FIVE, terms={"fickle": fickle}, method=method, threads=2, time_limit=None)
    assert threading.active_count() == threads


def test_a_term_need_not_cope_with_a_route_that_breaks_a_built_in_rule():
    day, rates = with_types(FIVE, max_stops=2), {1: 30, 2: 45}
    assert_proved(day, {"by stops": lambda route: rates[len(route.stops)]}, method="exact")
