from dataclasses import replace
from pathlib import Path

from instances import fields, load
from instances.cases.example import example
from instances.setup.summary import _LEAD_INS, say_back, what_stops

SAMPLES = Path(__file__).parents[2] / "samples"
FILES = {
    "day.csv": b"id,lat,lon,demand (kg),ready,latest,service (min)\ndepot,50.7,6,,5:00,16:00,\n"
    b"a,50.8,6.1,900,5:30,9:00,5\nb,50.8,6.2,600,7:00,14:00,25\nc,50.9,6.1,500,,,\n",
    "day-vehicles.csv": b"name,capacity (t),count,speed,cost_per_km,max_hours\n"
    b"van,1,2,30,0.4,\nlorry,2.6,1,25,0.55,9\nbroken,5,0,20,9,1\n",
}


def test_a_day_in_a_planners_words():
    assert dict(say_back(load("day.csv", files=FILES, set={"margin": "0:10"}))) == {
        "Orders": "3 stops, 2 t, windows from 05:30 to 14:00 (2 of 3 stops), 5 to 25 min to unload"
        " (2 of 3 stops)",
        "Depot": "at 50.7000, 6.0000, open from 05:00 to 16:00",
        "Fleet": "3 vehicles that hold 4.6 t and make one trip each;"
        " each leaves as early as it can",
        "Travel": "as the crow flies, times 1.3 for detours, at 25 to 30 km/h",
        "Costs": "each km 0.4 to 0.55",
        "Rules in force": "max hours 9 h (1 of 2 vehicle types)",
        "Settings": "margin 10 min",
    }


def test_a_servers_address_is_not_repeated():
    day = load("day.csv", files=FILES, set={"van.road_server": "http://me:secret@127.0.0.1:1"})
    assert "road server as given (1 of 2" in dict(say_back(day))["Rules in force"]


def test_the_papers_case_is_short():
    lines = say_back(load("original"))
    assert len(lines) <= 6 and sum(len(text) for _, text in lines) < 400


def test_every_rule_in_force_is_shown():
    samples = (load(SAMPLES / name / "instance.json") for name in ("cold", "extensions"))
    for instance in (example(rules=True), *samples):
        said = " ".join(text for _, text in say_back(instance, str.upper)).upper()
        in_sentences = {"max_trips", "departure_step", "leg_zones", *fields.PARTS}
        names = {*instance.rules, *instance.cold_chain} - in_sentences
        assert len(names) > 3
        words = (_LEAD_INS.get(name, name).upper().replace("_", " ") for name in names)
        assert [each for each in words if each not in said] == []


def test_what_plainly_stops_a_day():
    day = load("day.csv", files=FILES)
    assert what_stops(day) == []
    (reason,) = what_stops(replace(day, vehicle_types=[replace(day.vehicle_types[0], count=1)]))
    assert reason.endswith(
        "is 2000 kg, but the total capacity is 1000 kg; add at least 1000 kg of capacity, or allow"
        " more trips with --set max_trips=2"
    )
    assert "store 'a'" in what_stops(load("day.csv", files=FILES, set={"opens": "8:55"}))[0]


def test_a_shortage_counts_only_the_vehicles_that_may_carry_the_goods():
    files = {
        "day.csv": b"id,x,y,Milk\ndepot,0,0,\na,1,0,8\nb,2,0,8\nc,3,0,8\n",
        "day-vehicles.csv": b"name,count,capacity,speed,Refrigerated\nr,1,10,9,yes\nv,1,10,9,no\n",
        "day-products.csv": b"Product,Max. temperatuur,Shelf life (dagen)\nMilk,4,9\n",
    }
    day = load("day.csv", files=files, columns={"products:shelf_life": "Shelf life (dagen)"})
    (reason,) = what_stops(day)
    assert "that need 'chilled', the total demand is 24, but the total capacity is 10" in reason
    assert "within 9 days" in dict(say_back(day))["Goods"]


def test_a_duration_in_an_unknown_unit_is_not_read_as_hours_in_silence():
    files = FILES | {"day.csv": FILES["day.csv"].replace(b"service (min)", b"Purku (minuuttia)")}
    day = load("day.csv", files=files, columns={"service": "Purku (minuuttia)"})
    assert any("'minuuttia' is no unit that is known" in each for each in day.warnings)


def test_each_feature_is_said_with_the_vehicles_that_have_it():
    day = load("day.csv", files=FILES, set={"features": "chilled", "van.features": "chilled;lift"})
    assert "have: chilled, lift (1 of 2 vehicle types)" in dict(say_back(day))["Rules in force"]
    day = load("day.csv", files=FILES, set={"lorry.features": "chilled", "van.features": "lift"})
    assert "lift (1 of 2 vehicle types), chilled (1 of 2" in dict(say_back(day))["Rules in force"]
