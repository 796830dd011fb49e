import json

import pytest

from hybrid.server.desk import day_tasks
from hybrid.server.desk.day_log import StopReport


def test_taps_wait_for_the_start_keep_their_time_and_order_and_count_once(dispatcher):
    dispatcher.hand_out()
    phone = dispatcher.phone(1)
    first = [phone.tap("east1", minutes_ago=50), phone.tap("east1", None, 45)]
    assert phone.refusals(*first) == []
    dispatcher.set_clock("8:00")
    failed = phone.tap("east1", "failed", 30, reason="Closed")
    assert phone.refusals(*first, failed) == [None] * 3
    log = dispatcher.log
    assert log.reports == {"east1": StopReport(7.5, "failed", "Closed")}
    assert (phone.refusals(*first), dispatcher.log) == ([None] * 2, log)
    assert dispatcher.state.pricing.routes[0].stops[1].start == pytest.approx(8.5)
    assert "08:30" in phone.view["sheet"]
    assert phone.refusals(phone.tap("east1", None), failed) == [None] * 2
    assert dispatcher.log.reports == {}


def test_taps_before_the_start_are_shown_and_count_at_it_without_their_phone(dispatcher):
    def warnings():
        return json.loads(day_tasks.show(dispatcher.folder, False, None))["warnings"]

    dispatcher.hand_out()
    phone, pulse = dispatcher.phone(1), dispatcher.log.pulse()
    taps = [phone.tap("east1", minutes_ago=89.1), phone.tap("east2", "failed", 29.1, 1, "Closed")]
    taps += [phone.tap("east3"), phone.tap("east3", None), phone.tap("north1")]
    assert phone.refusals(*taps) == []
    log = dispatcher.log
    assert phone.refusals(*taps) == [] and dispatcher.log == log and log.pulse() != pulse
    (warning,) = warnings()
    assert "reported 'east1' as delivered, and 'east2' as failed; press “Start the day”" in warning
    dispatcher.set_clock("8:30")
    reports = {"east1": StopReport(7, "delivered"), "east2": StopReport(8, "failed", "Closed")}
    assert (dispatcher.log.reports, warnings()) == (reports, [])
    log = dispatcher.log
    assert phone.refusals(*taps) == [None] * 4 + ["it is not on your route"]
    assert dispatcher.log == log


def test_only_stops_of_its_own_route_and_day_can_be_reported(dispatcher):
    dispatcher.set_clock("10:30")
    lorry, van = dispatcher.phone(1), dispatcher.phone(2)
    van.send(van.tap("north1"))
    log = dispatcher.log
    taps = [lorry.tap("north1", None), lorry.tap("north1", "failed", version=9), lorry.tap("dc")]
    assert set(lorry.refusals(*taps)) == {"it is not on your route"}
    assert "before the day began" in lorry.refusals(lorry.tap("east1", minutes_ago=700))[0]
    assert dispatcher.log == log


def test_a_driver_is_told_of_all_changes_since_the_version_last_seen(dispatcher):
    dispatcher.hand_out()
    for stops, others in ("east1 east3", "north1 east2"), ("east3 east1 north1", "east2"):
        dispatcher.plan(("AC-7", stops, 6), ("van", others, 9))
        dispatcher.hand_out()
    phone = dispatcher.phone(1)
    told = ["New: north1 (Mill Lane 1).", "Do not go to: east2.", "The stops are in a new order."]
    assert (phone.view["changes"], dispatcher.links()[1]["has_news"]) == (told, True)
    assert phone.send(seen=3)["view"]["changes"] == [] and not dispatcher.links()[1]["has_news"]
    dispatcher.plan(("AC-7", "east3 east1 north1", 6), ("van", "east2", 10))
    dispatcher.hand_out()
    assert (phone.view["version"], phone.view["changes"]) == (4, [])
