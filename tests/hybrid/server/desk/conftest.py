import time
from dataclasses import replace

import pytest

from hybrid.server.desk import create_day
from hybrid.server.desk.saved_day import SavedDay
from instances import Depot, Instance, Plan, Route, Store, VehicleType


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
