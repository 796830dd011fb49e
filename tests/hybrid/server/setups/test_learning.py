import datetime as dt
import io

import openpyxl
import pytest

from hybrid.server.setups import SetupStore, learn
from instances import load
from instances.formats.tables.headings.column_report import recording
from instances.setup.setup_file import Setup

MONDAY = (
    "Account,Lat,Lng,Trays,Time,Time\nMill,50.78,6.08,6,6:00,7:30\nInn,50.79,6.1,12,5:30,6:30\n"
)
VANS = "Reg;Holds;speed;EUR/km\nAC 1;1.200;30;0,5\nAC 2;900;30;0,45\n"
CHOICES = Setup(
    columns={
        "stores": {"Account": "id", "Trays": "demand", "#E": "ready", "#F": "latest"},
        "vehicles": {"Reg": "name", "Holds": "capacity", "EUR/km": "cost_per_km"},
    },
    depots=[{"lat": 50.77, "lon": 6.11}],
    fill={"service": "0:10"},
)
PLAIN = "id,lat,lon,demand\nMill,50.78,6.08,6\n"
NOTHING = Setup()


@pytest.fixture
def open_day(tmp_path):
    def opened(orders, today=NOTHING, beside=(), **tables):
        files = {"day.csv": orders, **dict(beside), **tables}
        files = {k: v.encode() if isinstance(v, str) else v for k, v in files.items()}
        setup = SetupStore(tmp_path).get().setup.updated(today)
        with recording() as report:
            day = load("day.csv", files=files, setup=setup, **{role: role for role in tables})
        learn(tmp_path, None, today, report)
        return day, report

    return opened


def questions(report):
    tables = report.as_dict()["tables"]
    return [column["heading"] for t in tables for column in t["columns"] if column["question"]]


def test_next_morning_the_orders_alone_are_enough(open_day, tmp_path):
    monday, _ = open_day(MONDAY, CHOICES, vehicles=VANS)
    assert [(v.capacity, v.cost_per_km) for v in monday.vehicle_types] == [(1200, 0.5), (900, 0.45)]
    assert monday.departure_step == 0
    tuesday, report = open_day(MONDAY)
    assert tuesday == monday and not questions(report)
    (orders := tmp_path / "day.csv").write_text(MONDAY)
    assert load(orders, setup=tmp_path / "setups" / "first.json") == monday


def test_columns_may_move_and_only_a_new_one_is_asked_about(open_day):
    monday, _ = open_day(MONDAY, CHOICES, vehicles=VANS)
    moved = "Time,Time,Rolls,Account,Lat,Lng,Trays\n6:00,7:30,1,Mill,50.78,6.08,6\n"
    wednesday, report = open_day(moved + "5:30,6:30,2,Inn,50.79,6.1,12\n")
    assert wednesday == monday and questions(report) == ["Rolls"]


def test_the_fleet_is_the_last_that_was_dropped_or_typed(open_day):
    typed = Setup(vehicles=[{"name": "vehicle", "capacity": 40, "speed": 30}])
    open_day(MONDAY, CHOICES.updated(typed))
    open_day(MONDAY, vehicles=VANS)
    assert len(open_day(MONDAY)[0].vehicle_types) == 2
    open_day(MONDAY, typed)
    assert open_day(MONDAY)[0].vehicle_types[0].capacity == 40


def test_a_fleet_without_headings_and_one_in_a_workbook_are_kept(open_day):
    letters = Setup(columns={"vehicles": {"#A": "name", "#B": "capacity", "#C": "speed"}})
    first, _ = open_day(MONDAY, CHOICES.updated(letters), vehicles="van,40,30\nlorry,90,25\n")
    assert len(first.vehicle_types) == 2 and open_day(MONDAY)[0] == first
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["speed", "name", "capacity", "shift_start", "max_hours"])
    book.active.append([30, "007", 40, dt.time(5, 30), dt.timedelta(hours=8.5)])
    book.save(data)
    second, _ = open_day(MONDAY, vehicles=data.getvalue())
    assert second.vehicle_types[0].shift_start == 5.5 and open_day(MONDAY)[0] == second


def test_a_fleet_in_json_is_kept(open_day):
    van = '{"name": "van", "capacity": 9, "speed": 30, "cost_per_km": 1, "max_hours": 7.5'
    open_day(MONDAY, CHOICES, vehicles=VANS)
    first, _ = open_day(MONDAY, vehicles=f'[{van}, "features": ["lift", "chilled"]}}]')
    assert first.vehicle_types[0].features and open_day(MONDAY)[0] == first


def test_letters_are_kept_only_for_columns_without_a_heading(open_day):
    letters = {"#A": "id", "#B": "lat", "#C": "lon", "#D": "demand"}
    bare = "Mill,50.78,6.08,6\nInn,50.79,6.1,12\n"
    first, _ = open_day(bare, CHOICES.updated(Setup(columns={"stores": letters})), vehicles=VANS)
    assert open_day(bare)[0] == first
    assert open_day("id,demand,lon,lat\nMill,6,6.08,50.78\nInn,12,6.1,50.79\n")[0] == first


def test_the_depots_row_products_and_a_sheet_of_settings_are_kept(open_day):
    orders = "id,lat,lon,milk,ready,latest\nMill,50.78,6.08,6,,\n"
    beside = {
        "day-products.csv": "name,unit_value,shelf life (days)\nmilk,1.10,2\n",
        "day-settings.csv": "driver_cost,80\nmargin,0:10\n",
    }
    first, _ = open_day(orders + "depot,50.7,6,,4:45,15:00\n", CHOICES, beside, vehicles=VANS)
    assert (first.driver_cost, first.depot.opens, first.products[0].unit_value) == (80, 4.75, 1.1)
    assert open_day(orders)[0] == first


def test_a_day_from_one_of_two_depots_keeps_both(open_day, tmp_path):
    depots = [{"id": name, "lat": 50.7, "lon": 6, "opens": "5:00"} for name in ("depot", "north")]
    SetupStore(tmp_path).create(CHOICES.updated(Setup(depots=depots)))
    assert open_day(PLAIN + "depot,50.7,6,\n", vehicles=VANS)[0].depot.opens == 5
    assert list(SetupStore(tmp_path).get().setup.depots) == depots


def test_a_depots_hours_that_were_filled_can_be_filled_otherwise(open_day):
    today = CHOICES.updated(Setup(fill={"opens": "5:00"}))
    open_day(PLAIN + "depot,50.7,6,\n", today, vehicles=VANS)
    assert open_day(PLAIN, Setup(fill={"opens": "6:00"}))[0].depot.opens == 6


def test_a_table_of_positions_is_kept_in_place_of_the_table_of_shops(open_day, tmp_path):
    orders = "id,demand\nMill,6\n"
    open_day(orders, CHOICES, vehicles=VANS, places="id,lat,lon,latest\nMill,50.8,6.1,9:00\n")
    assert not SetupStore(tmp_path).get().setup.places
    first, _ = open_day(orders, places="id,lat,lon\nMill,50.8,6.1\n")
    assert open_day(orders)[0] == first


def test_a_table_of_shops_is_kept_with_its_rules_and_without_its_depot(open_day, tmp_path):
    shops = "Shop;Lat;Lon;Window;Unloading (min)\ndepot;50,7;6;5:00-14:00;\n"
    shops += "Mill;50,8;6,1;6:00-9:00;7,5\nInn;50,9;6,125;8:00-11:00;12\n"
    vans = "name,capacity,speed,cost_per_km\nvan,40,30,1\n"
    first, _ = open_day("Shop,demand\nMill,6\n", vehicles=vans, places=shops)
    assert open_day("Shop,demand\nMill,6\n")[0] == first and first.stores[0].service == 0.125
    (inn,) = open_day("Shop,demand\nInn,2\n")[0].stores
    assert (inn.lon, inn.latest, inn.service) == (6.125, 11, 0.2)
    assert [row["Shop"] for row in SetupStore(tmp_path).get().setup.shops] == ["Mill", "Inn"]
    assert open_day("Shop,lat,lon,demand\nSpa,50.6,6,2\n")[0].stores[0].service == 0
