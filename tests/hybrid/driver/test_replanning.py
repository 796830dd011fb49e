"""A day changes after it was planned. `test_replanning_optima` has the claims on cost."""

import json
from dataclasses import replace

import pytest

from hybrid import Result, solve
from hybrid.driver.comparing import usual_move_cost
from hybrid.driver.watching import watched_by
from hybrid.findings import Move, RouteChange
from instances import Depot, InputError, Instance, Plan, Route, Store, VehicleType, generate, price

PLACES = {"a": (10, 0), "b": (10, 2), "c": (-10, 0), "d": (-10, 2), "e": (0, 10), "f": (2, 10)}
VAN = VehicleType("van", 2, 40, hire_cost=30, cost_per_km=1, count=4)
START = Plan((Route("van", ("e", "f")), Route("van", ("b", "a")), Route("van", ("c", "d"))))
CROSSED = Plan((Route("van", ("e", "f")), Route("van", ("a", "c")), Route("van", ("b", "d"))))


def day(ids="abcdef", fleet=(VAN,), **settings):
    stores = [Store(id, 1, x=PLACES[id][0], y=PLACES[id][1]) for id in ids]
    return Instance(stores, fleet, Depot("dc", x=0, y=0), **settings)


def change(instance, start=START, **options):
    quick = {"method": "ga", "threads": 1, "iterations": None if "move_cost" in options else 2000}
    return solve(instance, start=start, **quick | options)


def stops(result):
    return {route.number: "".join(route.stops) for route in result.plan.routes}


@pytest.mark.parametrize("options", [{}, {"move_cost": 5}, {"method": "exact"}, {"ga": "paper"}])
def test_a_plan_that_cannot_gain_stays_exactly_as_it_is(options):
    result = change(day(), **options | ({"iterations": 5} if "ga" in options else {}))
    assert (result.plan, result.moved) == (START, ())
    assert {each.state for each in result.changes} == {"kept"}


def test_routes_keep_their_numbers_when_an_earlier_one_vanishes(tmp_path):
    result = change(day("abcd"), move_cost=5)
    assert stops(result) == {2: "ba", 3: "cd"}
    assert result.changes[0] == RouteChange(1, "van", "dropped", cancelled=("e", "f"))
    result.save(tmp_path / "later.json")
    again = change(day(), tmp_path / "later.json", lock=[3], move_cost=5)
    assert [(each.number, each.state) for each in again.changes] == [
        (2, "kept"),
        (3, "locked"),
        (4, "new"),
    ]
    assert set(again.changes[2].joined) == {Move("e", None), Move("f", None)}


@pytest.mark.parametrize(("move_cost", "moved"), [(15, 2), (25, 0), (1e15, 0)])
def test_stores_move_only_if_that_saves_more_than_it_costs(move_cost, moved):
    result = change(day(), CROSSED, move_cost=move_cost)
    assert len(result.moved) == moved
    assert result.cost == price(day(), result.plan).cost
    assert result.restricted.objective == result.cost + move_cost * moved


def test_the_stores_of_a_vehicle_that_is_gone_have_moved():
    start = Plan((replace(START.routes[0], vehicle_type="sold"), *START.routes[1:]))
    result = change(day(), start, move_cost=50, method="hybrid")
    assert (list(stops(result)), result.moved) == ([2, 3, 4], ("e", "f"))
    assert result.restricted.is_optimal


def test_a_lower_count_costs_the_route_whose_loss_matters_least():
    start = Plan((Route("van", ("e",)), *START.routes[1:]))
    result = change(day("abcde", [replace(VAN, capacity=3, count=2)]), start, move_cost=50)
    assert (list(stops(result)), result.moved) == ([2, 3], ("e",))


def test_what_is_proved_under_locks_is_not_claimed_for_all_plans():
    seen = []
    result = change(day(), CROSSED, lock=[2], method="hybrid", on_progress=seen.append)
    assert (result.status, result.lower_bound, result.gap) == ("feasible", None, None)
    assert result.restricted.is_optimal
    assert {each.lower_bound for each in (*seen, *result.history)} == {None}
    assert seen[-1].cost == pytest.approx(result.cost)


def test_the_papers_ga_gives_way_to_a_move_cost():
    result = change(day(), CROSSED, move_cost=15, ga="paper")
    assert len(result.moved) == 2
    assert "knows no move cost" in result.warnings[0]


def test_all_routes_can_be_locked():
    assert change(day(), CROSSED, lock=[1, 2, 3], method="hybrid").plan == CROSSED


def test_locks_that_leave_no_plan_are_named_and_prove_nothing():
    start = Plan((Route("van", ("a",)), Route("van", ("b",))))
    instance = day(fleet=[replace(VAN, count=3)])
    result = change(instance, start, lock=[1, 2])
    assert (result.status, result.plan) == ("unknown", None)
    assert result.reasons[0].startswith("no plan that keeps routes 1, 2 is possible")
    assert change(day(fleet=[replace(VAN, count=2)]), start, lock=[1]).status == "infeasible"
    some = change(instance, start, lock=[1, 2], move_cost=5, allow_unserved=True)
    assert (len(some.unserved), some.pricing.violations) == (2, ())
    assert (stops(some)[1], stops(some)[2]) == ("a", "b")


def test_a_late_order_without_room_does_not_push_out_a_planned_one():
    instance = day("abcde", [replace(VAN, count=2)])
    start = Plan((Route("van", ("a", "e")), START.routes[2]))
    result = change(instance, start, move_cost=50, allow_unserved=True)
    assert ([left.id for left in result.unserved], result.moved) == (["b"], ())


def test_a_cancelled_order_leaves_a_locked_route_with_a_warning():
    result = change(day("abcdf"), lock=[1])
    assert stops(result)[1] == "f"
    assert result.warnings[0].startswith("locked route 1 leaves out 'e'")


def test_a_locked_route_keeps_the_departures_of_the_trips_that_are_left():
    instance = day("acd", [replace(VAN, max_trips=3)], departure_step=1)
    start = Plan((Route("van", ("b", "dc", "a", "dc", "c", "d"), (1, 3, 7)),))
    result = change(instance, start, lock=[1])
    assert result.plan.routes == (Route("van", ("a", "dc", "c", "d"), (3, 7)),)
    assert not result.changes[0].retimed


@pytest.mark.parametrize(
    ("fleet", "before", "after"),
    [
        # The break followed the cancelled stop.
        ({"break_hours": 0.5, "break_by": 0.7}, ((5, 8), 0), ((5, 8), 0)),
        # The second trip is now too late, but the first has left.
        ({"shift_end": 8}, ((5, 8), None), ((5, 6), None)),
    ],
)
def test_a_locked_route_that_must_be_retimed_keeps_what_it_can(fleet, before, after):
    instance = day("ac", [replace(VAN, max_trips=2, **fleet)], departure_step=1)
    start = Plan((Route("van", ("b", "a", "dc", "c"), *before),))
    assert change(instance, start, lock=[1]).plan.routes == (
        Route("van", ("a", "dc", "c"), *after),
    )


@pytest.mark.parametrize(("due", "departs"), [(9, 5), (1, 0)])
def test_a_route_that_gains_a_stop_leaves_at_another_time_only_if_that_pays(due, departs):
    instance = day("ab", departure_step=1, late_penalty=10)
    instance = replace(instance, stores=[instance.stores[0], replace(instance.stores[1], due=due)])
    result = change(instance, Plan((Route("van", ("a",), (5,)),)), move_cost=5)
    assert [route.departs for route in result.plan.routes] == [(departs,)]
    assert result.changes[0].retimed == (departs != 5)


def test_a_result_is_a_start():
    earlier = change(day("abcd"), move_cost=5)
    assert stops(change(day("abcde"), earlier, lock=[2, 3])) == {2: "ba", 3: "cd", 4: "e"}


@pytest.mark.parametrize(
    ("instance", "options", "message"),
    [
        (day(), {"lock": [4]}, "the start has no route 4; its routes are 1, 2, 3"),
        (day(), {"lock": "1,2"}, "give a list of route numbers"),
        (day(), {"lock": 1}, "give a list of route numbers"),
        (day(), {"start": {"routes": []}}, "start is a dict; give a Result, a Plan"),
        (day(), {"move_cost": -1}, "the move cost is -1"),
        (day(), {"move_cost": float("nan")}, "the move cost is nan"),
        (day(), {"start": None, "lock": [1]}, "give --start"),
        (day(), {"start": None, "move_cost": 5}, "give --start"),
        (day(fleet=[replace(VAN, capacity=1)]), {"lock": [2]}, "route 2 cannot stay .* load 2"),
        (day(fleet=[replace(VAN, name="car")]), {"lock": [2]}, "route 2 .* no vehicle type 'van'"),
        (day(fleet=[replace(VAN, count=1)]), {"lock": [1, 3]}, "too few for .* routes 1, 3"),
        (day(), {"start": Plan(START.routes[:1] * 2), "lock": [1, 2]}, "'e' is visited twice"),
    ],
)
def test_refusals(instance, options, message):
    with pytest.raises(InputError, match=message):
        change(instance, **options)


def test_a_watcher_sees_whole_results():
    snapshots = []
    with watched_by(snapshots.append):
        result = change(day(), CROSSED, lock=[1], move_cost=5)
    last = snapshots[-1]()
    assert (last.plan, last.changes, last.instance) == (result.plan, result.changes, day())


def test_a_changed_plan_is_saved_and_read_back():
    result = change(day(), CROSSED, lock=[1], move_cost=5, method="hybrid")
    record = json.loads(json.dumps(result.to_dict()))
    assert (record["moved"], record["restricted"]["locked"]) == (list(result.moved), [1])
    assert Result.from_dict(record, day()) == result


@pytest.mark.parametrize("style", ["T", "D"])
def test_a_late_order_moves_few_and_needs_no_time_limit(style):
    later = generate(61, seed=2, style=style)
    earlier = later.subset(list(later.node_of)[:-1])
    start = solve(earlier, method="ga", iterations=10_000, threads=1).plan
    move_cost = 2 * usual_move_cost(earlier, start)
    result = solve(later, start=start, move_cost=move_cost, time_limit=None, threads=1)
    assert result.pricing.feasible
    assert len(result.moved) <= 3
