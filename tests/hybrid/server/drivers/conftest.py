import json
import time
from dataclasses import replace
from itertools import count

import pytest
from pydantic import TypeAdapter

from hybrid.server.desk import create_day, day_tasks, dispatching
from hybrid.server.desk.day_log import DayLog
from hybrid.server.desk.dispatching import ClockSetting
from hybrid.server.desk.edits import Edit
from hybrid.server.desk.saved_day import SavedDay
from hybrid.server.drivers.link_tasks import list_links
from hybrid.server.drivers.phone_address import PhoneAddress
from hybrid.server.drivers.phone_tasks import PhoneMessage, exchange
from instances import Depot, Instance, Plan, Route, Store, VehicleType


class Dispatcher:
    """A day with two vans of one type and a lorry. Each leg along a road takes an hour."""

    def __init__(self, days):
        places = {"east1": (10, 0), "east2": (20, 0), "east3": (30, 0), "north1": (0, 10)}
        info = {"east1": {"Phone": "0241 555 0101", "Note": "<b>back door</b>"}}
        info["north1"] = {"Address": "Mill Lane 1"}
        stores = tuple(
            Store(id, 1, x=x, y=y, info=info.get(id, {})) for id, (x, y) in places.items()
        )
        van = VehicleType("van", 4, 10, hire_cost=777.77, cost_per_km=1, count=2)
        lorry = replace(van, name="AC-7", count=1, info={"Driver": "Ada"})
        instance = Instance(stores, (van, lorry), Depot("dc", x=0, y=0), clock_times=True)
        self.id = create_day(days, replace(instance, departure_step=0.25))
        self.folder = days / self.id
        self.plan(("AC-7", "east1 east2 east3", 6), ("van", "north1", 9))

    @property
    def revision(self):
        return SavedDay(self.folder).read()[0].revision

    @property
    def log(self):
        return DayLog.read(self.folder)

    @property
    def state(self):
        return SavedDay(self.folder).state

    def plan(self, *routes):
        """Each route is a type, its stops and its departure."""
        made = (
            Route(kind, tuple(stops.split()), (departs,), number=number)
            for number, (kind, stops, departs) in enumerate(routes, start=1)
        )
        with (day := SavedDay(self.folder)).changing() as state:
            day.record(state.after(state.step.changed("Planned", plan=Plan(tuple(made)))))

    def break_down(self, number):
        with (day := SavedDay(self.folder)).changing() as state:
            day.record(state.after(state.step.changed("", breakdowns={number: self.log.now()})))

    def edit(self, **edit):
        day_tasks.edit(self.folder, self.revision, TypeAdapter(Edit).validate_python(edit))

    def hand_out(self):
        dispatching.hand_out(self.folder, self.revision)

    def set_clock(self, time):
        dispatching.set_clock(self.folder, self.revision, ClockSetting(time=time))

    def links(self, renewed=None):
        listed = list_links(self.folder, PhoneAddress("http://phones.test", "stated"), renewed)
        return {link["route"]: link for link in json.loads(listed)["links"]}

    def phone(self, number):
        return Phone(self.folder, self.links()[number]["url"].rpartition(".")[2])


class Phone:
    def __init__(self, folder, secret):
        self.folder, self.secret, self._ids = folder, secret, count()

    def tap(self, stop, outcome="delivered", minutes_ago=0, version=1, reason=""):
        told = {"stop": stop, "outcome": outcome, "reason": reason, "version": version}
        return {"id": str(next(self._ids)), "seconds_ago": 60 * minutes_ago, **told}

    def send(self, *taps, seen=0):
        message = PhoneMessage(taps=taps, seen=seen)
        return json.loads(exchange(self.folder, self.secret, message, time.time()))

    def refusals(self, *taps):
        return list(self.send(*taps)["settled"].values())

    @property
    def view(self):
        return self.send()["view"]

    @property
    def stops(self):
        return [stop["id"] for stop in self.view["stops"]]


@pytest.fixture
def dispatcher(tmp_path):
    return Dispatcher(tmp_path / "days")
