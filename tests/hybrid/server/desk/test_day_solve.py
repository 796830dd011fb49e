import json
from concurrent.futures import Future
from dataclasses import replace
from types import SimpleNamespace

import pytest

from hybrid import Result
from hybrid.processes.process_parent import WorkLost
from hybrid.server.desk import day_solve, day_tasks
from hybrid.server.desk.saved_day import SavedDay
from instances import generate, load


def claims(view):
    return view["status"]["label"], view["bound"], view["gap"]


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("edits", {"kind": "move", "stop": "east1", "vehicle": "van"}),
        ("edits", {"kind": "cancel", "stop": "east2"}),
        ("edits", {"kind": "fleet", "counts": {"van": 9}}),
        ("orders", {"values": {"id": "late", "demand": "1", "x": "1", "y": "1"}}),
    ],
)
def test_a_proof_holds_only_for_its_own_plan_and_orders(save_day, cross, path, body):
    day = save_day(cross)
    proved = claims(day.solve())
    assert proved == ("Optimal", "100.00", "0.00%")
    assert claims(day.edit("lock", route=1, locked=True)) == proved
    day.do("history/undo")
    assert claims(day.do(path, **body)) in [("Edited", None, None), ("Incomplete", None, None)]
    assert "optimal" not in (day.folder / "plan.json").read_text()
    assert claims(day.do("history/undo")) == proved
    saved = Result.load(day.folder / "plan.json", load(day.folder / "instance.json"))
    assert (saved.status, saved.cost) == ("optimal", 100)


@pytest.mark.thorough
def test_planning_again_keeps_locks_and_tells_each_driver(save_day, cross):
    day = save_day(cross, "east1", "east2", "north1 north2")
    day.edit("lock", route=1, locked=True)
    day.edit("take_out", route=2)
    day.edit("cancel", stop="north2")
    view = day.solve(move_cost=5)
    assert {k: set(stops) for k, stops in day.stops.items()} == {
        1: {"east1"},
        3: {"north1", "east2"},
    }
    assert view["changes"]["lines"] == [
        "Route 2 (van): no longer driven; gives east2 to route 3",
        "Route 3 (van): takes east2 from route 2; drops north2 (cancelled)",
    ]
    assert view["status"]["label"] == "Valid"  # without the lock, one van would do
    assert day.do("history/undo")["undo"] == "Cancelled north2"


def test_a_failed_solve_gives_its_reasons_and_keeps_the_plan(day):
    day.do("orders", values={"id": "huge", "demand": "9", "x": "1", "y": "1"})
    before = day.stops
    assert "'huge'" in day.solve()["trouble"][0]
    assert day.stops == before
    view = day.solve(allow_unserved=True, time_limit=5)
    assert (view["status"]["label"], view["trouble"]) == ("Some left out", [])
    view = day.edit("move", stop="east1", vehicle="van")
    assert view["is_valid"] and "'huge'" in view["unplanned"][0]["reason"]


def test_locks_that_cannot_hold_are_named_in_the_pages_words(save_day, cross):
    day = save_day(
        replace(cross, vehicle_types=(replace(cross.vehicle_types[0], capacity=1),)),
        "east1 east2",
        "north1 north2",
    )
    for count in 1, 2:
        day.edit("lock", route=count, locked=True)
        starts = [line.partition(" cannot stay")[0] for line in day.solve()["trouble"]]
        assert starts == ["route 1", "route 2"][:count]


@pytest.mark.thorough
def test_a_running_solve_outlives_its_worker_and_its_server(start_server, save_day):
    def running(answer):
        return answer["day"]["has_plan"]

    server = start_server("--max-threads", "1")
    day = save_day(replace(generate(150, seed=1, style="T"), name="Big"), on=server)
    day.do("solve")
    day.wait(running)
    assert day.post("history/undo").status_code == 409
    for worker in server.children():
        worker.kill()
    view = day.wait()
    assert "ended early" in view["trouble"][0] and view["served"] == 150

    day.do("history/undo")
    day.do("solve")
    seen, workers = day.wait(running), server.children()
    server.process.kill()
    server.process.wait()
    for worker in workers:
        worker.wait(30)
    day.server = start_server()
    view = day.view
    assert "server stopped" in view["trouble"][0]
    assert view["is_valid"] and float(view["cost"]) <= float(seen["cost"])
    assert not day.do("history/undo")["has_plan"]


def test_a_solve_is_seen_by_other_servers_and_tells_why_its_plan_cannot_be_saved(save_day):
    def on_another_server():
        return json.loads(day_tasks.show(day.folder, False, None))

    day = save_day(generate(150, seed=1))
    day.do("solve", time_limit=300)
    view = on_another_server()
    assert not view["trouble"] and "another server" in view["warnings"][-1]

    with SavedDay(day.folder).changing():
        (blocker := day.folder / "instance.json").unlink()
        blocker.mkdir()
        (day.folder / "exported").unlink()
    day.server.client.delete(f"{day.path}/solve")
    (trouble,) = day.wait()["trouble"]
    assert "not saved" in trouble and "cannot be written" in trouble
    assert "server stopped" in on_another_server()["trouble"][0]
    blocker.rmdir()
    assert day.edit("cancel", stop=generate(150, seed=1).stores[0].id)["trouble"] == []


@pytest.mark.parametrize("has_saved", [False, True])
def test_a_helper_that_dies_while_saving_loses_no_plan_and_adds_no_step(day, has_saved):
    def submit(task, *args):
        answer = Future()
        if deaths:
            if has_saved:
                task(day.folder, *args)
            answer.set_exception(deaths.pop())
        else:
            answer.set_result(task(day.folder, *args))
        return answer

    before, state = SavedDay(day.folder).read()
    deaths, solve = [WorkLost("killed")], day_solve.DaySolve(day.folder, submit, None)
    *_, solve._saved = day_solve._begin(day.folder, before.revision, day_solve.PlanningRequest())
    for stage, message in ("running", ""), ("done", "it ended early"):
        job = SimpleNamespace(state=stage, bare_result=state.findings, faults=(), message=message)
        solve._on_change(job)
        assert solve.unsaved is None
    after, _ = SavedDay(day.folder).read()
    assert after.steps[:-1] == before.steps and after.steps[-1]["label"] == "Planned again"
    assert (after.solving, after.trouble) == (False, ["it ended early"])
