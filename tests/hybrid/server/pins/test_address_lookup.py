from dataclasses import replace

import pytest

from hybrid.server.pins.address_lookup import find
from hybrid.server.setups import SetupStore
from instances.setup.setup_file import Setup
from tests.instances.addresses.towns import position

PLACES = [
    {"id": "farm", "address": "Nirgendwo 3", "lat": 50.5, "lon": 6.5},
    {"id": "mill", "address": "Bergstraße 12", "lat": 50.6, "lon": 6.5},
]


@pytest.mark.parametrize(
    ("address", "customer", "match", "lat", "offered"),
    [
        ("nirgendwo  3", "farm, second order", "house", 50.5, False),
        ("Bergstraße 12", "mill", "house", 50.6, False),
        ("Bergstraße 12", None, "house", position("Bergstraße", "12")[0], False),
        ("Hof 1", "farm", "house", position("Hof", "1")[0], False),
        ("Anderswo 8", "farm", "none", None, True),
        ("", "Farm", "none", None, True),
        ("Hauptstraße 12", "new", "ambiguous", None, False),
    ],
)
def test_a_setup_places_its_addresses_and_only_offers_a_name(
    config, address, customer, match, lat, offered
):
    SetupStore(config.folder).create(Setup(places=PLACES))
    found = find(config, address, customer)
    assert (found["match"], found["lat"]) == (match, pytest.approx(lat, abs=1e-5))
    assert any(each["lat"] == 50.5 for each in found["candidates"]) == offered


@pytest.mark.parametrize("roads", [None, "http://127.0.0.1:1"])
def test_without_an_extract_it_says_what_to_do(config, roads):
    assert "drop one" in find(replace(config, roads=roads), "Hof 1")["doubt"]
