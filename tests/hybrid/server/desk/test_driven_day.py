"""A day under way at the desk. By the plan, route 1 serves e1 at 7:00, e2 at 8:15, e3 at 9:30."""

import json
import random
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

from hybrid.server.desk import day_solve, day_tasks, dispatching
from hybrid.server.desk.day_log import DayLog
from hybrid.server.desk.saved_day import SavedDay
from instances import InputError, Route, load, load_plan, price
from instances.messages import Option, say

ROOT = Path(__file__).parents[4]


@pytest.fixture
def day(local_day, town):
    started = local_day(town, "e1 e2 e3", "n1 n2 n3")
    started.clock("7:30")
    return started


def rows(view, number):
    route = next(route for route in view["routes"] if route["number"] == number)
    return {row["text"]: row for row in route["rows"] if row["action"] == "deliver"}


def departures(day, number):
    return day.state.route(number).departs


def test_starting_the_day_hands_the_plan_out_and_tells_what_is_done(day):
    view = day.view
    assert (view["underway"]["clock"], view["handout"]["version"]) == ("07:30", 1)
    assert [(row["progress"], row["is_past"]) for row in rows(view, 1).values()] == [
        ("done", True),
        ("next", False),
        ("aboard", False),
    ]
    assert view["status"]["sentence"] == "2 of 6 stops done."
    assert not view["changes"]["summary"] and not view["underway"]["alerts"]


@pytest.mark.parametrize(
    ("kind", "body", "refusal"),
    [
        ("move", {"stop": "e1", "route": 2}, "'e1' is done"),
        ("move", {"stop": "e2", "route": 1, "position": 3}, "on its way to 'e2'"),
        ("move", {"stop": "e3", "route": 2}, "stays aboard"),
        ("move", {"stop": "e3"}, "stays aboard"),
        ("move", {"stop": "e3", "vehicle": "van"}, "stays aboard"),
        ("move", {"stop": "e3", "route": 1, "new_trip": True}, "stays aboard"),
        ("move", {"stop": "e3", "route": 1, "position": 1}, "after the stop that is next"),
        ("move", {"stop": "late", "route": 1, "position": 3}, "'late' is at the depot"),
        ("cancel", {"stop": "e1"}, "'e1' is done"),
        ("fleet", {"counts": {"van": 1}}, "2 on the road"),
    ],
)
def test_no_edit_changes_the_past(day, kind, body, refusal):
    before = day.add("e1", id="late", demand="1")
    with pytest.raises(InputError, match=refusal):
        day.edit(kind, **body)
    assert day.view["revision"] == before["revision"]


def test_an_urgent_order_waits_for_a_trip_that_has_not_left(day):
    day.add("e1", id="late", demand="1")
    places = {quote["where"] for quote in json.loads(day_tasks.suggestions(day.folder, "late"))}
    assert places == {
        "New route 3 (van), at 08:30",
        "Route 1, on a new trip, at 13:45",
        "Route 2, on a new trip, at 13:45",
    }
    day.edit("move", stop="late", route=1)
    assert (day.stops[1], departures(day, 1)) == ("e1 e2 e3 dc late", (6, 12.75))


def test_a_new_trip_leaves_only_once_it_is_handed_out(day):
    day.add("e1", id="late", demand="1")
    day.edit("move", stop="late", vehicle="van")
    assert day.clock("8:00")["handout"]["differing"] == [3] and departures(day, 3) == (8,)
    day.travel(-1)
    day.travel(1)
    assert day.clock("8:30", hand_out=True)["handout"] == {"version": 2, "differing": []}
    assert departures(day, 3) == (8,)
    with pytest.raises(InputError, match="no longer be undone, as the order 'late' has left"):
        day.travel(-1)
    with pytest.raises(InputError, match="cannot go back before 08:00"):
        day.clock("7:45")


def test_a_change_that_was_not_handed_out_in_time_gives_way(local_day, town):
    day = local_day(town, "e1 e2", "n1 n2 n3")
    day.clock("5:00")
    day.edit("move", stop="e3", route=1)
    day.edit("move", stop="n1", route=1)
    view = day.clock("6:30")
    assert day.stops == {1: "e1 e2", 2: "n1 n2 n3"}
    assert [(each["id"], each["kind"]) for each in view["underway"]["alerts"]] == [("e3", "missed")]


def test_a_breakdown_ends_the_route_with_its_last_served_stop(day):
    view = day.edit("take_out", route=1)
    assert [order["id"] for order in view["unplanned"]] == ["e2", "e3"]
    assert (view["fleet"][0]["count"], view["fleet"][0]["used"]) == (3, 2)
    assert day.clock("10:00")["underway"]["out_of_service"] == [1] and day.stops[1] == "e1"
    day.report("e2", "delivered", with_earlier=True)
    assert day.stops[1] == "e1 e2"
    assert day.travel(-1)["handout"]["differing"] == []
    day.travel(1)
    day.hand_out()
    with pytest.raises(InputError, match="without the vehicle of route 1"):
        day.travel(-1)


@pytest.mark.thorough
def test_a_new_plan_keeps_the_past_and_sends_nothing_before_now(save_day, town):
    vans = (replace(town.vehicle_types[0], max_trips=1),)
    day = save_day(replace(town, vehicle_types=vans), "e1 e2 e3", "n1 n2 n3")
    day.do("clock", time="7:30")
    day.edit("take_out", route=2)
    for _ in range(2):  # the spare van has not left, as nobody has told its driver
        day.do("solve", time_limit=5, allow_unserved=True)
        day.do("progress", stop="e1", outcome="delivered", done="7:20")  # while it is solved
        view = day.wait()
        assert not view["trouble"] and rows(view, 1)["e1"]["done"] == "07:20"
        state = SavedDay(day.folder).state
        assert (day.stops[1], day.stops[2]) == (["e1", "e2", "e3"], ["n1"])
        assert sorted(day.stops[3]) == ["n2", "n3"] and state.past_of(3) is None
        assert state.route(3).departs[0] >= 7.5 and view["status"]["label"] == "Under way"
    instance = load(day.folder / "instance.json")
    checked = price(instance, load_plan(day.folder / "plan.json", instance))
    assert checked.feasible and checked.underway.out_of_service == (2,)


def test_a_cancelled_order_rides_back_until_it_is_restored(day):
    view = day.edit("cancel", stop="e3")
    assert view["changes"]["lines"] == ["Route 1 (van): drops e3 (cancelled)"]
    assert day.state.past_of(1).rides_back == ("e3",)
    assert day.edit("restore", stop="e3")["handout"]["differing"] == []


def test_expected_times_follow_the_reports_and_late_stops_are_listed(day):
    day.clock("8:00")
    (alert,) = day.report("e1", "delivered")["underway"]["alerts"]
    assert (alert["kind"], alert["text"]) == ("late", "Expected 10:15, due 10:00")
    assert alert["phone"] == {"text": "0241 123456", "link": "tel:0241123456"}
    assert "10:15" in alert["message"]
    view = day.clock("10:30")
    (alert,) = view["underway"]["alerts"]
    assert (alert["kind"], alert["text"]) == ("missed", "Expected 11:30, closes 11:00")
    assert not view["broken"] and not view["handout"]["differing"]
    assert rows(day.report("e1", None), 1)["e3"]["progress"] == "done"


def test_progress_by_hand_can_cover_the_stops_before(day):
    day.clock("9:00")
    with pytest.raises(InputError, match="still to come"):
        day.report("e2", "delivered", done="9:30")
    with pytest.raises(InputError, match="with a colon"):
        day.report("e2", "delivered", done="8.45")
    done = rows(day.report("e2", "delivered", done="8:45", with_earlier=True), 1)
    assert [row.get("done") for row in done.values()] == ["07:15", "08:45", None]


def test_a_failed_order_is_listed_and_can_be_sent_again(day):
    (failed,) = day.report("e1", "failed", reason="closed")["underway"]["failed"]
    assert (failed["id"], failed["reason"], failed["again"]) == ("e1", "closed", None)
    view = day.run(dispatching.send_again, dispatching.SecondOrder(stop="e1", latest="15:00"))
    assert view["underway"]["failed"][0]["again"] == view["unplanned"][0]["id"] == "e1 again"
    assert day.state.instance.stores[-1].latest == 15
    for stop, refusal in ("e1", "already"), ("e2", "has not failed"):
        with pytest.raises(InputError, match=refusal):
            day.run(dispatching.send_again, dispatching.SecondOrder(stop=stop))


def test_the_start_can_be_taken_back(day):
    day.report("e1", "failed")
    assert day.clock(None)["underway"] is None and not DayLog.read(day.folder).reports
    day.edit("move", stop="e1", route=2)
    assert day.clock("5:00")["handout"]["version"] == 2


def test_a_breakdown_is_forgotten_with_the_start(day):
    day.edit("take_out", route=1)
    day.hand_out()
    day.clock(None)
    assert day.clock("5:00")["underway"]["out_of_service"] == [] and day.stops[1] == "e1"


@pytest.mark.parametrize("is_started", [False, True])
def test_a_solves_warnings_stand_until_its_plan_is_changed(local_day, town, is_started):
    day = local_day(town, "e1 e2 e3", "n1 n2 n3")
    if is_started:
        day.clock("7:30")
    *_, saved = day_solve._begin(day.folder, day.view["revision"], day_solve.PlanningRequest())
    found = replace(day.state.findings, warnings=(say("use {}", Option("--split")),))
    day_solve._save(day.folder, saved, found, [], is_over=True)
    said = ["use “Split orders that fit no vehicle”"]
    assert day.view["warnings"] == day.clock("7:45", hand_out=True)["warnings"] == said
    assert day.edit("cancel", stop="e3")["warnings"] == []
    assert day.travel(-1)["warnings"] == said


def test_a_saved_day_under_way_opens_whole(local_day, tmp_path):
    folder = shutil.copytree(ROOT / "tests/samples/saved-day-underway", tmp_path / "sample")
    view = json.loads(day_tasks.show(folder, False, None))
    assert (view["underway"]["clock"], view["underway"]["out_of_service"]) == ("09:00", [2])
    assert view["handout"] == {"version": 2, "differing": [1]}
    assert [each["reason"] for each in view["underway"]["failed"]] == ["closed"]
    assert [route["stops"] for route in view["routes"]] == [["e1", "e2"], ["n1"], ["n2", "n3"]]


X25 = [
    Route("van", ("s2", "s5", "s9", "dc", "s1", "s4", "s7")),
    Route("reefer", ("s3", "s6", "s8", "s10")),
    Route("van", ("s11", "dc", "s12", "s13")),
]


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("seed", range(3))
def test_whatever_the_dispatcher_does_the_day_stays_drivable(local_day, seed):
    whole = load(ROOT / "benchmarks/data/days/X25.json")
    ids, rng, now = [f"s{k}" for k in range(1, 16)], random.Random(seed), 5.0
    day = local_day(whole.subset(ids), *X25)
    day.clock(now)
    for _ in range(30):
        stop, number = rng.choice(ids), rng.choice([*day.stops, 1])
        edits = [
            ("move", {"stop": stop, "route": number, "position": rng.randrange(8)}),
            ("move", {"stop": stop, "route": number, "new_trip": rng.random() < 0.3}),
            ("move", {"stop": stop, "vehicle": rng.choice(["van", None])}),
            (rng.choice(["cancel", "restore"]), {"stop": stop}),
        ]
        before, roll = day.state.underway, rng.random()
        with suppress(InputError):
            if roll < 0.45:
                kind, body = rng.choice(edits)
                day.edit(kind, **body)
            elif roll < 0.6:
                day.travel(rng.choice([-1, -1, 1]))
            elif roll < 0.63:
                day.edit("take_out", route=number)
            elif roll < 0.72:
                day.hand_out()
                assert not day.state.differing
            elif roll < 0.82:
                day.report(stop, rng.choice(["delivered", "failed", None]))
            else:
                day.clock(now := now + rng.choice([0.25, 0.5, 1]))
        state = SavedDay(day.folder).state
        assert state.step.routes == day.state.step.routes and day.view["underway"]
        assert not state.pricing.breaches
        stores = [stop.id for route in state.pricing.routes for stop in route.stops]
        assert len(stores) == len(set(stores))
        for route in state.pricing.routes:
            left = past.departs if (past := state.past_of(route.number)) else ()
            assert all(trip.departs >= now - 1e-9 for trip in route.trips[len(left) :])
        if roll < 0.45 or roll >= 0.82:
            served = (visit for visit in before.visits.values() if visit.state != "next")
            assert all(state.underway.visits[visit.id] == visit for visit in served)
