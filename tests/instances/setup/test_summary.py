from dataclasses import replace
from pathlib import Path

from instances import fields, load
from instances.cases.example import example
from instances.setup import say_back, what_stops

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
        "Costs": "cost per km 0.4 to 0.55",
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
        assert [name for name in names if name.upper().replace("_", " ") not in said] == []


def test_what_plainly_stops_a_day():
    day = load("day.csv", files=FILES)
    assert what_stops(day) == []
    (reason,) = what_stops(replace(day, vehicle_types=[replace(day.vehicle_types[0], count=1)]))
    assert "2000" in reason and "1000" in reason
    assert "store 'a'" in what_stops(load("day.csv", files=FILES, set={"opens": "8:55"}))[0]
