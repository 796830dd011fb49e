import time

import pytest

from hybrid.server.desk.day_log import DayLog, StopReport, report_stop
from hybrid.server.desk.saved_day import SavedDay
from hybrid.server.kept_files import Conflict
from instances import InputError


def test_the_version_rises_only_when_a_changed_plan_is_handed_out(day):
    assert day.view["handout"] is None and SavedDay(day.folder).handed_out is None
    assert day.do("handout")["handout"] == day.do("handout")["handout"]
    assert day.edit("cancel", stop="east2")["handout"] == {"version": 1, "differing": [1]}
    assert SavedDay(day.folder).handed_out.route(1).stops == ("east1", "east2")
    assert day.do("handout")["handout"] == {"version": 2, "differing": []}
    assert DayLog.read(day.folder).handout.changed_in == {1: 2, 2: 1}
    assert day.do("history/undo")["handout"] == {"version": 2, "differing": [1]}


def test_a_report_counts_once_and_leaves_the_history_alone(day):
    with pytest.raises(Conflict):
        report_stop(day.folder, "east1", "delivered")
    before = day.do("clock", time="1:30")
    known = {"known": before["revision"], "pulse": before["pulse"]}
    assert day.get(**known).json()["day"] is None
    log = report_stop(day.folder, "east1", "failed", " shut\n", route=1, seconds_ago=600)
    assert log.reports == {"east1": StopReport(pytest.approx(4 / 3), "failed", "shut")}
    assert report_stop(day.folder, "east1", "failed", "shut") == log
    assert day.get(**known).json()["day"]["revision"] == before["revision"]
    assert SavedDay(day.folder).handed_out.underway.failed == ("east1",)
    with pytest.raises(InputError, match="not on route 2"):
        report_stop(day.folder, "east1", None, route=2)
    assert report_stop(day.folder, "east1", None).reports == {}


def test_the_clock_runs_on_from_where_it_was_set(day, monkeypatch):
    day.do("clock", time="9:30")
    log, then = DayLog.read(day.folder), time.time()
    pulse = log.pulse()
    monkeypatch.setattr(time, "time", lambda: then + 900)
    assert (log.now(), log.pulse() != pulse) == (9.75, True)
