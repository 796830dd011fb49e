"""A setup learns its usual drivers from what is handed out, and the next day can keep them."""

from dataclasses import replace

import pytest

from hybrid.server.desk.driver_memory import link_setup
from hybrid.server.setups import SetupStore, editing
from instances import Depot, Route, Store
from instances.setup.setup_file import Setup

CROSSED = Route("AC 2", ("east1", "north1")), Route("AC 3", ("east2", "north2"))


@pytest.fixture
def mornings(save_day, cross):
    """A day with a plan, a later one without, and the id of their setup."""
    van = replace(cross.vehicle_types[0], count=1)
    drivers = enumerate(["Anna", "Ben", "Cem"], start=1)
    fleet = tuple(replace(van, name=f"AC {k}", info={"Driver": name}) for k, name in drivers)
    instance = replace(cross, vehicle_types=fleet)
    days = save_day(instance, *CROSSED), save_day(instance)
    store = SetupStore(days[0].server.folder)
    setup = store.create(Setup("Weekdays")).id
    for day in days:
        link_setup(day.folder, setup)
    yield *days, setup
    store.delete(setup)


def test_only_a_plan_that_is_handed_out_teaches(mornings):
    monday, tuesday, _ = mornings
    assert tuesday.get("/usual-drivers").json() is None
    monday.do("handout")
    monday.edit("move", stop="east1", route=2)
    assert tuesday.get("/usual-drivers").json()["shops"] == 4
    view = tuesday.solve(usual_drivers=True, move_cost=50, time_limit=5)
    served = {route["vehicle"]: sorted(route["stops"]) for route in view["routes"]}
    assert served == {route.vehicle_type: list(route.stops) for route in CROSSED}
    assert "4 of 4 stores keep theirs" in view["usual_drivers"]


def test_an_edit_of_the_setup_keeps_what_is_learnt_meanwhile(mornings):
    monday, _, id = mornings
    store = SetupStore(folder := monday.server.folder)
    typed = Setup(drivers=[{"id": "east1", "driver": "Cem"}])
    before = store.change(id, lambda _: typed).setup.to_dict()
    monday.do("handout")
    editing.save(folder, id, before, before | {"drivers": [{"id": "east1", "driver": "Anna"}]})
    first, *others = store.get(id).setup.drivers
    assert (first["driver"], [*first["served"].values()], len(others)) == ("Anna", ["Ben"], 3)


def test_a_late_orders_position_is_kept_if_it_has_an_address(mornings, save_day, cross):
    monday, _, id = mornings
    stores, depot = (Store("mill", 1, lat=50.0, lon=6.0),), Depot(lat=50.1, lon=6.0)
    day = save_day(replace(cross, stores=stores, depot=depot))
    link_setup(day.folder, id)
    order = {"demand": "1", "lat": "50.2", "lon": "6.1"}
    day.do("orders", values=order | {"id": "urgent"})
    day.do("orders", values=order | {"id": "inn", "info.address": "Hof 1"})
    places = SetupStore(monday.server.folder).get(id).setup.places
    assert places == ({"id": "inn", "address": "Hof 1", "lat": 50.2, "lon": 6.1},)


def test_a_deleted_setup_keeps_no_plan_from_its_drivers(mornings):
    monday, _, id = mornings
    (store := SetupStore(monday.server.folder)).delete(id)
    assert monday.do("handout")["handout"]["version"] == 1 and id not in store.ids()


@pytest.mark.thorough
def test_the_plan_dialog_offers_the_usual_drivers(browser, mornings):
    monday, tuesday, _ = mornings
    monday.do("handout")
    page = browser.new_page()
    page.set_default_timeout(60_000)
    page.goto(f"{tuesday.server.url}/#/days/{tuesday.id}")
    page.locator("#plan").click()
    page.get_by_label("A move must save").fill("50")
    page.locator("dialog").get_by_role("button", name="Plan").click()
    assert "That costs 22.43 more" in page.locator("#usual-drivers").inner_text()
    page.close()
