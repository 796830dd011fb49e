import math
import random
from dataclasses import replace
from unittest.mock import Mock

import pytest

from hybrid.server.desk import day_state, stop_placement
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.edits import MoveStop
from hybrid.server.desk.history_step import HistoryStep
from instances import Plan, Route, Store, generate, load, load_plan, price


def with_stores(instance, **changes):
    stores = (replace(store, **changes.get(store.id, {})) for store in instance.stores)
    return replace(instance, stores=tuple(stores))


def with_van(instance, **changes):
    return replace(instance, vehicle_types=(replace(instance.vehicle_types[0], **changes),))


def test_a_quote_prices_a_move_and_changes_nothing(day):
    before = day.view
    quote = day.quote("north1", route=1, position=2)
    assert quote["change"] == pytest.approx(math.hypot(20, 10) + 10 - 20)
    assert (quote["where"], quote["broken"]) == ("Route 1, stop 3 of 3", [])
    assert day.view == before
    assert day.edit("move", stop="north1", route=1, position=2)["cost"] == quote["cost"]


def test_a_quote_names_only_the_rules_that_the_move_breaks(day):
    day.edit("move", stop="north1", route=1)
    overload = "route 1: load 4 is over the capacity 3 of type 'van'"
    assert day.quote("north2", route=1)["broken"] == [overload]
    view = day.edit("move", stop="north2", route=1)
    assert (view["status"]["label"], view["broken"]) == ("Breaks a rule", [overload])
    assert day.quote("east1", route=1, position=4)["broken"] == []
    assert day.quote("east1", vehicle="van")["mends"]


@pytest.mark.parametrize(("position", "stops"), [(0, "abc"), (1, "abc"), (2, "bac"), (3, "bca")])
def test_a_position_counts_the_route_as_it_is_shown(save_day, cross, position, stops):
    stores = tuple(Store(id, 1, x=k, y=1) for k, id in enumerate("abc"))
    day = save_day(replace(cross, stores=stores), "a b c")
    revision = day.view["revision"]
    view = day.edit("move", stop="a", route=1, position=position)
    assert day.stops == {1: list(stops)}
    assert (view["revision"] == revision) == (stops == "abc")


def test_without_a_position_a_valid_place_beats_a_cheaper_one(save_day, cross):
    urgent = with_stores(cross, east1={"latest": 1}, east2={"ready": 6})
    day = save_day(with_stores(urgent, north1={"latest": 3}), "east1 east2", "north1 north2")
    assert day.edit("move", stop="north1", route=1)["broken"] == []
    assert day.stops[1] == ["east1", "north1", "east2"]


def test_routes_keep_their_numbers_when_one_is_emptied(day):
    day.edit("move", stop="east1", route=2)
    day.edit("move", stop="east2", vehicle="van")
    assert list(day.stops) == [2, 3]


def test_suggestions_put_valid_places_before_cheap_ones(save_day, cross):
    day = save_day(with_van(cross, capacity=2), "east1 east2", "north1 north2")
    quotes = day.get("/suggestions", stop="north1").json()
    quotes = [quote for quote in quotes if quote["move"]["route"] != 2]
    assert [bool(quote["broken"]) for quote in quotes] == [False, True]
    assert quotes[1]["change"] < quotes[0]["change"]


def test_a_locked_route_neither_gives_nor_takes(day):
    day.edit("lock", route=1, locked=True)
    for move in ({"stop": "east1", "route": 2}, {"stop": "north1", "route": 1}):
        answer = day.post("edits", {"kind": "move", **move})
        assert answer.json() == {"faults": ["route 1 is locked; unlock it first"]}


@pytest.mark.parametrize(
    "edit",
    [
        {"kind": "move", "stop": "dc", "route": 1},
        {"kind": "move", "stop": "east1", "route": 9},
        {"kind": "move", "stop": "east1", "vehicle": "bus"},
        {"kind": "move", "stop": "east1", "route": 1, "position": -1},
        {"kind": "fleet", "counts": {"van": 10**30}},
        {"kind": "paint"},
    ],
)
def test_a_bad_edit_is_refused(day, edit):
    before = day.view
    assert day.post("edits", edit).status_code == 422
    assert day.view == before


def test_an_old_departure_does_not_spoil_a_good_move(save_day, cross):
    late = replace(with_stores(cross, north1={"released": 5}), departure_step=1)
    east, north = Route("van", ("east1", "east2"), (0,)), Route("van", ("north1", "north2"), (5,))
    day = save_day(late, east, north)
    assert day.edit("move", stop="north1", route=1, position=2)["broken"] == []
    assert [route["rows"][0]["time"] for route in day.view["routes"]] == ["5.00 h", "0.00 h"]


def test_a_route_that_grows_gets_its_break(save_day, cross):
    resting = with_van(cross, break_hours=0.5, break_by=4.5)
    day = save_day(resting, Route("van", ("east1", "east2"), (0,)), "north1 north2")
    view = day.edit("move", stop="north1", route=1, position=2)
    assert view["broken"] == []
    assert "break" in [row["action"] for row in view["routes"][0]["rows"]]


def test_trips_come_and_go_with_their_stops(save_day, cross):
    day = save_day(with_van(cross, max_trips=3), "east1 dc east2 dc north1", "north2")
    day.edit("move", stop="east2", route=2)
    assert day.stops[1] == ["east1", "dc", "north1"]
    day.edit("move", stop="east1", route=1, new_trip=True)
    assert day.stops[1] == ["north1", "dc", "east1"]
    assert day.edit("cancel", stop="east1")["broken"] == []
    assert day.stops[1] == ["north1"]


@pytest.mark.parametrize("stop", ["east1", "east2"])
def test_both_ends_of_a_transfer_go_together(save_day, cross, stop):
    sending = with_stores(cross, east2={"pickup": 1, "pickup_to": "east1"})
    day = save_day(with_van(sending, capacity=9), "east2 east1", "north1 north2")
    assert day.edit("move", stop=stop, route=2)["broken"] == []
    assert list(day.stops) == [2]
    assert sorted(day.edit("cancel", stop=stop)["cancelled"]) == ["east1", "east2"]


def test_an_optional_stop_is_left_at_its_price_and_another_is_missed(save_day, cross):
    day = save_day(with_stores(cross, east2={"skip_cost": 7}), "east1 east2", "north1 north2")
    view = day.edit("move", stop="east2")
    assert (view["cost"], view["is_valid"]) == ("87.00", True)
    view = day.edit("move", stop="north1")
    assert (view["status"]["label"], view["is_valid"], view["broken"]) == ("Incomplete", False, [])
    assert [order["id"] for order in view["unplanned"]] == ["east2", "north1"]


@pytest.mark.parametrize(("count", "left"), [(3, 2), (None, 1)])
def test_a_vehicle_that_is_out_cannot_be_hired_again(save_day, cross, count, left):
    day = save_day(with_van(cross, count=count), "east1 east2", "north1 north2")
    view = day.edit("take_out", route=1)
    assert [order["id"] for order in view["unplanned"]] == ["east1", "east2"]
    assert load(day.folder / "instance.json").vehicle_types[0].count == left


def test_the_gauge_shows_the_tightest_limit(save_day, cross):
    bulky = with_van(with_stores(cross, east1={"sizes": {"m3": 9}}), limits={"m3": 10})
    routes = save_day(bulky, "east1 east2", "north1 north2").view["routes"]
    assert [route["load"] for route in routes] == ["9/10 m3", "2/3"]


def test_a_day_may_lose_all_its_orders_and_get_one_back(day, cross):
    for stop in cross.node_of:
        view = day.edit("cancel", stop=stop)
    assert (view["cost"], view["routes"]) == ("0.00", [])
    assert day.get("/charts").is_success
    assert day.edit("restore", stop="east1")["unplanned"][0]["id"] == "east1"


def test_after_any_moves_the_page_and_the_saved_files_agree(save_day):
    instance, rng = generate(10, seed=2, style="X"), random.Random(0)
    ids, kind = list(instance.node_of), instance.vehicle_types[0].name
    day = save_day(instance, Route(kind, tuple(ids[:5])), Route(kind, tuple(ids[5:])))
    for _ in range(12):
        route = {"route": rng.choice(list(day.stops))}
        places = [route, route | {"position": 1}, route | {"new_trip": True}, {"vehicle": kind}, {}]
        stop, place = rng.choice(ids), rng.choice(places)
        quote, view = day.quote(stop, **place), day.edit("move", stop=stop, **place)
        pricing = price(instance, load_plan(day.folder / "plan.json", instance))
        assert quote["cost"] == view["cost"] == f"{pricing.cost:.2f}"
        assert view["is_valid"] == pricing.feasible
        assert not any("no store" in fault or "leaves at" in fault for fault in view["broken"])


def test_the_best_place_in_a_long_route_is_found_among_a_few(cross, monkeypatch):
    counted = Mock(wraps=day_state.price_route)
    for module in (day_state, stop_placement):
        monkeypatch.setattr(module, "price_route", counted)
    stores = tuple(Store(f"s{k}", 1, x=k, y=k % 2) for k in range(1, 501))
    long = with_van(replace(cross, stores=stores), capacity=500)
    ids = tuple(long.node_of)
    plan = Plan((Route("van", ids[:300] + ids[301:], number=1),))
    state = DayState(HistoryStep("orders", plan=plan), long)
    (route,) = MoveStop(stop=ids[300], route=1).apply(state).step.routes
    assert 0 < counted.call_count < 20
    rest = plan.routes[0].stops
    everywhere = (Route("van", (*rest[:k], ids[300], *rest[k:])) for k in (*range(290, 310), 499))
    best = min(price(long, Plan((each,))).cost for each in everywhere)
    assert price(long, Plan((route,))).cost == pytest.approx(best)
