"""Filling in departures: against every timetable of a grid, and at steps too fine to list."""

import math
import random
from dataclasses import replace

import pytest

from instances import Depot, Instance, Plan, Product, Route, Store, VehicleType, Zone, price
from instances.judging.best_departures import hurried_when
from instances.judging.driving import VehicleDay
from instances.judging.pricing import price_route
from instances.judging.route_clock import RouteClock
from instances.judging.violations import route_violations

TOUR = Route("truck", ("A", "B", "C"))


def morning(latest=9.5 + 10 / 60, step=5 / 60, **vehicle):
    """Three stores on a line that open at 9:00. B is reached at 9:40 at best."""
    rules = {"duty_cost": 24, "break_hours": 0.75, "break_by": 6} | vehicle
    windows = zip("ABC", (10, 20, 30), (9.5, latest, 14), strict=True)
    return Instance(
        [Store(id, 100, ready=9, latest=end, service=0.5, x=x, y=0) for id, x, end in windows],
        [VehicleType("truck", 2600, 60, cost_per_km=0.5, **rules)],
        Depot("dc", 5, 20, x=0, y=0),
        departure_step=step,
        clock_times=True,
    )


def three_trips(seed, step):
    """In traffic, with a break, and with goods that age from their release and from departure."""
    rng = random.Random(seed)
    stores = [
        Store(
            f"s{k}",
            {"milk": rng.randint(1, 5), "salad": rng.randint(0, 3)},
            ready=(ready := 5.5 + 0.7 * k + rng.uniform(-1, 1)),
            due=ready + 1,
            latest=ready + rng.uniform(1.5, 4),
            service=0.2,
            closed=[(ready + 0.3, ready + 0.8)] if rng.random() < 0.2 else [],
            x=rng.uniform(-9, 9),
            y=rng.uniform(-9, 9),
        )
        for k in range(6)
    ]
    van = VehicleType(
        "van", 99, 40, cost_per_hour=rng.choice([0, 60]), duty_cost=rng.choice([0, 18]), max_trips=3
    )
    van = replace(van, break_hours=0.5, break_from=rng.choice([0, 2]), break_by=rng.choice([3, 6]))
    products = [
        Product(30, 0.03, ages_from="departure", name="milk"),
        Product(9, 0.02, name="salad"),
    ]
    instance = Instance(
        stores,
        [van],
        Depot("dc", 5, 13, x=0, y=0),
        products=products,
        traffic=[Zone("town", [(6.5, 0.4), (8, 1)])],
        late_penalty=2,
        departure_step=step,
    )
    return instance, Route("van", ("s0", "s1", "dc", "s2", "s3", "dc", "s4", "s5"))


@pytest.mark.parametrize("step", [5 / 60, 1 / 60, 1e-12, 0])
def test_a_tour_that_misses_a_window_by_a_minute_keeps_its_natural_times(step):
    pricing = price(morning(9.5 + 9 / 60, step), Plan((TOUR,)))
    assert pricing.violations == ("route 1: store 'B' is served at 9:40; the latest is 9:39",)
    assert pricing.cost == pytest.approx(90, abs=1e-5)
    assert pricing.routes[0].pause is None


def test_a_duty_that_is_too_long_is_as_short_as_it_can_be():
    priced, faults = price_route(morning(max_hours=2), TOUR)
    assert faults == ["the duty takes 2.5 h; type 'truck' allows 2 h"]
    assert priced.costs.total == pytest.approx(90)


def test_a_rule_that_time_cannot_mend_leaves_the_cheapest_times():
    priced, faults = price_route(morning(max_stops=2), TOUR)
    assert (len(faults), priced.costs.total) == (1, pytest.approx(90))


def test_goods_that_spoil_anyway_leave_when_they_spoil_least():
    milk = Product(0, 0.1, min_quality=0.9, ages_from="departure")
    priced, faults = price_route(replace(morning(duty_cost=0), product=milk), TOUR)
    assert faults == ["store 'C' gets quality 0.85; the minimum is 0.9"]
    assert priced.departs == pytest.approx(8 + 50 / 60)


def valid_costs(day, after, departs=()):
    """Of every valid timetable on a grid of half hours that begins with these departures."""
    if len(departs) == len(day.trips):
        driven = day.drive(departs, after)
        if not any(route_violations(day, driven)):
            yield day.priced(driven).costs.total
        return
    time = day.time([*departs, None], after)[-1].departs
    while all(
        start <= store.latest + 1e-9
        for store, (_, start) in zip(
            day.stores(len(departs)), day.time([*departs, time], after)[-1].visits, strict=True
        )
    ):
        yield from valid_costs(day, after, (*departs, time))
        time += 0.5


@pytest.mark.parametrize("seed", range(6))
def test_three_trips_get_the_cheapest_of_all_timetables_on_the_grid(seed):
    instance, route = three_trips(seed, 0.5)
    day = VehicleDay(instance, instance.vehicle_types[0], [[1, 2], [3, 4], [5, 6]])
    places = [None, *range(len(route.stops))]
    least = min((cost for after in places for cost in valid_costs(day, after)), default=math.inf)
    priced, faults = price_route(instance, route)
    assert (math.inf if faults else priced.costs.total) == pytest.approx(least)


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("seed", range(4))
def test_a_finer_step_costs_no_more_and_takes_no_more_work(seed, monkeypatch):
    timed, time_trip = [], RouteClock.time_trip
    monkeypatch.setattr(RouteClock, "time_trip", lambda *args: timed.append(1) or time_trip(*args))
    cost = math.inf
    for step in (0.5, 1 / 60, 1 / 3600, 1e-8, 1e-12, 5e-324):
        timed.clear()
        instance, route = three_trips(seed, step)
        priced, faults = price_route(instance, route)
        assert len(timed) < 6000
        assert not faults or cost == math.inf
        assert priced.costs.total <= cost + 1e-4
        assert price_route(instance, priced.route) == (priced, faults)
        cost = math.inf if faults else priced.costs.total


def test_in_a_hurry_any_valid_timetable_will_do_and_is_not_remembered():
    instance, plan = morning(break_by=9), Plan((TOUR,))
    with hurried_when(lambda: True):
        hurried = price(instance, plan)
    assert hurried.feasible
    assert hurried.cost > price(instance, plan).cost == pytest.approx(90)
