from dataclasses import replace

import pytest

from hybrid.server.opening.choices import Choices
from hybrid.server.opening.review import open_day, review
from hybrid.server.setups import SetupStore
from instances import InputError, load
from instances.addresses.geocoder import Answer, Geocoder
from instances.setup.setup_file import Setup
from tests.instances.addresses.towns import position

ADDRESSES = {
    "mill": "Bergstraße 12",
    "inn": "Hauptstraße 12",
    "farm": "Nirgendwo 3",
    "kiosk": "Kellerstraße 99",
}
ANSWERS = {"depot": "Kerkstraat 1", "service": "5", "capacity": "40", "speed": "30"}
ANSWERS |= {"cost_per_km": "1"}
HERE = dict(zip(("lat", "lon"), position("Hof", "12"), strict=True))


def orders(**changes):
    rows = (f"{id},{address},1\n" for id, address in (ADDRESSES | changes).items())
    return {"orders.csv": f"id,address,demand\n{''.join(rows)}".encode()}


def pinned(*ids, **answers):
    places = [{"id": id, "address": ADDRESSES[id]} | HERE for id in ids]
    return Choices(answers=ANSWERS | answers, places=places)


def matches(found):
    return {place["id"]: place["match"] for place in found["places"]}


def test_unsure_addresses_are_listed_in_place_of_faults_and_hold_the_day_up(config):
    uploads = orders(**{f"lost{k}": f"Nirgendwo {k}" for k in range(9)})
    found = review(uploads, pinned(), config)
    assert [(p["id"], p["row"], p["match"], p["is_depot"]) for p in found["places"][:5]] == [
        ("depot", None, "house", True),
        ("mill", 2, "house", False),
        ("inn", 3, "ambiguous", False),
        ("farm", 4, "none", False),
        ("kiosk", 5, "street", False),
    ]
    assert not found["faults"] and not found["warnings"] and not found["summary"]
    with pytest.raises(InputError, match="ambiguous"):
        open_day(uploads, pinned(), config)


def test_a_house_on_a_street_of_another_spelling_is_marked(config):
    places = review(orders(inn="Friedrich-Ebret-Allee 12"), pinned(), config)["places"]
    assert [(p["id"], p["match"]) for p in places if p["is_mistyped"]] == [("inn", "house")]


def test_another_fault_in_the_row_of_an_unknown_address_is_shown(config):
    uploads = {"orders.csv": b"id,address,demand\nmill,Hof 1,1\nfarm,Nirgendwo 3,-1\n"}
    assert [fault["id"] for fault in review(uploads, pinned(), config)["faults"]] == ["farm"]


def test_a_pin_is_kept_until_the_address_changes(config):
    id = open_day(orders(), pinned("mill", "inn", "farm"), config)
    day = load(config.folder / id / "instance.json")
    assert [store.lat == HERE["lat"] for store in day.stores] == [True, True, True, False]
    found = review(orders(), Choices(), config)
    assert found["summary"] and matches(found)["farm"] == "pinned"
    moved = review(orders(farm="Anderswo 8"), Choices(), config)
    assert not moved["summary"] and matches(moved)["farm"] == "none"


def test_a_typed_depot_is_placed_by_a_pin(config):
    choices = pinned("inn", "farm", depot="Am Lager 1")
    found = review(orders(), choices, config)
    assert matches(found)["depot"] == "none" and not found["faults"]
    choices.places.append({"id": "depot", "address": "Am Lager 1"} | HERE)
    open_day(orders(), choices, config)
    depot = load(config.folder / open_day(orders(), Choices(), config) / "instance.json").depot
    assert (depot.lat, depot.lon) == (HERE["lat"], HERE["lon"])


def test_without_a_map_the_addresses_wait_for_one_or_for_pins(config):
    config = replace(config, roads=None)
    found = review(orders(), pinned(), config)
    assert {*matches(found).values()} == {"unsought"} and not found["faults"]
    assert review(orders(), pinned(*ADDRESSES, depot="50.0, 6.0"), config)["summary"]


def test_a_geocoder_serves_without_a_map(config, monkeypatch):
    house = Answer("Bergstraße 12", 50.1, 6.1, "Bergstraße", "12", "", [])
    monkeypatch.setattr(Geocoder, "_ask", lambda _, address: [house] * ("Berg" in address))
    config = replace(config, roads=None, geocoder="http://127.0.0.1:1")
    found = review(orders(), pinned("inn", "kiosk", depot="50.0, 6.0"), config)
    assert [*matches(found).values()] == ["house", "pinned", "none", "pinned", "given"]
    assert not found["faults"]


def test_a_pin_that_is_moved_wins_over_the_later_places_of_a_setup(config):
    elsewhere = {"lat": 50.0, "lon": 6.0}
    kept = [{"id": "farm", "address": ADDRESSES["farm"]} | elsewhere, {"id": "farm"} | elsewhere]
    SetupStore(config.folder).create(Setup(places=kept))
    assert review(orders(), pinned("farm"), config)["places"][3]["lat"] == HERE["lat"]
