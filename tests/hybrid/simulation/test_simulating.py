import math
import random
from dataclasses import asdict, replace
from statistics import NormalDist

import numpy as np
import pytest

from benchmarks.common import cases, folder_of
from hybrid import Result, simulate
from hybrid.simulation.chance import Chance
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
from instances.cases import published
from tests.day_oracle import ALL_RULES, random_day
from tests.oracle import COLD_CHAIN

pytestmark = pytest.mark.filterwarnings("error")

VAN = VehicleType("van", 10, speed=1, hire_cost=100, cost_per_hour=10)
SOLVABLE = [case for case in cases("rules") if case.best_known < math.inf]
DAYS = 40_000


def day_of(stores, vehicle=VAN, **settings):
    """Every leg takes one hour."""
    return Instance(stores, [vehicle], distances=1 - np.eye(len(stores) + 1), **settings)


def plan_of(*stops, **timing):
    return Plan((Route("van", stops, **timing),))


def certain(instance):
    return replace(instance, stores=[replace(store, demand_sd=0) for store in instance.stores])


def any_plan(instance, seed):
    """Most break some rule."""
    rng = random.Random(seed)
    ids, routes = rng.sample(list(instance.node_of), len(instance.stores)), []
    while ids := ids[rng.random() < 0.1 :]:
        vehicle, size = rng.choice(instance.vehicle_types), rng.randint(1, 5)
        stops, ids = ids[:size], ids[size:]
        if reloads := len(stops) > 1 and instance.format > 1 and rng.random() < 0.5:
            home = instance.nodes[instance.home_of(vehicle)]
            stops.insert(rng.randint(1, len(stops) - 1), home.id)
        departs = (rng.uniform(5, 7), rng.uniform(6, 10))[: 1 + reloads]
        timing = rng.choice([(), (departs,), (departs, rng.randrange(len(stops)))])
        routes.append(Route(vehicle.name, tuple(stops), *timing))
    return Plan(tuple(routes))


def assert_as_checked(instance, plan):
    pricing, driven = price(instance, plan), simulate(instance, plan, days=2)
    assert asdict(driven.costs) == pytest.approx(asdict(pricing.costs), rel=1e-9, abs=1e-9)
    assert driven.daily_costs.tolist() == pytest.approx([pricing.cost] * 2, rel=1e-9, abs=1e-9)
    for route, priced in zip(driven.routes, pricing.routes, strict=True):
        assert [s.late for s in route.stores] == [stop.late > 1e-9 for stop in priced.stops]
        faults = [route.overtime, *(s.past_latest + s.under_floor for s in route.stores)]
        assert not pricing.feasible or (route.fits == 1 and not any(faults))


def near(share):
    """Within four standard errors."""
    return pytest.approx(share, abs=4 * math.sqrt(share * (1 - share) / DAYS) + 2 / DAYS)


def chance_that_a_leg_takes_over(hours, sd):
    variance = math.log(1 + sd**2)
    return 1 - NormalDist(-variance / 2, math.sqrt(variance)).cdf(math.log(hours))


def test_a_format_1_plan_costs_the_same_every_day():
    driven = simulate(load("original"), published("original").plan)
    assert driven.cost == pytest.approx(6622.5785, abs=1e-4)
    assert list(driven.to_dict()["costs"]) == list(asdict(driven.pricing.costs))
    assert driven.spread["sd"] == 0 and driven.fits == 1


@pytest.mark.parametrize("case", SOLVABLE, ids=lambda case: case.name)
def test_without_randomness_each_rule_s_case_costs_what_the_checker_says(case):
    instance = certain(case.load())
    assert_as_checked(instance, load_plan(folder_of("rules") / "plans" / case.path.name, instance))


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("seed", range(150))
def test_without_randomness_any_plan_costs_what_the_checker_says(seed):
    instance = certain(random_day(seed, ALL_RULES))
    assert_as_checked(instance, any_plan(instance, seed))


@pytest.mark.parametrize("seed", range(200, 240))
def test_a_slow_day_costs_what_the_checker_says_of_such_durations(seed):
    """With no departure and no break to choose, the checker drives as the driver does."""
    rules = [rule for rule in ALL_RULES if rule not in ("departure_step", "break")]
    instance = certain(random_day(seed, rules))
    instance = replace(instance, durations=instance.distances / 45)
    plan = Plan(tuple(Route(r.vehicle_type, r.stops) for r in any_plan(instance, seed).routes))
    driven, chance = simulate(instance, plan, days=3, travel_sd=0.5), Chance(instance, 3, 0, 0.5)
    nodes = [*instance.depot_nodes.values(), *instance.node_of.values()]
    slowness = np.array([[chance.slowness(j, k) for k in nodes] for j in nodes])
    days = (replace(instance, durations=instance.durations * slowness[..., d]) for d in range(3))
    assert driven.daily_costs.tolist() == pytest.approx([price(day, plan).cost for day in days])


@pytest.mark.parametrize("seed", range(300, 330))
def test_the_mean_shortage_agrees_with_the_priced_one(seed):
    day = random_day(seed, ALL_RULES)
    stores = [replace(store, demand_sd=0.3 + k % 3) for k, store in enumerate(day.stores)]
    instance = replace(day, stores=stores, shortage_cost=100)
    driven = simulate(instance, any_plan(instance, seed), days=DAYS, seed=seed)
    variance = 0
    for route, priced in zip(driven.routes, driven.pricing.routes, strict=True):
        capacity = instance.vehicle_types[instance.kind_of[route.vehicle_type]].capacity
        fits = [NormalDist(trip.load, trip.demand_sd).cdf(capacity) for trip in priced.trips]
        assert [trip.fits for trip in route.trips] == [near(share) for share in fits]
        assert route.fits == near(math.prod(fits))
        variance += sum(trip.demand_sd**2 for trip in priced.trips)
    error = 100 * math.sqrt(variance / DAYS)  # an excess varies no more than its demand
    assert driven.costs.shortage == pytest.approx(driven.pricing.costs.shortage, abs=4 * error)


def test_the_spread_is_that_of_the_excess():
    instance = day_of([Store("a", 10, demand_sd=2)], shortage_cost=50)
    spread = simulate(instance, plan_of("a"), days=DAYS).spread
    assert spread["min"] == spread["p05"] == 120
    assert spread["p95"] == pytest.approx(120 + 100 * 1.645, rel=0.02)
    assert spread["sd"] == pytest.approx(100 * math.sqrt(0.5 - 1 / math.tau), rel=0.02)


def test_each_chance_is_that_of_a_slow_leg():
    product = Product(decay_rate=0.1, min_quality=0.87)
    van = replace(VAN, end="anywhere", max_hours=1.4)
    instance = day_of([Store("a", 1, due=1.1, latest=1.5)], van, product=product)
    driven = simulate(instance, plan_of("a"), days=DAYS, travel_sd=0.3)
    (route,), (store,) = driven.routes, driven.routes[0].stores
    assert [store.late, store.under_floor, route.overtime, store.past_latest] == [
        near(chance_that_a_leg_takes_over(hours, 0.3)) for hours in (1.1, 1.3, 1.4, 1.5)
    ]
    assert (driven.costs.transport, driven.spread["sd"]) == pytest.approx((10, 3), rel=0.02)


def test_a_store_without_a_due_time_is_late_after_its_latest():
    driven = simulate(day_of([Store("a", 1, latest=1.2)]), plan_of("a"), days=DAYS, travel_sd=0.2)
    assert driven.routes[0].stores[0].late == near(chance_that_a_leg_takes_over(1.2, 0.2))


def test_what_spoils_on_its_way_to_the_warehouse_counts_for_the_store_that_sent_it():
    milk = Product(decay_rate=0.1, min_quality=0.88, name="milk")
    instance = day_of([Store("a", pickup={"milk": 1}, ready=9)], products=[milk])
    driven = simulate(instance, plan_of("a"), days=DAYS, travel_sd=0.2)
    assert driven.routes[0].stores[0].under_floor == near(chance_that_a_leg_takes_over(1.2, 0.2))


@pytest.mark.parametrize("step", [None, 0, 0.5])
def test_a_later_trip_leaves_as_planned_or_as_soon_as_it_may(step):
    """The second trip takes no time, so the duty ends as it leaves."""
    km, stores = [[0, 1, 0], [1, 0, 1], [0, 1, 0]], [Store("a", 1), Store("b", 1)]
    van = VehicleType("van", 1, speed=1, max_trips=2, duty_cost=1)
    instance = Instance(stores, [van], distances=km, departure_step=step)
    plan = plan_of("a", "depot", "b", departs=(0, 2))
    duty = simulate(instance, plan, days=200, travel_sd=0.3).daily_costs
    chance = Chance(instance, 200, 0, 0.3)
    back = chance.slowness(0, 1) + chance.slowness(1, 0)
    free = np.ceil(back / step) * step if step else back
    assert duty == pytest.approx(free if step is None else np.maximum(2, free))


@pytest.mark.parametrize(
    ("limits", "closes", "timing"),
    [
        ({"shift_end": 11.2}, math.inf, {}),
        ({}, 11.2, {}),
        ({"break_hours": 1, "break_by": 11.2}, math.inf, {"departs": (0,)}),
        ({"break_hours": 1, "break_by": 10, "shift_end": 12.2}, math.inf, {"break_after": 0}),
    ],
)
def test_overtime_is_any_passed_limit_on_the_vehicle_s_time(limits, closes, timing):
    instance = day_of([Store("a", 1, ready=10)], replace(VAN, **limits), depot=Depot(closes=closes))
    driven = simulate(instance, plan_of("a", **timing), days=DAYS, travel_sd=0.2)
    assert driven.routes[0].overtime == near(chance_that_a_leg_takes_over(1.2, 0.2))


def test_two_plans_meet_the_same_days_under_one_seed():
    instance = day_of([Store(name, 5, demand_sd=1) for name in "ab"], shortage_cost=1)
    forth, back = (simulate(instance, plan_of(*order), days=99, seed=4) for order in ("ab", "ba"))
    assert forth.daily_costs == pytest.approx(back.daily_costs)
    assert forth.cost != simulate(instance, plan_of("a", "b"), days=99, seed=5).cost


def test_a_day_of_fully_spoilt_goods_leaves_the_quantiles_finite():
    instance = day_of([Store("a", 1)], product=Product(unit_value=1, decay_rate=0.5))
    record = simulate(instance, plan_of("a"), travel_sd=0.3).to_dict()
    assert (record["cost"], record["spread"]["sd"], record["spread"]["max"]) == (None,) * 3
    assert record["spread"]["median"] < record["spread"]["p95"] < 200


@pytest.mark.parametrize(
    "options",
    [{"days": 0}, {"days": 2.5}, {"days": 10**9}, {"seed": -1}, {"seed": None}]
    + [{"travel_sd": sd} for sd in (-0.1, 20, math.nan, "0.2")],
    ids=str,
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(InputError, match=next(iter(options)).replace("_", " ")):
        simulate(load("original"), Plan(), **options)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("seed", range(100))
def test_without_randomness_the_cold_chain_costs_what_the_checker_says(seed):
    instance = certain(random_day(seed, ALL_RULES, cold=COLD_CHAIN))
    plan = any_plan(instance, seed)
    assert_as_checked(instance, plan)
    assert simulate(instance, plan, days=1).co2 == pytest.approx(price(instance, plan).co2)


def test_a_margin_is_there_to_be_used_up():
    instance = day_of([Store("a", 1, latest=1.5)], margin=0.5)
    (route,) = simulate(instance, plan_of("a"), days=DAYS, travel_sd=0.3).routes
    assert route.stores[0].past_latest == near(chance_that_a_leg_takes_over(1.5, 0.3))


def test_slow_legs_pass_a_limit_on_driving_and_emit_more():
    van = replace(VAN, end="anywhere", max_driving=1.2, co2_per_hour=5)
    instance = day_of([Store("a", 1)], van, carbon_price=2)
    driven = simulate(instance, plan_of("a"), days=DAYS, travel_sd=0.3)
    assert driven.routes[0].overtime == near(chance_that_a_leg_takes_over(1.2, 0.3))
    assert driven.daily_costs.std() == pytest.approx((10 + 2 * 5) * 0.3, rel=0.03)
    assert driven.to_dict()["co2"] == pytest.approx(5, rel=0.01)


def test_a_result_stands_for_its_plan_and_anything_else_is_refused():
    instance, plan = load("original"), published("original").plan
    result = Result(instance, "given", "feasible", plan, price(instance, plan), None, 0.0)
    assert (
        simulate(instance, result, days=2).to_dict() == simulate(instance, plan, days=2).to_dict()
    )
    with pytest.raises(InputError, match="cannot honour the term 'odour'"):
        simulate(instance, replace(result, terms=("odour",)))
    with pytest.raises(InputError, match="plan is a list; give a Result, a Plan or a file"):
        simulate(instance, [])
