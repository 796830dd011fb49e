import json
import re
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest
from pydantic import TypeAdapter

from hybrid.server.desk import create_day, day_log, day_tasks, dispatching
from hybrid.server.desk.day_index import DayIndex
from hybrid.server.desk.edits import Edit
from hybrid.server.desk.saved_day import SavedDay, cached_day
from instances import Depot, Instance, Plan, Route, Store, VehicleType

PHONE, DESK = 375, 1280
REFUSAL = re.compile("status of (409|422)")  # Chromium logs those that a test asks for


@pytest.fixture
def cross():
    """Two stores on each of two roads. A van to each road costs 2 x (10 + 40) = 100."""
    places = {"east1": (10, 0), "east2": (20, 0), "north1": (0, 10), "north2": (0, 20)}
    stores = tuple(Store(id, 1, x=x, y=y) for id, (x, y) in places.items())
    van = VehicleType("van", 3, 10, hire_cost=10, cost_per_km=1, count=3)
    return Instance(stores, (van,), Depot("dc", x=0, y=0), name="Monday")


class DayClient:
    """A day on a server, as the page talks to it."""

    def __init__(self, server, id):
        self.server, self.id = server, id
        self.path, self.folder = f"/api/days/{id}", server.folder / id

    def get(self, path="", **params):
        return self.server.client.get(self.path + path, params=params)

    @property
    def view(self):
        return self.get().raise_for_status().json()["day"]

    @property
    def stops(self):
        return {route["number"]: route["stops"] for route in self.view["routes"]}

    def post(self, path, body=None, revision=None):
        params = {"revision": revision or self.view["revision"]}
        return self.server.client.post(f"{self.path}/{path}", json=body, params=params)

    def do(self, path, **body):
        answer = self.post(path, body)
        assert answer.is_success, answer.text
        return answer.json()["day"]

    def edit(self, kind, **body):
        return self.do("edits", kind=kind, **body)

    def quote(self, stop, **place):
        return self.post("quotes", {"stop": stop, **place}).raise_for_status().json()

    def wait(self, until=lambda answer: answer["solve"] is None):
        for _ in range(6000):
            if until(answer := self.get().json()):
                return answer["day"]
            time.sleep(0.05)
        raise TimeoutError(answer["solve"])

    def solve(self, **request):
        self.do("solve", **request)
        return self.wait()


@pytest.fixture
def save_day(request):
    """A day with these routes, each a `Route` or the stops of a van."""

    def save(instance, *routes, on=None):
        server = on or request.getfixturevalue("server")
        saved = DayClient(server, create_day(server.folder, instance))
        if routes:
            day = SavedDay(saved.folder)
            given = (r if isinstance(r, Route) else Route("van", tuple(r.split())) for r in routes)
            plan = Plan(tuple(replace(r, number=k) for k, r in enumerate(given, start=1)))
            with day.changing() as state:
                day.record(state.after(state.step.changed("Planned", plan=plan)))
        return saved

    return save


@pytest.fixture
def day(save_day, cross):
    return save_day(cross, "east1 east2", "north1 north2")


class LocalDay:
    """A day whose tasks run in this process. Each change returns the page's view."""

    def __init__(self, folder):
        self.folder = folder

    @property
    def state(self):
        return cached_day(self.folder).state

    @property
    def view(self):
        return json.loads(day_tasks.show(self.folder, False, None))

    @property
    def stops(self):
        return {route.number: " ".join(route.stops) for route in self.state.step.routes}

    def run(self, task, *args):
        return json.loads(task(self.folder, DayIndex.read(self.folder).revision, *args))

    def edit(self, kind, **body):
        return self.run(day_tasks.edit, TypeAdapter(Edit).validate_python({"kind": kind, **body}))

    def clock(self, time, hand_out=False):
        setting = dispatching.ClockSetting(time=time, hand_out=hand_out)
        return self.run(dispatching.set_clock, setting)

    def hand_out(self):
        return self.run(dispatching.hand_out)

    def travel(self, by):
        return self.run(day_tasks.travel, by)

    def add(self, like, **values):
        return self.run(day_tasks.add_order, values, like, None, None)

    def report(self, stop, outcome, **more):
        entry = dispatching.ProgressEntry(stop=stop, outcome=outcome, **more)
        dispatching.enter_progress(self.folder, entry)
        return self.view


@pytest.fixture
def local_day(save_day, tmp_path, monkeypatch):
    """As `save_day`, with no server, and a clock that moves only when it is set."""
    stopped = SimpleNamespace(time=lambda: 1.8e9)
    for module in (day_log, dispatching):
        monkeypatch.setattr(module, "time", stopped)
    return lambda *day: LocalDay(save_day(*day, on=SimpleNamespace(folder=tmp_path)).folder)


@pytest.fixture
def town():
    """Three stores on each of two roads, an hour apart. Vans leave from 6:00, twice at most."""
    places = {f"e{k}": (10 * k, 0) for k in (1, 2, 3)} | {f"n{k}": (0, 10 * k) for k in (1, 2, 3)}
    stores = [Store(id, 1, x=x, y=y, service=0.25) for id, (x, y) in places.items()]
    info = {"Name": "Corner shop", "Phone": "0241 123456"}
    stores[2] = replace(stores[2], due=10, latest=11, info=info)
    van = VehicleType("van", 4, 10, hire_cost=10, cost_per_km=1, count=3, max_trips=2)
    depot = Depot("dc", x=0, y=0, opens=6)
    return Instance(tuple(stores), (van,), depot, name="Monday", clock_times=True)


@pytest.fixture
def visit(browser, server, start_server):
    """An error, or a request to another origin, fails the test.

    It takes `start_server` so that its pages, which poll, are closed before such a server stops.
    """
    faults, contexts = [], []

    def open_page(day=None, width=DESK, excused=REFUSAL):
        url = (day.server if day else server).url + "/"
        size = {"viewport": {"width": width, "height": 800}, "has_touch": width == PHONE}
        contexts.append(context := browser.new_context(**size))
        context.set_default_timeout(60_000)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("console", lambda said: excused.search(said.text) or faults.append(said.text))
        context.on("request", lambda r: r.url.startswith(url) or faults.append(r.url))
        page = context.new_page()
        page.goto(f"{url}#/days/{day.id}" if day else url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
