import json
import math
from dataclasses import replace
from itertools import islice
from pathlib import Path
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from hybrid import Result, solve
from hybrid.cli import app
from hybrid.reports.content.itinerary import nodes_of, plan_courses
from hybrid.reports.content.verdicts import judged
from hybrid.server import bodies
from instances import (
    Depot,
    InputError,
    Instance,
    Plan,
    Route,
    Store,
    VehicleType,
    Zone,
    load,
    price,
)
from instances.formats.plans import read_plan
from tests.underway_days import QUICK, bounded, replanned

SAMPLE = Path(__file__).parents[3] / "samples" / "underway"
VAN = VehicleType("van", 4, 10, cost_per_km=1, count=2)
STORES = [Store(id, 1, service=0.5, x=10 * k, y=0) for k, id in enumerate("abc", start=1)]
DAY = Instance(STORES, [VAN], Depot("dc", 6, x=0, y=0))
PLAN = Plan((Route("van", ("a", "b", "c")),))  # served at 7, 8.5 and 10


def with_stores(day, *stores, **fleet):
    kept = [store for store in day.stores if store.id not in {each.id for each in stores}]
    return replace(day, stores=[*kept, *stores], vehicle_types=[replace(VAN, **fleet)])


def driven(result):
    return {r.number: (" ".join(r.stops), *r.departs) for r in result.plan.routes}


@pytest.mark.quick_every(5)
@pytest.mark.parametrize("seed", range(100))
def test_random_days_keep_their_past_and_every_order_twice_in_a_row(seed):
    replanned(seed)


@pytest.mark.quick_every(4)
@pytest.mark.parametrize("first", range(1000, 1160, 20))
def test_no_way_to_go_on_beats_a_bound(first):
    cases = list(islice(filter(None, map(bounded, range(first, first + 20))), 3))
    assert len(cases) == 3
    for result, least in cases:
        assert result.restricted.lower_bound <= least + 1e-6 * max(1, least)


def test_in_format_1_a_spare_van_leaves_now_with_what_the_broken_one_had_left():
    result = solve(DAY, start=PLAN, now="8:00", out_of_service=[1])
    assert driven(result) == {1: ("a", 6), 2: ("b c", 8)} or driven(result)[2] == ("c b", 8)
    assert (result.status, result.cost, result.restricted.is_optimal) == ("feasible", 70, True)
    record = result.to_dict()
    assert (record["format"], record["now"], record["out_of_service"]) == (1, 8, [1])
    assert [route["departs"] for route in record["routes"]] == [6, 8]
    assert "now" not in solve(DAY, start=PLAN, **QUICK).to_dict()


def test_an_urgent_order_goes_on_a_second_trip_but_a_pickup_joins_the_first():
    urgent, crates = Store("u", 1, x=25, y=0), Store("p", pickup=1, x=25, y=0)
    day = with_stores(DAY, urgent, count=1, max_trips=2)
    assert driven(solve(day, start=PLAN, now=7.2, **QUICK))[1][1:] == (6, 13.5)
    joined = solve(with_stores(DAY, crates, count=1), start=PLAN, now=7.2, **QUICK)
    assert (joined.cost, len(joined.routes[0].trips)) == (60, 1)


def test_a_pickup_goes_between_the_orders_aboard_of_a_van_that_could_reload():
    crates = Store("p", pickup=1, latest=8.5, x=15, y=0)
    result = solve(with_stores(DAY, crates, count=1, max_trips=2), start=PLAN, now=7.2)
    assert driven(result) == {1: ("a p b c", 6)} or driven(result) == {1: ("a p c b", 6)}


def test_what_has_to_be_guessed_is_warned_about():
    day = with_stores(DAY, max_trips=2)
    start = solve(day, start=PLAN, lock=[1], **QUICK)
    assert "has been to 'a'" in solve(day.subset("bc"), start=start, now=8, **QUICK).warnings[0]
    start, rows = Plan((Route("van", ("a", "b", "dc", "c")),)), [{"id": "a", "done": 7.5}]
    result = solve(day, start=start, now=15, progress=[*rows, {"id": "c", "done": 14.5}], **QUICK)
    assert driven(result)[2] == ("b", 15)
    assert "without reporting 'b'" in result.warnings[0]
    result = solve(DAY, start=PLAN, now=14, progress=[{"id": "a", "done": "1:30"}], **QUICK)
    assert "'a' as done before its depot opens" in result.warnings[0]


def test_the_receiver_of_a_transfer_whose_pickup_failed_is_warned_about():
    day = with_stores(DAY, replace(STORES[0], pickup=1, pickup_to="c"))
    rows = [{"id": "a", "done": 7.5, "outcome": "failed"}]
    (warning,) = solve(day, start=PLAN, now=8, progress=rows, **QUICK).warnings
    assert "failed at 'a', so it may have no transfer for 'c'" in warning


@pytest.mark.parametrize("trips", [1, 2])
def test_a_transfer_that_the_past_has_made_impossible_is_at_risk_and_no_error(trips):
    day = with_stores(DAY, replace(STORES[0], pickup=1, pickup_to="b"), max_trips=trips)
    result = solve(day, start=PLAN, now=9, progress=[{"id": "b", "done": 8.5}], **QUICK)
    assert driven(result)[1][0] in ("b a c", "b c a") and result.pricing.at_risk
    day = with_stores(DAY, replace(STORES[1], pickup=1, pickup_to="c"), max_trips=trips)
    apart = Plan((Route("van", ("a", "b")), Route("van", ("c",))))
    for lock in ([], [1]):
        result = solve(day, start=apart, now=6.5, lock=lock, **QUICK)
        assert driven(result) == {1: ("a b", 6), 2: ("c", 6)} and result.pricing.at_risk


def test_in_traffic_a_new_trip_takes_the_first_of_its_cheapest_departures():
    day = with_stores(DAY, Store("u", 1, x=3, y=3), cost_per_hour=7)
    day = replace(day, departure_step=0.25, traffic=[Zone("town", [(7, 0.5), (9, 1)])])
    start = Plan((replace(PLAN.routes[0], departs=(6,)),))
    assert driven(solve(day, start=start, now=7, **QUICK))[2] == ("u", 9)


def test_orders_aboard_are_put_in_the_order_that_risks_the_fewest():
    day = with_stores(DAY, replace(STORES[1], latest=9), replace(STORES[2], latest=10.4))
    day = with_stores(day, Store("d", 1, latest=10.6, x=15, y=0))
    start = Plan((Route("van", ("a", "b", "c", "d")),))
    result = solve(day, start=start, now=8.5, progress=[{"id": "a", "done": "8:30"}], **QUICK)
    assert driven(result) == {1: ("a b d c", 6)}
    assert [(risk.id, risk.expected) for risk in result.pricing.at_risk] == [("b", 9.5), ("c", 12)]


@pytest.mark.parametrize("fleet", [{}, {"count": 1, "max_trips": 2}])
def test_an_order_that_is_too_late_is_left_out_with_its_reason_and_check_accepts_that(fleet):
    day = with_stores(DAY, Store("u", 1, latest=9, x=20, y=0), Store("v", 1, x=5, y=0), **fleet)
    result = solve(day, start=PLAN, now=7.2, **QUICK)
    assert (result.status, [store.id for store in result.unserved]) == ("feasible", ["u"])
    assert result.unserved[0].reason.startswith("from 7.2 h on, store 'u' is reached at 9.2")
    assert result.warnings == ("the plan for the rest of the day does not serve 'u'",)
    assert not solve(day, start=PLAN, now=7.2, allow_unserved=True, **QUICK).warnings
    pricing, left_out = judged(day, read_plan(result.to_dict(), day, "plan"))
    assert (pricing.feasible, left_out) == (True, result.unserved)


def test_a_request_s_check_accepts_only_the_orders_that_a_day_under_way_lists_as_unserved():
    day, plan = (json.loads((SAMPLE / f"{name}.json").read_text()) for name in ("day", "result"))
    day["stores"] += [{"id": id, "demand": 1, "x": 1, "y": 1} for id in "uv"]
    body = {"instance": day, "plan": plan | {"unserved": [{"id": "u", "reason": "too late"}]}}
    answer = json.loads(bodies.check(json.dumps(body).encode(), SimpleNamespace(roads=None)))
    assert answer["violations"] == ["store 'v' is not visited"]


def test_a_failed_order_is_sent_again_under_a_new_id():
    rows = [{"id": "a", "done": 7.5, "outcome": "failed"}]
    failed = solve(DAY, start=PLAN, now=8, progress=rows, **QUICK)
    day = with_stores(DAY, replace(STORES[0], id="a again"))
    result = solve(day, start=failed, now=8.2, **QUICK)
    assert (driven(result)[2], result.plan.underway.failed) == (("a again", 8.2), ("a",))


def test_a_pickup_waits_for_room_beside_a_cancelled_order_or_is_at_risk():
    stores = [STORES[0], Store("p", pickup=2, x=15, y=0), replace(STORES[2], demand=2)]
    day, start = replace(DAY, stores=stores), Plan((Route("van", ("a", "b", "p", "c")),))
    result = solve(day, start=start, now=6.5, **QUICK)
    assert (driven(result), result.pricing.at_risk) == ({1: ("a c p", 6)}, ())
    result = solve(with_stores(day, replace(stores[1], pickup=4)), start=start, now=6.5, **QUICK)
    assert "may have no room beside the undelivered 'b'" in result.pricing.at_risk[0].reason


def test_maps_end_a_broken_down_route_at_its_last_stop():
    result = solve(DAY, start=PLAN, now=9, out_of_service=[1], **QUICK)
    assert [nodes_of(DAY, route) for route in result.routes] == [[0, 1, 2], [0, 3, 0]]
    assert [trips[0].target for trips in plan_courses(DAY, result.plan).values()] == [None, 0]


def test_reports_that_may_be_on_the_clock_are_warned_of(tmp_path):
    (done := tmp_path / "done.csv").write_text("id,done\na,7.45\n")
    result = solve(DAY, start=PLAN, now=8, progress=done, **QUICK)
    assert any("7.45 is read as decimal hours" in warning for warning in result.warnings)


def test_orders_that_no_vehicle_is_left_for_say_so():
    day = with_stores(DAY, count=1)
    result = solve(day, start=PLAN, now=8, out_of_service=[1], **QUICK)
    assert (driven(result), [store.id for store in result.unserved]) == ({1: ("a", 6)}, ["b", "c"])
    assert "none that may serve it is spare" in result.unserved[0].reason


def test_terms_see_each_route_with_its_past():
    def apart(route):
        return math.inf if {"a", "u"} <= {stop.id for stop in route.stops} else route.km

    day = with_stores(DAY, Store("u", 1, x=5, y=0), max_trips=2, hire_cost=100)
    result = solve(day, start=PLAN, now=7.2, terms={"apart": apart}, time_limit=5)
    assert driven(result)[2] == ("u", 7.2)
    assert result.cost == price(day, result.plan, terms={"apart": apart}).cost == 340


def test_a_locked_route_stays_unless_only_a_further_trip_gives_a_plan():
    cedar = Store("cedar", 4, x=0, y=5, released=14)
    for now in (None, 7.2):
        result = solve(with_stores(DAY, cedar, max_trips=3), start=PLAN, lock=[1], now=now)
        assert driven(result) == {1: ("a b c", 6), 2: ("cedar", 14)}
        day = with_stores(DAY, cedar, max_trips=3, count=1)
        result = solve(day, start=PLAN, lock=[1], now=now)
        assert driven(result) == {1: ("a b c dc cedar", 6, 14)}
        assert (result.cost, result.restricted.is_optimal) == (70, True)
        assert "further trip" in result.warnings[0]
    result = solve(day, start=PLAN, lock=[1], allow_unserved=True, **QUICK)
    assert driven(result) == {1: ("a b c dc cedar", 6, 14)}


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"now": 8, "start": None}, "give --start"),
        ({"out_of_service": [1]}, "give --now"),
        ({"now": "soon"}, "now is 'soon'"),
        ({"now": -1}, "0 or more"),
        ({"now": 8, "out_of_service": [1], "lock": [1]}, "out of service; unlock it"),
        ({"now": 8, "progress": [{"id": "a", "done": 7.5, "outcome": "lost"}]}, "or failed"),
        ({"now": 8, "progress": [{"id": "a"}]}, "done is missing"),
        ({"now": 8, "start": Plan((Route("lorry", ("a",)),))}, "--out-of-service 1"),
    ],
)
def test_bad_options_are_refused(options, fault):
    with pytest.raises(InputError, match=fault):
        solve(DAY, **{"start": PLAN, **options})


def test_the_sample_opens_and_is_planned_on_from_the_command_line(tmp_path):
    day, saved, out = SAMPLE / "day.json", SAMPLE / "result.json", tmp_path / "later.json"
    result = Result.load(saved, load(day))
    assert (result.now, result.plan.underway.out_of_service) == (9.5, (2,))
    assert result.plan.underway.failed and result.pricing.at_risk
    options = ["--now", "10:15", "--progress", SAMPLE / "progress.csv", "--method", "ga"]
    outputs = [
        part for kind in ("json", "html", "csv") for part in ("--out", out.with_suffix(f".{kind}"))
    ]
    ran = CliRunner().invoke(
        app, list(map(str, ["run", day, "--start", saved, *options, *outputs]))
    )
    assert ran.exit_code == 0
    assert all(text in ran.stdout for text in ("At 10:15:", "out of service", "(failed)", "(done)"))
    checked = json.loads(CliRunner().invoke(app, ["check", str(day), str(out), "--json"]).stdout)
    assert (checked["violations"], checked["now"]) == ([], 10.25)
    assert checked["cost"] == json.loads(out.read_text())["cost"]


def test_a_request_gives_progress_as_rows_and_never_as_a_path():
    day, start = (json.loads((SAMPLE / f"{name}.json").read_text()) for name in ("day", "result"))

    def read(**options):
        body = {"instance": day, "options": {"start": start, "now": "10:15", **options}}
        return bodies.read_solve(
            json.dumps(body).encode(), SimpleNamespace(max_time=60, max_threads=2, roads=None)
        )

    id = start["routes"][0]["stops"][0]["id"]
    instance, keywords = read(progress=[{"id": id, "done": "9:20"}], method="ga")
    assert solve(instance, **keywords).now == 10.25
    with pytest.raises(InputError, match="give the rows themselves"):
        read(progress=str(SAMPLE / "progress.csv"))
    with pytest.raises(InputError, match="no route 9"):
        read(out_of_service=[9])
