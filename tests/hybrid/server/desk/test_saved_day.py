import shutil
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path

import pytest

from hybrid.server import kept_files
from hybrid.server.desk import saved_day as saving
from hybrid.server.desk.edits import MoveStop
from hybrid.server.kept_files import Conflict
from hybrid.server.page_words import page_words
from instances import load, load_plan, price
from instances.messages import Option, say

SAMPLE = Path(__file__).parents[3] / "samples" / "saved-day"


def test_undo_and_redo_until_a_new_change(day):
    day.edit("move", stop="north1", route=1)
    moved = day.stops
    day.edit("cancel", stop="east2")
    assert day.do("history/undo")["redo"] == "Cancelled east2"
    assert (day.stops, day.view["stores"]) == (moved, 4)
    assert day.do("history/redo")["cancelled"] == ["east2"]
    day.do("history/undo")
    assert day.edit("lock", route=2, locked=True)["redo"] is None
    assert day.post("history/redo").status_code == 422


def test_a_window_that_is_behind_changes_nothing(day):
    seen = day.view["revision"]
    after = day.edit("cancel", stop="east1")
    for path, body in [("edits", {"kind": "cancel", "stop": "east2"}), ("history/undo", None)]:
        answer = day.post(path, body, revision=seen)
        assert answer.status_code == 409 and "another window" in answer.text
    assert day.view == after


def test_the_oldest_steps_are_forgotten_with_their_files(day, monkeypatch):
    monkeypatch.setattr(saving, "MOST_STEPS", 3)
    saved = saving.SavedDay(day.folder)
    for stop in saved.state.instance.node_of:
        with saved.changing() as state:
            saved.record(MoveStop(stop=stop).apply(state))
    assert len(list((day.folder / "history").glob("step-*"))) == 3


def test_warnings_about_the_files_last(save_day, cross):
    day = save_day(replace(cross, warnings=("a column was not read",)), "east1 east2")
    assert day.edit("cancel", stop="north1")["warnings"] == ["a column was not read"]


def test_days_are_listed_and_deleted(server, day):
    def listed():
        return {each["id"]: each for each in server.client.get("/api/days").json()}

    assert (listed()[day.id]["name"], listed()[day.id]["cost"]) == ("Monday", "100.00")
    assert server.client.delete(day.path).status_code == 204
    assert day.id not in listed() and not day.folder.exists()
    assert day.get().status_code == server.client.get("/api/days/history").status_code == 404


def test_a_day_gets_another_name_and_date_which_undo_leaves_alone(server, day):
    assert day.view["date"] == day.id[:10]
    day.edit("move", stop="north1", route=1)
    day.do("title", name=" Extra tour ", date="2031-02-03")
    view = day.do("history/undo")
    (entry,) = (each for each in server.client.get("/api/days").json() if each["id"] == day.id)
    for each in view, entry:
        assert (each["name"], each["date"], each["cost"]) == ("Extra tour", "2031-02-03", "100.00")
    assert day.get("/plan.json").json()["instance"] == "Extra tour"
    assert load(day.folder / "instance.json").name == "Extra tour"
    for name, date in (" ", "2031-02-03"), ("a", "2031-02-30"):
        assert day.post("title", {"name": name, "date": date}).status_code == 422


def test_a_damaged_day_says_so_and_can_be_deleted(server, day):
    for file in (day.folder / "history").glob("step-*"):
        file.write_text("{")
    assert "cannot be read" in day.get().json()["faults"][0]
    assert server.client.delete(day.path).status_code == 204


@pytest.mark.parametrize(
    ("text", "fault"),
    [("{", "cannot be read"), ("[1]", "cannot be read"), ('{"format": 99}', "upgrade hvrp")],
)
def test_a_day_that_cannot_be_read_is_still_listed(server, day, text, fault):
    (day.folder / "day.json").write_text(text)
    (entry,) = (each for each in server.client.get("/api/days").json() if each["id"] == day.id)
    assert entry["status"]["label"] == "Cannot be read"
    assert fault in day.get().json()["faults"][0]
    assert server.client.delete(day.path).status_code == 204


def test_a_day_that_release_2_saved_opens_with_its_history(day):
    shutil.rmtree(day.folder)
    shutil.copytree(SAMPLE, day.folder)
    view = day.view
    assert (view["name"], view["cost"]) == ("Monday", "50.00")
    assert f'"created": "{view["date"]}T' in (SAMPLE / "day.json").read_text()
    assert [(r["number"], r["stops"], r["locked"]) for r in view["routes"]] == [
        (1, ["east2", "east1"], True)
    ]
    assert [order["id"] for order in view["unplanned"]] == ["north1", "late"]
    assert (view["cancelled"], view["fleet"][0]["count"]) == (["north2"], 2)
    assert view["warnings"] == ["a column was not read"]
    today = load(SAMPLE / "instance.json")
    assert today == load(day.folder / "instance.json")
    assert price(today, load_plan(SAMPLE / "plan.json", today)).cost == 50

    assert day.do("history/redo")["changes"]["lines"] == [
        "Route 2: no longer driven; gives north1 to route 3; drops north2 (cancelled)",
        "Route 3 (van): new; adds late; takes north1 from route 2",
    ]
    history = []
    while (view := day.view)["undo"]:
        history.append((view["undo"], view["status"]["label"], view["cost"], view["bound"]))
        day.do("history/undo")
    assert history == [
        ("Planned again", "Valid", "90.00", None),
        (
            "Took out the vehicle of route 2, which leaves 2 of type van",
            "Incomplete",
            "50.00",
            None,
        ),
        ("Cancelled north2", "Incomplete", "80.00", None),
        ("Added late", "Incomplete", "100.00", None),
        ("Locked route 1", "Optimal", "100.00", "100.00"),
        ("Planned the day", "Optimal", "100.00", "100.00"),
    ]
    assert (view["has_plan"], view["stores"]) == (False, 4)

    for label, status, cost, bound in reversed(history):
        view = day.do("history/redo")
        assert (view["undo"], view["status"]["label"]) == (label, status)
        assert (view["cost"], view["bound"]) == (cost, bound)
    assert view["redo"] is None
    assert day.edit("restore", stop="north2")["stores"] == 5


def test_warnings_name_the_pages_controls_and_no_flag(save_day, cross):
    warning = say("'Slot' is ignored; use {}", Option("--columns window=Slot", "window"))
    day = save_day(page_words.of_instance(replace(cross, warnings=(warning,))))
    control = "“Window, from and to” in the column's menu"
    assert day.view["warnings"] == [f"'Slot' is ignored; use {control}"]


def test_a_warning_that_release_2_saved_as_text_names_the_pages_control(save_day, cross):
    slip = "a typical service takes 15 h, which looks like minutes; times are in hours, unless"
    instance = replace(
        cross,
        stores=tuple(replace(store, service=15) for store in cross.stores),
        warnings=(f"{slip} a table has --time-unit min or s",),
    )
    day = save_day(instance)
    saving.cached_day.cache_clear()
    assert day.view["warnings"] == [f"{slip} a table has “Times in” set to Minutes or Seconds"]


@pytest.mark.thorough
def test_two_servers_on_one_folder_lose_no_edit_that_they_acknowledge(
    start_server, save_day, cross
):
    day = save_day(cross, "east1 east2", "north1 north2", on=start_server())
    twin = type(day)(start_server(), day.id)
    assert twin.view == day.view
    with ThreadPoolExecutor(2) as threads:
        for count in range(10, 30):
            day.edit("fleet", counts={"van": count})
            revision = day.do("history/undo")["revision"]
            edit = {"kind": "fleet", "counts": {"van": 100 + count}}
            rival = (
                ("history/redo", None)
                if count % 2
                else ("edits", edit | {"counts": {"van": count}})
            )
            ours = threads.submit(day.post, "edits", edit, revision)
            theirs = threads.submit(twin.post, *rival, revision)
            statuses = ours.result().status_code, theirs.result().status_code
            assert sorted(statuses) == [200, 409]
            kept = count + 100 * (statuses[0] == 200)
            assert day.view["fleet"][0]["count"] == twin.view["fleet"][0]["count"] == kept
            assert load(day.folder / "instance.json").vehicle_types[0].count == kept


def test_a_change_waits_for_the_lock_of_another_process_but_a_reader_does_not(day, monkeypatch):
    monkeypatch.setattr(kept_files, "_LOCK_SECONDS", 0.05)
    saved = saving.SavedDay(day.folder)
    with ThreadPoolExecutor(1) as thread:
        with saved.changing() as state:
            revision = day.view["revision"]
            with pytest.raises(Conflict, match="being changed"):
                saving.SavedDay(day.folder).delete()
            rival = thread.submit(day.post, "edits", {"kind": "cancel", "stop": "east2"}, revision)
            assert not wait([rival], 0.2).done
            saved.record(MoveStop(stop="east1").apply(state))
        assert rival.result().status_code == 409
    assert (day.view["undo"], day.view["cancelled"]) == ("Took east1 off its route", [])


def test_a_reader_whose_step_is_discarded_under_it_reads_the_next(day, monkeypatch):
    reader, writer = saving.SavedDay(day.folder), saving.SavedDay(day.folder)

    def overtaken(index):
        monkeypatch.undo()
        with writer.changing() as state:
            writer.record(MoveStop(stop="east1").apply(state), amend=True)
        return reader._state_at(index)

    monkeypatch.setattr(reader, "_state_at", overtaken)
    assert reader.state.step.label == "Took east1 off its route"
