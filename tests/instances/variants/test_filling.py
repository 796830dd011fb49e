import json

import pytest

from instances import InputError, load

ORDERS = b"id,x,y,demand,service (min),latest\ndepot,0,0,,,\na,10,0,1,0,8\nb,0,9,2,,\n"
FLEET = b"name,capacity,speed,cost_per_km\nvan,10,,2\nbike,2,15,1\n"


def day(fleet=FLEET, **options):
    return load("o.csv", vehicles="f.csv", files={"o.csv": ORDERS, "f.csv": fleet}, **options)


def test_only_empty_cells_are_filled():
    filled = day(fill={"speed": 40, "service": "15 min", "due": 9, "opens": "6:00"})
    assert [vehicle.speed for vehicle in filled.vehicle_types] == [40, 15]
    assert [(store.service, store.due) for store in filled.stores] == [(0, 8), (0.25, 9)]
    assert (filled.depot.opens, filled.warnings) == (6, ())
    assert "--fill speed=40 fills what was empty in 1 of 2 rows" in filled.notes


def test_a_missing_column_is_filled_and_the_narrower_key_wins():
    fleet = b"name,cost_per_km\nvan,2\nbike,1\n"
    fill = ["capacity=5", "van.capacity=9", "speed=30", "limits.m3=4", "sizes.m3=1"]
    filled = day(fleet, fill=fill, set={"bike.speed": 12})
    assert [(v.capacity, v.speed) for v in filled.vehicle_types] == [(9, 30), (5, 12)]
    assert (filled.vehicle_types[0].limits, filled.stores[0].sizes) == ({"m3": 4}, {"m3": 1})


def test_set_warns_where_it_also_replaces_what_is_stated():
    (warning,) = day(set={"speed": 40}).warnings
    assert "the speed of 'bike'; --fill speed=40" in warning
    assert not day(set={"van.speed": 40, "capacity": 5}).warnings


def test_json_is_filled_too():
    stores = [{"id": "a", "x": 1, "y": 0, "demand": 1}]
    fleet = [{"name": "van", "capacity": 2, "speed": 9}]
    document = {"format": 1, "depot": {"id": "d", "x": 0, "y": 0}, "driver_cost": 7}
    files = {"a.json": json.dumps(document | {"stores": stores, "vehicle_types": fleet}).encode()}
    fill = {"driver_cost": 1, "shelf_life": 10, "min_quality": 0.5, "max_km": 50}
    filled = load("a.json", files=files, fill=fill)
    assert (filled.driver_cost, filled.vehicle_types[0].max_km) == (7, 50)
    assert filled.product.decay_rate == pytest.approx(0.05)


@pytest.mark.parametrize(("fill", "fault"), [("sped=4", "'speed'"), ("speed=-1", "above 0")])
def test_a_bad_key_or_value_is_refused_by_the_option(fill, fault):
    with pytest.raises(InputError, match=f"--fill {fill}: .*{fault}"):
        day(fill=fill)
