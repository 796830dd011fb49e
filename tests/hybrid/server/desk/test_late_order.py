from dataclasses import replace

import numpy as np
import pytest

from hybrid.server.desk import late_order
from hybrid.server.desk.places_view import places_view
from instances import Depot, InputError, Product, Profile, Store, load
from tests.instances.roads import maps

NEW = {"id": "late", "demand": "1", "x": "30", "y": "0"}


def test_an_order_is_read_as_in_a_file_and_waits_for_a_route(day):
    values = NEW | {"ready": "8:30", "due": " ", "service": "6 min", "info.note": "Ring twice"}
    view = day.do("orders", values=values)
    assert [order["id"] for order in view["unplanned"]] == ["late"]
    store = load(day.folder / "instance.json").stores[-1]
    assert store == Store("late", 1, ready=8.5, service=0.1, x=30, y=0)
    assert store.info == {"note": "Ring twice"}
    day.do("history/undo")
    assert len(load(day.folder / "instance.json").stores) == 4


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"id": "east1"}, "'east1' is taken"),
        ({"id": ""}, "^“Name” is missing"),
        ({"demand": "due"}, "^“Demand” is 'due'"),
        ({"x": "", "y": ""}, r"“x \(km\)” is missing"),
        ({"ready": "9", "latest": "8"}, "^“Window opens” .* is after “Window closes”"),
        ({"colour": "red"}, "no field 'colour'"),
        ({"ready.a": "1"}, "no field 'ready.a'"),
    ],
)
def test_a_bad_order_is_refused(cross, change, fault):
    with pytest.raises(InputError, match=fault):
        late_order.with_order(cross, NEW | change, None, False, None)


@pytest.mark.parametrize("text", ["8.30", "8,30", "830"])
def test_a_time_of_day_needs_its_colon(cross, text):
    with pytest.raises(InputError, match=f"“Window closes” is '{text}'; write it with a colon"):
        late_order.with_order(
            replace(cross, clock_times=True), NEW | {"latest": text}, None, False, None
        )


def test_an_order_gets_the_warnings_that_it_would_get_in_a_file(cross):
    places = {"stores": (Store("a", 1, lat=50, lon=6),), "depot": Depot(lat=50.1, lon=6)}
    town, values = replace(cross, **places), {"id": "late", "demand": "1"}
    near, swapped = (
        late_order.with_order(town, values | {"lat": lat, "lon": lon}, None, False, None)
        for lat, lon in [("50.2", "6"), ("6", "50.2")]
    )
    assert near.warnings == ()
    assert "store 'late' look swapped" in swapped.warnings[0]


def test_the_card_of_an_order_tells_its_products_from_its_sizes(cross):
    store = Store("a", {"milk": 2}, x=1, y=1, sizes={"m3": 0.5})
    van = replace(cross.vehicle_types[0], limits={"m3": 5})
    mixed = replace(cross, stores=(store,), products=(Product(name="milk"),), vehicle_types=(van,))
    facts = dict(places_view(mixed)["places"][1]["facts"])
    assert facts == {"Demand": "2", "Of which": "2 milk", "Takes up": "0.5 m3"}


def test_with_a_matrix_only_a_known_place_can_be_used():
    paper = load("original")
    assert "come from a table" in late_order.order_form(paper, False, None)["why_not"]
    with pytest.raises(InputError, match="come from a table"):
        late_order.with_order(paper, NEW, None, False, None)
    longer = late_order.with_order(paper, {"id": "late", "demand": "1"}, "5", False, None)
    new, twin = longer.node_of["late"], longer.node_of["5"]
    assert (longer.km[new] == longer.km[twin]).all()
    assert (longer.km[:, new] == longer.km[:, twin]).all()
    assert longer.subset(paper.node_of) == paper


def test_on_roads_only_the_new_legs_are_measured(cross, monkeypatch):
    def with_roads(instance, source):
        return replace(instance, distances=9 - 9 * np.eye(3), durations=1 - np.eye(3))

    monkeypatch.setattr(late_order, "with_roads", with_roads)
    places = {"stores": (Store("a", 1, lat=50, lon=6),), "depot": Depot(lat=50.1, lon=6)}
    town = replace(cross, **places, distances=[[0, 2], [3, 0]], durations=[[0, 1], [1, 0]])
    values = {"id": "late", "demand": "1", "lat": "50.2", "lon": "6"}
    longer = late_order.with_order(town, values, None, True, "town.osm.pbf")
    assert longer.km.tolist() == [[0, 2, 9], [3, 0, 9], [9, 9, 0]]
    with pytest.raises(InputError, match="has no map"):
        late_order.with_order(town, values, None, True, None)


def test_a_new_place_gets_its_legs_for_every_type(tmp_path, monkeypatch):
    pytest.importorskip("osmium")
    monkeypatch.setenv("HVRP_ROADS_CACHE", str(tmp_path))
    source = str(maps.bypassed(maxheight="3.2").save(tmp_path / "town.osm"))
    day = replace(maps.places(maps.WEST, (0, -300)), vehicle_types=maps.FLEET)
    day = late_order.with_roads(day, source)
    assert not day.profiles
    for name, point, km in ("east", maps.EAST, [1, 1.6]), ("low", maps.MIDDLE, [0.5, np.inf]):
        lat, lon = map(str, maps.at(*point))
        values = {"id": name, "demand": "1", "lat": lat, "lon": lon}
        day = late_order.with_order(day, values, None, True, source)
        assert [day.km_of(each)[0, -1].round(2) for each in day.vehicle_types] == km
    assert "'lorry' may not drive to store 'low'" in day.warnings[0]
    assert day == late_order.with_roads(day, source)


def test_the_form_asks_for_each_product_and_limit(cross):
    van = replace(cross.vehicle_types[0], limits={"m3": 5, "fish": 1})
    products = (Product(name="milk"), Product(name="fish"))
    mixed = replace(cross, stores=(), products=products, vehicle_types=(van,))
    names = [field["name"] for field in late_order.order_form(mixed, False, None)["amounts"]]
    assert names == ["demand.milk", "demand.fish", "sizes.m3"]
    values = NEW | {"demand": "", "demand.fish": "1", "sizes.m3": "0.5"}
    store = late_order.with_order(mixed, values, None, False, None).stores[0]
    assert (store.demand, store.sizes) == ({"fish": 1}, {"m3": 0.5})


def test_a_day_of_format_3_takes_orders_quotes_and_edits(save_day, cross):
    van = replace(cross.vehicle_types[0], features=("chilled",), profile="wide", co2_per_km=0.5)
    fleet, wide = (van, replace(van, name="dry", features=())), Profile("wide", 2 * cross.km)
    cold = replace(cross, vehicle_types=fleet, profiles=[wide], carbon_price=1)
    day = save_day(cold, "east1 east2", "north1 north2")
    assert (day.view["co2"], day.view["routes"][0]["co2"]) == ("80.0 kg", "40.0 kg")
    assert day.post("orders", {"values": NEW}).status_code == 422
    values = {"id": "late", "demand": "1", "needs": "chilled", "position": "Last"}
    day.do("orders", values=values, like="east1")
    assert "chilled" in day.quote("late", vehicle="dry")["broken"][0]
    assert "last on its trip" in day.quote("late", route=1, position=0)["broken"][0]
    assert day.quote("late", vehicle="van")["change"] == 10 + 40 * (1 + 0.5)
    day.edit("move", stop="late", route=1)
    day.edit("cancel", stop="north2")
    assert day.stops == {1: ["east1", "east2", "late"], 2: ["north1"]} and not day.view["broken"]
    saved = load(day.folder / "instance.json")
    assert saved.profiles[0].distances[0].tolist() == [0, 20, 40, 20, 20]


def test_the_page_shows_amounts_with_their_unit_and_an_address_in_one_line(cross):
    info = {"Street": "Hof 1", "Phone": "0241 1", "Postcode": "52062", "City": "Aachen"}
    day = replace(cross, load_unit="kg", stores=(Store("inn", 2, x=1, y=1, info=info),))
    assert late_order.order_form(day, False, None)["amounts"][0]["label"] == "Demand (kg)"
    inn = places_view(day)["places"][-1]
    assert inn["facts"] == [("Demand", "2 kg")]
    assert inn["info"] == {"Address": "Hof 1, 52062 Aachen", "Phone": "0241 1"}
