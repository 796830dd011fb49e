import json
from dataclasses import replace
from pathlib import Path

import pytest

from hybrid.server.desk import day_tasks
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.edits import MoveStop
from hybrid.server.desk.history_step import HistoryStep
from instances import InputError, Plan, Route, Store, load
from instances.judging.pricing import price_route

X25 = Path(__file__).parents[4] / "benchmarks/data/days/X25.json"
ROUTES = tuple(
    Route(kind, tuple(stops.split()), number=k)
    for k, (kind, stops) in enumerate(
        [
            ("van", "s13 s25 s22 s20 dc s17 s4 dc s6"),
            ("van", "s16 s1 s19 dc s23 s8 s11 s3"),
            ("north van", "s15 s7 s2 s12 north s18 s14 north s21 s5 s24 s9 s10"),
        ],
        start=1,
    )
)


@pytest.fixture
def timed(town):
    """Departures on a grid, and a break that the duty calls for."""
    van = replace(town.vehicle_types[0], break_hours=0.5, break_by=5, duty_cost=5)
    stores = [replace(store, ready=9) if store.id == "n1" else store for store in town.stores]
    return replace(town, stores=tuple(stores), vehicle_types=(van,), departure_step=0.25)


@pytest.mark.parametrize("stop", ["n1", "n2", "n3"])
@pytest.mark.parametrize("after", [0, 1])
def test_cancelling_on_a_locked_route_keeps_its_departure_and_break(local_day, timed, stop, after):
    day = local_day(timed, "e1 e2 e3", Route("van", ("n1", "n2", "n3"), (7.5,), after))
    day.edit("lock", route=2, locked=True)
    view = day.edit("cancel", stop=stop)
    route = day.state.pricing.routes[1]
    assert (route.departs, route.pause is not None, view["broken"]) == (7.5, True, [])
    assert view["changes"]["lines"][0].startswith(f"Route 2 (van): drops {stop} (cancelled)")


def test_what_changed_counts_from_the_plan_that_the_drivers_have(local_day, timed):
    day = local_day(timed, "e1 e2 e3", Route("van", ("n1", "n2", "n3"), (7.5,), 1))
    assert not day.hand_out()["changes"]["summary"]
    day.edit("cancel", stop="n1")
    assert day.edit("cancel", stop="e3")["changes"]["lines"][1] == (
        "Route 2 (van): drops n1 (cancelled); a departure or the break has moved"
    )
    assert not day.hand_out()["changes"]["lines"]
    assert day.travel(-1)["changes"]["lines"][0].startswith("Route 1 (van): adds e3")


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("id", [f"s{k}" for k in range(1, 26, 6)])
def test_the_best_place_is_the_cheapest_valid_one_when_retimed(id):
    instance = load(X25)
    state = DayState(HistoryStep("orders", plan=Plan(ROUTES)), instance)
    own = next(route for route in ROUTES if id in route.stops)
    for target in ROUTES:
        rest = [stop for stop in target.stops if stop != id]
        options = ((*rest[:k], id, *rest[k:]) for k in range(len(rest) + 1))
        verdicts = [price_route(instance, Route(target.vehicle_type, each)) for each in options]
        valid = [priced.costs.total for priced, faults in verdicts if not faults]
        after = MoveStop(stop=id, route=target.number).apply(state)
        priced, faults = after.price_route(after.route(target.number))
        assert valid or target is not own
        if valid:
            assert not faults and priced.costs.total <= min(valid) + 1e-6


def test_a_far_route_is_suggested_if_no_near_one_has_room(local_day, cross):
    stores = [Store(f"s{k}", 3 if k < 7 else 1, x=k + 1, y=0) for k in range(8)]
    van = replace(cross.vehicle_types[0], count=8)
    instance = replace(cross, stores=(*stores, Store("new", 1, x=0, y=1)), vehicle_types=(van,))
    day = local_day(instance, *(store.id for store in stores))
    best = json.loads(day_tasks.suggestions(day.folder, "new"))[0]
    assert (best["move"]["route"], best["broken"]) == (8, [])


def test_taking_out_a_vehicle_after_lowering_its_count_removes_one(local_day, cross):
    day = local_day(cross, "east1", "east2", "north1 north2")
    day.edit("fleet", counts={"van": 2})
    assert day.edit("take_out", route=1)["fleet"][0]["count"] == 2
    assert day.edit("take_out", route=2)["fleet"][0]["count"] == 1


def test_the_vehicle_of_a_locked_route_is_not_taken_out(local_day, cross):
    day = local_day(cross, "east1 east2", "north1 north2")
    day.edit("lock", route=1, locked=True)
    with pytest.raises(InputError, match="route 1 is locked"):
        day.edit("take_out", route=1)


def test_a_move_that_lessens_a_fault_breaks_no_rule(local_day, cross):
    small = replace(cross, vehicle_types=(replace(cross.vehicle_types[0], capacity=2),))
    day = local_day(small, "east1 east2 north1 north2")
    quote = json.loads(day_tasks.quote(day.folder, MoveStop(stop="east1", vehicle="van")))
    assert (quote["broken"], len(quote["lessened"])) == ([], 1)
    assert day.edit("move", stop="east1", vehicle="van")["newly_broken"] == []
    assert len(day.travel(-1)["newly_broken"]) == 1
