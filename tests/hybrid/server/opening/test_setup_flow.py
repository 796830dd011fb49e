"""From one morning to the next: what is asked, what is said back, and what the setup keeps."""

import json
from datetime import date

import pytest

from benchmarks.servers import as_json
from hybrid.server.desk.day_index import DayIndex
from hybrid.server.opening.choices import NEW_SETUP, Choices
from hybrid.server.opening.delivery_date import delivery_date
from hybrid.server.opening.load_attempts import attempt_load
from hybrid.server.opening.review import open_day, review
from hybrid.server.setups import SetupStore, editing
from instances import InputError, load
from instances.setup.setup_file import Setup

MONDAY = b"Shop,Lat,Lon,Zahl\nmill,50.1,6.1,30\ninn,50.2,6.1,25\n"
VANS = b"Reg,Fasst,Speed,Cost per km\nAC 1,50,30,0.5\nAC 2,40,30,0.4\n"
COLUMNS = {"stores": [("Zahl", "demand")], "vehicles": [("Fasst", "capacity")]}
ANSWERS = {"depot": "50.0, 6.0", "service": "10"}
TYPED = {"capacity": "40", "count": "3", "speed": "30"}


@pytest.fixture
def opened(config):
    def open_and_load(uploads, **choices):
        id = open_day(uploads, Choices(**choices), config)
        return load(config.folder / id / "instance.json")

    return open_and_load


@pytest.fixture
def monday(opened):
    return opened({"mon.csv": MONDAY, "vans.csv": VANS}, columns=COLUMNS, answers=ANSWERS)


def asked(found):
    columns = [each for table in found["tables"] for each in table["columns"]]
    return [each["called"] for each in columns if each["question"]] + found["unanswered"]


def test_the_first_morning_asks_and_the_next_needs_only_the_orders(config, opened):
    uploads = {"mon.csv": MONDAY, "vans.csv": VANS}
    found = review(uploads, Choices(), config)
    assert {*asked(found)} >= {"Zahl", "Fasst", "depot", "service"}
    assert not found["faults"] and not found["warnings"]
    monday = opened(uploads, columns=COLUMNS, answers=ANSWERS | {"margin": "5"})
    assert (monday.stores[0].service, monday.margin) == pytest.approx((10 / 60, 5 / 60))
    assert monday.departure_step == 0

    found = review({"tue.csv": MONDAY}, Choices(), config)
    assert asked(found) == [] and found["answers"]["service"] == "10"
    assert "2 vehicles that hold 90" in dict(found["summary"]["lines"])["Fleet"]
    assert opened({"mon.csv": MONDAY}) == monday


def test_only_a_new_column_is_asked_about_and_only_once(config, opened, monday):
    wider = {"wed.csv": b"Zahl,Rampe,Shop,Lat,Lon\n5,7,mill,50.1,6.1\n6,9,inn,50.2,6.1\n"}
    assert asked(review(wider, Choices(), config)) == ["Rampe"]
    with pytest.raises(InputError, match="set it aside: 'Rampe'"):
        opened(wider)
    opened(wider, columns={"stores": [("Rampe", "ignore")]})
    assert asked(review(wider, Choices(), config)) == []


def test_a_dropped_fleet_replaces_a_typed_one_for_good(opened):
    opened({"a.csv": MONDAY}, columns=COLUMNS, answers=ANSWERS | TYPED)
    assert [each.count for each in opened({"a.csv": MONDAY}).vehicle_types] == [3]
    opened({"a.csv": MONDAY, "vans.csv": VANS})
    fleet = opened({"a.csv": MONDAY}).vehicle_types
    assert [(each.name, each.count) for each in fleet] == [("AC 1", 1), ("AC 2", 1)]


def test_choices_for_a_repeated_heading_follow_it(opened):
    columns = {"stores": [("Time", "ready"), ("Time#2", "latest")]}
    first = b"id,lat,lon,demand,Time,Time\nmill,50.1,6.1,1,6:00,7:30\n"
    opened({"a.csv": first}, columns=columns, answers=ANSWERS | TYPED)
    (mill,) = opened({"b.csv": b"id,Time,Time,lat,lon,demand\nmill,6:00,7:30,50.1,6.1,1\n"}).stores
    assert (mill.ready, mill.latest, mill.lon) == (6, 7.5, 6.1)


def test_what_the_setup_has_can_be_taken_back_or_left_alone(config, opened, monday):
    uploads = {"tue.csv": MONDAY}
    assert "Zahl" in asked(review(uploads, Choices(columns={"stores": [("Zahl", None)]}), config))
    assert opened(uploads, answers={"departure_step": ""}).departure_step is None
    assert opened(uploads).departure_step is None
    opened(uploads, setup=NEW_SETUP, columns=COLUMNS, answers=ANSWERS | TYPED)
    assert [len(each.setup.vehicles) for each in SetupStore(config.folder).listing()] == [1, 2]


def test_a_fleet_that_is_too_small_stops_the_day_until_it_may_reload(config, opened, monday):
    uploads = {"tue.csv": MONDAY + b"spa,50.3,6.1,45\n"}
    assert "100" in review(uploads, Choices(), config)["obstacles"][0]
    found = review(uploads, Choices(answers={"max_trips": "2"}), config)
    assert (found["obstacles"], asked(found)) == ([], ["reload_time"])
    van = opened(uploads, answers={"max_trips": "2", "reload_time": "30"}).vehicle_types[0]
    assert (van.max_trips, van.reload_time) == (2, 0.5)
    van = opened({"wed.csv": MONDAY}, answers={"max_trips": ""}).vehicle_types[0]
    assert (van.max_trips, van.reload_time) == (1, 0)


def test_columns_are_added_up(config, opened, monday):
    uploads = {"tue.csv": b"Shop,Lat,Lon,Zahl,Mehr\nmill,50.1,6.1,30,4\n"}
    assert review(uploads, Choices(), config)["tables"][0]["sums"] == ["demand"]
    columns = {"stores": [("Zahl", None), ("Zahl+Mehr", "demand")]}
    assert opened(uploads, columns=columns).stores[0].demand == 34
    assert opened(uploads).stores[0].demand == 34


def test_one_of_several_days_is_chosen_and_dates_the_day(config, monday):
    rows = b"mill,50.1,6.1,3,2031-02-03\nmill,50.1,6.1,4,2031-02-04\n"
    uploads = {"week.csv": b"Shop,Lat,Lon,Zahl,Day\n" + rows}
    found = review(uploads, Choices(), config)
    assert found["days"]["values"] == ["2031-02-03", "2031-02-04"] and not found["faults"]
    folder = config.folder / open_day(uploads, Choices(where={"Day": "2031-02-04"}), config)
    assert DayIndex.read(folder).date == "2031-02-04"
    assert load(folder / "instance.json").stores[0].demand == 4


@pytest.mark.parametrize(
    ("heading", "cell", "choices", "expected"),
    [
        ("Delivery date", "3/10/2031", {}, date(2031, 3, 10)),
        ("Order date", "2031-03-01", {}, date(2031, 3, 8)),
        ("Day", "Tue", {"where": {"Day": "Tue"}}, date(2031, 3, 11)),
        ("Date", "2031-03-09", {"date": "2031-04-01"}, date(2031, 4, 1)),
    ],
)
def test_a_days_date_is_the_planners_or_the_orders(config, heading, cell, choices, expected):
    uploads = {"a.csv": f"id,x,y,demand,{heading}\na,1,1,1,{cell}\n".encode()}
    reading = attempt_load(uploads, Choices(roles={"a.csv": "stores"}, **choices), Setup(), config)
    assert delivery_date(reading, today=date(2031, 3, 8)) == expected


def test_a_time_with_a_dot_in_the_form_is_on_the_clock(opened):
    orders = {"a.csv": b"id,lat,lon,demand,window\nmill,50.1,6.1,1,6:00-7:30\n"}
    assert opened(orders, answers=ANSWERS | TYPED | {"opens": "4.30"}).depot.opens == 4.5


def test_tables_of_places_and_products_are_known_as_such(config):
    uploads = {
        "1.csv": b"id,lat,lon\ndepot,50,6\nmill,50.1,6.1\nunused,50.2,6.2\n",
        "2.csv": b"id,demand\nmill,4\n",
        "3.csv": b"Product,Houdbaarheid\nMilk,10\n",
    }
    roles = review(uploads, Choices(), config)["choices"]["roles"]
    assert roles == {"1.csv": "places", "2.csv": "stores", "3.csv": "products"}


def test_times_that_may_mean_two_things_are_asked_about_once(config, opened, monday):
    uploads = {"a.csv": b"Shop,Lat,Lon,Zahl,Window\nmill,50.1,6.1,1,6.30-7.45\ninn,50,6,1,2-4\n"}
    found = review(uploads, Choices(), config)
    assert "2-4" in found["clock_doubts"][0] and not found["warnings"]
    assert [each.ready for each in opened(uploads, time_unit="12h").stores] == [6.5, 14]
    assert review(uploads, Choices(), config)["clock_doubts"] == []


def test_an_order_that_fits_no_vehicle_can_be_split(config, opened, monday):
    uploads = {"a.csv": b"Shop,Lat,Lon,Zahl\nmill,50.1,6.1,70\n"}
    assert review(uploads, Choices(), config)["could_split"]
    assert not review({"a.csv": MONDAY}, Choices(), config)["could_split"]
    assert review(uploads, Choices(split=True), config)["obstacles"] == []
    assert sum(each.demand for each in opened(uploads, split=True).stores) == 70
    assert len(opened(uploads).stores) == 2
    assert len(opened(uploads, split=False).stores) == len(opened(uploads).stores) == 1


def test_no_day_opens_on_a_guess(opened):
    rows = b"mill,50.1,6.1,1,6.30-7.45,Mon\ninn,50,6,1,2-4,Tue\nspa,50,6.2,1,2-4,Mon\n"
    uploads = {"a.csv": b"id,lat,lon,demand,Window,Day\n" + rows}
    given = {"answers": ANSWERS | TYPED, "where": {"Day": "Mon"}, "time_unit": "12h"}
    for lacking, asked_for in (
        ({"answers": TYPED | {"depot": "50.0, 6.0"}}, "Minutes to unload"),
        ({"where": {}}, "Day"),
        ({"time_unit": None}, "2-4"),
    ):
        with pytest.raises(InputError, match=asked_for):
            opened(uploads, **given | lacking)
    assert len(opened(uploads, **given).stores) == 2


def test_a_dropped_instance_takes_nothing_from_the_setup(opened, monday):
    day = json.dumps(as_json(load("original"))).encode()
    assert (found := opened({"day.json": day})) == load("original") and not found.warnings


@pytest.mark.thorough
def test_the_setups_file_gives_the_same_day_in_the_terminal(config, opened, street, tmp_path):
    config.map_folder.mkdir()
    (config.map_folder / "town.osm").write_bytes(street)
    (orders := tmp_path / "a.csv").write_bytes(b"id,lat,lon,demand\nmill,50.008,6,3\n")
    day = opened({"a.csv": orders.read_bytes()}, answers=ANSWERS | TYPED)
    assert load(orders, setup=config.folder / "setups" / "first.json") == day
    (file := tmp_path / "setup.json").write_bytes(editing.download(config.folder, "first"))
    with pytest.raises(InputError, match=r"town\.osm is missing; put it there"):
        load(orders, setup=file)
    (tmp_path / "town.osm").write_bytes(street)
    assert load(orders, setup=file) == day
