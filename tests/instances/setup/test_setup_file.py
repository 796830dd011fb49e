import json
from pathlib import Path

import pytest

from instances import InputError, load
from instances.setup.setup_file import Setup

SAMPLE = Path(__file__).parents[2] / "samples" / "setup.json"
ORDERS = b"""Account,Street,Trays,Time,Time,Tel,Invoice
Kiosk,Domhof 1,2,7:00,9:00,0241 5551,4711
Mensa,Pontwall 3,18,6:00,8:00,0241 801,4712
"""


def faults_of(document):
    text = document if isinstance(document, str) else json.dumps(document)
    with pytest.raises(InputError) as refused:
        Setup.read("s.json", {"s.json": text.encode()})
    return refused.value.faults


def test_the_sample_is_written_as_it_was_read():
    assert Setup.read(SAMPLE).to_json() == SAMPLE.read_text()


def test_the_sample_makes_a_day_of_the_orders_alone(tmp_path):
    (orders := tmp_path / "day.csv").write_bytes(ORDERS)
    day = load(orders, setup=SAMPLE)
    assert [(s.id, s.demand, s.ready, s.latest, s.lat) for s in day.stores] == [
        ("Kiosk", 2, 7, 9, 50.7747),
        ("Mensa", 18, 6, 8, 50.7812),
    ]
    assert (day.depot.id, day.depot.opens, day.depot.closes) == ("bakery", 4.5, 12)
    assert [(v.name, v.count, v.capacity) for v in day.vehicle_types] == [
        ("AC-B 101", 1, 50),
        ("AC-B 102", 1, 40),
    ]
    assert (day.departure_step, day.margin * 60, day.stores[0].service * 60) == (0, 5, 10)
    assert not day.warnings


@pytest.mark.parametrize(
    ("parts", "fault"),
    [
        ({"vehicels": []}, "s.json: unknown key 'vehicels'; did you mean 'vehicles'?"),
        ({"vehicles": {"name": "van"}}, "vehicles is {'name': 'van'}; write it as in [{"),
        ({"vehicles": [{"name": "van"}, 3]}, "s.json, vehicles, row 2: it is 3"),
        ({"columns": {"store": {}}}, "columns: unknown key 'store'; did you mean 'stores'?"),
        ({"columns": {"stores": {"Trays": "demnd"}}}, "'Trays': there is no such field; did you"),
        ({"columns": {"stores": {"Trays": 1}}}, "'Trays': it is 1; name a field"),
        ({"reading": {"timeunit": "min"}}, "did you mean 'time_unit'?"),
        ({"reading": {"time_unit": "days"}}, "time_unit is 'days'; use h, min or s"),
        ({"settings": {"margn": 1}}, "settings, 'margn': unknown key; did you mean 'margin'?"),
        ({"fill": {"van.service": "long"}}, "fill, 'van.service': service is 'long'"),
        ({"settings": {"margin": float("nan")}}, "'margin': it is nan"),
        ({"places": [{"id": "a", "lat": 95, "lon": 6}]}, "places, row 1: lat is 95; it must be"),
        ({"places": [{"lat": 5, "lon": 6}]}, "row 1: no id or address"),
        ({"places": [{"id": 7, "lat": 5, "lon": 6, "adress": "x"}]}, "did you mean 'address'?"),
        ({"setup": 2, "drivers": 1}, "setup is 2, but this release reads version 1; a newer"),
    ],
)
def test_a_fault_is_named(parts, fault):
    (found,) = faults_of({"setup": 1} | parts)
    assert fault in found


@pytest.mark.parametrize("text", ["[]", '{"format": 1, "stores": []}', "id,x,y\n"])
def test_another_file_is_refused(text):
    assert len(faults_of(text)) == 1
    assert "not a setup" in faults_of(text)[0]


def test_all_faults_are_named_at_once():
    assert len(faults_of({"setup": 1, "nam": "", "fill": {"a": 1, "b": 2}, "roads": 3})) == 4


def test_a_newer_setup_replaces_tables_whole_and_all_else_one_by_one():
    here, there = {"id": "a", "lat": 1, "lon": 1}, {"id": "b", "lat": 2, "lon": 2}
    older = Setup("A", {"stores": {"N": "id", "Q": "demand"}}, vehicles=[{"name": "x"}] * 2)
    older = older.updated(Setup(settings={"margin": 1, "driver_cost": 2}, places=[here, there]))
    moved = here | {"lat": 3}
    newer = Setup("", {"stores": {"N": "info"}}, vehicles=[{"name": "y"}], places=[moved])
    both = older.updated(newer).updated(Setup(settings={"margin": None}))
    assert list(both.columns["stores"].items()) == [("Q", "demand"), ("N", "info")]
    assert (both.name, both.vehicles, both.places) == ("A", ({"name": "y"},), (moved, there))
    assert both.settings == {"driver_cost": 2}
