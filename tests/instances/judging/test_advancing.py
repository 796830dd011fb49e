"""A van on a straight road at 10 km/h: a store every 10 km, each with half an hour of service."""

from dataclasses import replace

import pytest

from instances import Depot, InputError, Instance, Plan, Product, Route, Store, VehicleType, price
from instances.judging.advancing import advance
from instances.judging.pricing import as_driven
from instances.problem.past import Report

VAN = VehicleType("van", 3, 10, cost_per_km=1, count=2, max_trips=2, reload_time=0.5)
STORES = [Store(id, 1, service=0.5, x=10 * k, y=0) for k, id in enumerate("abc", start=1)]
DAY = Instance([*STORES, Store("d", 1, x=0, y=10)], [VAN], Depot("dc", 6, x=0, y=0))
PLAN = Plan((Route("van", ("a", "b", "c", "dc", "d")),))  # served at 7, 8.5, 10 and 15


def changed(day, id, **values):
    return replace(day, stores=[replace(s, **values) if s.id == id else s for s in day.stores])


def starts(day, plan):
    return {stop.id: stop.start for route in price(day, plan).routes for stop in route.stops}


def edited(plan, *routes):
    numbered = (Route("van", tuple(s.split()), number=n) for n, s in enumerate(routes, start=1))
    return replace(plan, routes=tuple(numbered))


@pytest.mark.parametrize(
    ("now", "states"),
    [
        (5, {}),
        (6, {"a": "next", "b": "aboard", "c": "aboard"}),
        (7.2, {"a": "done", "b": "aboard", "c": "aboard"}),
        (7.5, {"a": "done", "b": "next", "c": "aboard"}),
        (13.9, {"a": "done", "b": "done", "c": "done"}),
        (14, {"a": "done", "b": "done", "c": "done", "d": "next"}),
    ],
)
def test_a_day_on_plan_keeps_its_times_and_cost(now, states):
    later = advance(DAY, PLAN, now)
    assert later.underway.states == states
    assert starts(DAY, later) == starts(DAY, PLAN)
    assert (price(DAY, later).cost, price(DAY, later).violations) == (80, ())
    assert advance(DAY, advance(DAY, PLAN, now - 1), now) == later == advance(DAY, later, now)


def test_reports_replace_the_plan_and_delay_the_next_trip():
    day = changed(DAY, "c", latest=10.5)
    later = advance(day, PLAN, 9, progress=[Report("a", 8.75, "failed")])
    assert later.underway.states == {"a": "failed", "b": "next", "c": "aboard"}
    assert starts(day, later) == {"a": 8.25, "b": 9.75, "c": 11.25, "d": 16.25}
    pricing = price(day, later)
    assert pricing.feasible
    assert [(risk.id, risk.route, risk.expected) for risk in pricing.at_risk] == [("c", 1, 11.25)]


def test_a_stop_that_is_overdue_is_not_left_before_now():
    later = advance(DAY, PLAN, 11, progress=[Report("a", 7.5)])
    assert (later.underway.states["b"], starts(DAY, later)["c"]) == ("next", 12)
    assert advance(DAY, later, 11) == later


def test_reports_may_come_out_of_order_or_one_by_one_and_be_taken_back():
    later = advance(DAY, PLAN, 9, progress=[Report("b", 8.5)])
    assert later.routes[0].stops[:3] == ("b", "a", "c")
    more = advance(DAY, later, 10, progress=[Report("a", 10)])
    assert more.underway.states == {"b": "delivered", "a": "delivered", "c": "next"}
    fewer = advance(DAY, more, 10, progress=[Report("b", 8.5)], is_all_progress=True)
    assert fewer.underway.states == {"b": "delivered", "a": "next", "c": "aboard"}


def test_a_route_out_of_service_ends_at_its_last_served_stop_and_keeps_its_vehicle():
    later = advance(DAY, PLAN, 8, out_of_service=[1])
    assert price(DAY, later).routes[0].km == 10
    assert price(DAY, edited(later, "a", "b c d")).feasible
    assert "1 of them out of service" in price(DAY, edited(later, "a", "b c", "d")).breaches[0]
    assert "out of service" in price(DAY, edited(later, "a dc d", "b c")).breaches[0]


def test_a_cancelled_order_rides_back_and_does_not_speed_up_the_past():
    detour = changed(DAY, "b", y=30)
    printed, day = as_driven(detour, price(detour, PLAN)), detour.subset("acd")
    later = advance(day, printed, 10)
    assert later.underway.states == {"a": "done", "c": "next"}
    assert later.underway.pasts[0].rides_back == ("b",)


def test_a_van_whose_only_order_is_cancelled_must_first_come_back():
    plan = Plan((Route("van", ("gone",)),))
    day = replace(DAY.subset("d"), vehicle_types=[replace(VAN, count=1)])
    later = advance(day, plan, 6.5)
    assert price(day, edited(later, "d")).routes[0].departs == 7.5
    assert price(day, edited(later, "", "d")).breaches


@pytest.mark.parametrize(
    ("routes", "breach"),
    [
        (["a c b dc d"], None),
        (["a b c", "d"], None),
        (["b a c dc d"], "must keep 'a' as its first stops"),
        (["a b", "c d"], "has 'c' aboard"),
        (["a b c d"], "its order is at the depot"),
        (["", "a b c dc d"], "must stay in the plan"),
    ],
)
def test_an_edit_must_respect_now(routes, breach):
    pricing = price(DAY, edited(advance(DAY, PLAN, 7.2), *routes))
    assert pricing.feasible == (not pricing.breaches) == (breach is None)
    assert breach is None or breach in pricing.breaches[0]


def test_no_other_trip_leaves_before_now():
    later = edited(advance(DAY, PLAN, 7.2), "a b c", "d")
    assert price(DAY, later).routes[1].departs == 7.2
    early = replace(later, routes=(later.routes[0], replace(later.routes[1], departs=(6,))))
    assert "it is now 7.2 h" in price(DAY, early).breaches[0]


def test_a_limit_is_a_risk_until_the_route_takes_on_more():
    day = replace(DAY, vehicle_types=[replace(VAN, max_hours=7)])
    later = advance(day, PLAN, 7.2)
    assert "the duty takes 10 h" in price(day, later).violations[0]
    pricing = price(day, edited(later, "a b c", "d"))
    assert (pricing.feasible, [risk.id for risk in pricing.at_risk]) == (True, [None])


def test_goods_that_spoil_aboard_are_written_off():
    day = replace(DAY.subset("a"), product=Product(unit_value=100, decay_rate=0.25))
    later = advance(day, Plan((Route("van", ("a",)),)), 12, progress=[Report("a", 12)])
    assert (price(day, later).costs.quality, price(day, later).feasible) == (100, True)


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"progress": [Report("z", 7)]}, "'z' is on no route"),
        ({"progress": [Report("a", 9)]}, "done at 9 h, but it is now 8 h"),
        ({"progress": [Report("a", 7), Report("a", 7.5)]}, "two rows"),
        ({"out_of_service": [2]}, "no route 2"),
    ],
)
def test_bad_events_are_refused(options, fault):
    with pytest.raises(InputError, match=fault):
        advance(DAY, PLAN, 8, **options)


def test_time_does_not_run_back():
    with pytest.raises(InputError, match="already at 8 h"):
        advance(DAY, advance(DAY, PLAN, 8), 7)
