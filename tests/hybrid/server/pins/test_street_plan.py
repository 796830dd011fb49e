import json
from dataclasses import replace

from hybrid.server.pins.street_plan import middle, street_plan
from tests.instances.roads.maps import at


def plan(config, *corners):
    return json.loads(street_plan(config, corners))


def test_a_near_view_has_named_streets_and_house_numbers(config):
    near = plan(config, at(-50, 150), at(350, 450))
    assert {name for name, *_ in near["names"]} == {"Hauptstraße", "Bergstraße"}
    assert [number for number, _ in near["houses"]].count("14a") == 2
    assert near["streets"]["minor"] and "OpenStreetMap" in near["credit"]


def test_a_wide_view_has_only_towns(config):
    wide = plan(config, (-90, -180), (90, 180))
    assert [name for name, _ in wide["towns"]] == ["Südviertel"]
    assert not (wide["streets"] or wide["names"] or wide["houses"])


def test_off_the_map_there_is_nothing_and_its_middle_leads_back(config):
    assert not any(plan(config, (10, 10), (10.001, 10.001))["streets"].values())
    lat, lon = middle(config)
    assert plan(config, (lat - 0.01, lon - 0.01), (lat + 0.01, lon + 0.01))["names"]
    assert plan(replace(config, roads=None), (10, 10), (11, 11)) is None
