"""The checker under format 2, against published optima and the brute force."""

import csv
import gc
import math
import random
from dataclasses import replace
from itertools import islice, permutations

import pytest

from benchmarks.common import folder_of
from instances import (
    Depot,
    InputError,
    Instance,
    Plan,
    Product,
    Route,
    Store,
    VehicleType,
    load,
    load_plan,
    price,
)
from instances.judging.pricing import price_route
from tests.day_oracle import ALL_RULES, all_days, optimum, random_day

RULES = folder_of("rules")
with (RULES / "best_known.csv").open(encoding="utf-8") as table:
    CASES = {row["instance"]: float(row["value"]) for row in csv.DictReader(table)}


def untimed(route):
    return Route(route.vehicle_type, route.stops)


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name] < math.inf])
def test_an_optimal_plan_costs_its_value_with_or_without_its_timing(name):
    instance = load(RULES / f"{name}.json")
    plan = load_plan(RULES / "plans" / f"{name}.json", instance)
    for each in (plan, Plan(tuple(map(untimed, plan.routes)))):
        pricing = price(instance, each)
        assert pricing.violations == ()
        assert pricing.cost == pytest.approx(CASES[name], abs=1e-6)


@pytest.mark.parametrize("name", CASES)
def test_the_brute_force_finds_the_published_value(name):
    assert optimum(load(RULES / f"{name}.json")) == pytest.approx(CASES[name], abs=1e-6)


def orders(instance, vehicle, rng):
    """Some routes of up to three stores, with reloads anywhere between them."""
    home = vehicle.depot or instance.depot.id
    ids = [store.id for store in instance.stores]
    for size in (1, 2, 3):
        for first, *others in islice(permutations(rng.sample(ids, len(ids)), size), 4):
            legs = ([home, stop] if rng.random() < 0.3 else [stop] for stop in others)
            yield (first, *(stop for leg in legs for stop in leg))


@pytest.mark.thorough
@pytest.mark.parametrize("step", [None, 0])
@pytest.mark.parametrize("seed", range(90))
def test_filling_in_finds_the_cheapest_timing_and_no_invalid_one(seed, step):
    mixed = {"rules": ALL_RULES} if seed >= 60 else {}
    instance, rng = random_day(seed, step=step, most_stores=3, **mixed), random.Random(seed)
    for vehicle in instance.vehicle_types if instance.rules else ():
        cheapest = {}
        for cost, route in all_days(instance, vehicle):
            cheapest[route.stops] = min(cost, cheapest.get(route.stops, math.inf))
            if rng.random() < 0.05:
                priced, faults = price_route(instance, route)
                assert (faults, priced.costs.total) == ([], pytest.approx(cost))
        for stops in orders(instance, vehicle, rng):
            priced, faults = price_route(instance, Route(vehicle.name, stops))
            cost, expected = (
                math.inf if faults else priced.costs.total,
                cheapest.get(stops, math.inf),
            )
            assert cost <= expected + 1e-6 if step == 0 else cost == pytest.approx(expected)
            assert price_route(instance, priced.route) == (priced, faults) or faults


def day(vehicle=(), a=(), b=(), **settings):
    """Two stores, one and two hours east of the depot."""
    return Instance(
        (Store("a", 2, x=60, y=0, **dict(a)), Store("b", 2, x=120, y=0, **dict(b))),
        (VehicleType("van", 4, 60, cost_per_km=1, **dict(vehicle)), VehicleType("truck", 9, 60)),
        depots=(Depot("dc", 6, 20, x=0, y=0), Depot("east", 0, 8.5, x=180, y=0)),
        clock_times=True,
        **settings,
    )


BREAK = {"break_hours": 0.5, "break_by": 1.5}
TWICE = Route("van", ("a", "dc", "b"))
ONCE = Route("van", ("a", "b"))


@pytest.mark.parametrize(
    ("instance", "route", "sentence"),
    [
        (day({"shift_end": 9.5}), ONCE, "ends at 10:00; the shift of type 'van' ends at 9:30"),
        (day({"max_hours": 3}), ONCE, "the duty takes 4 h; type 'van' allows 3 h"),
        (day({"max_km": 200}), ONCE, "it drives 240 km; type 'van' allows 200 km"),
        (day({"max_stops": 1}), ONCE, "it serves 2 stores; type 'van' allows 1"),
        (day({"end": "east"}), ONCE, "back at 9:00; depot 'east' closes at 8:30"),
        (day(), TWICE, "it makes 2 trips; type 'van' allows 1"),
        (day({"max_trips": 2}), Route("van", ("a", "east", "b")), "its own depot is 'dc'"),
        (day(), Route("van", ("a", "b", "dc")), "a trip has no store"),
        (day({"limits": {"m3": 1}}, {"sizes": {"m3": 2}}), ONCE, "m3 2 is over the limit 1"),
        (day(b={"allowed_types": ["truck"]}), ONCE, "store 'b' does not allow type 'van'"),
        (day(b={"closed": [[7.5, 9], [8.5, 11]], "latest": 10}), ONCE, "served at 11:00"),
        (day(BREAK), replace(ONCE, departs=(6,)), "4 h without a break"),
        (day(BREAK), replace(ONCE, break_after=1), "begins at 8:00; it must begin by 7:30"),
        (day(), replace(ONCE, break_after=0), "type 'van' has no break_hours"),
        (day(), replace(ONCE, break_after=2), "it must be the position of a stop"),
        (day(), replace(ONCE, departs=(6, 7)), "give one for each trip"),
        (day(), replace(ONCE, departs=(5,)), "it leaves at 5:00; depot 'dc' opens at 6:00"),
        (day(), replace(ONCE, departs=(7,)), "leaves as soon as it can, at 6:00"),
        (day(departure_step=2), replace(ONCE, departs=(7,)), "no multiple of the departure_step"),
        (day({"shift_start": 7}), replace(ONCE, departs=(6,)), "'van' begins at 7:00"),
        (day(b={"released": 7}), replace(ONCE, departs=(6,)), "'b' is released at 7:00"),
        (
            day({"max_trips": 2, "reload_time": 0.25}),
            replace(TWICE, departs=(6, 8)),
            "trip 2 leaves at 8:00; the vehicle is ready again at 8:15",
        ),
    ],
)
def test_a_broken_rule_gets_one_sentence(instance, route, sentence):
    (violation,) = price(instance, Plan((route,))).violations
    assert sentence in violation


def test_a_skipped_store_costs_its_price_and_breaks_no_rule():
    pricing = price(day(b={"skip_cost": 7}), Plan((Route("van", ("a",)),)))
    assert (pricing.cost, pricing.costs.skipped, pricing.skipped) == (127, 7, ("b",))
    assert pricing.feasible


def test_any_moment_includes_the_only_one_that_works():
    windows = {"latest": 7.123456789}, {"ready": 9}
    instance = day({"max_hours": 11 - 6.123456789}, *windows, departure_step=0)
    priced, faults = price_route(instance, ONCE)
    assert (faults, priced.departs) == ([], pytest.approx(6.123456789, abs=1e-8))


def test_a_later_departure_gives_fresher_goods_only_if_they_keep_until_then():
    def quality(ages_from):
        product = Product(10, 0.1, ages_from=ages_from)
        instance = day({"decay_factor": 0.5}, {"ready": 9}, product=product, departure_step=1)
        return price_route(instance, Route("van", ("a",)))[0].stops[0].quality

    assert (quality("departure"), quality("release")) == pytest.approx((0.95, 0.85))


def test_filling_in_leaves_nothing_for_the_collector_whose_pauses_delay_a_quote():
    van = VehicleType("van", 9, 40, break_hours=0.5, break_by=1)
    stores = [Store(id, 1, ready=2, x=30, y=y) for y, id in enumerate("abc")]
    instance = Instance(stores, [van], Depot("dc", x=0, y=0), departure_step=0.5)
    gc.collect()
    gc.disable()
    try:
        priced, faults = price_route(instance, Route("van", ("a", "b", "c")))
        assert (gc.collect(), faults) == (0, [])
    finally:
        gc.enable()
    assert priced.route.break_after is not None


def test_depot_and_depots_must_agree():
    with pytest.raises(InputError, match="both depot and depots"):
        replace(day(), depot=Depot("other", x=1, y=1))
