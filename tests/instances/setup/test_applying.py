import io
import math
from dataclasses import replace

import openpyxl
import pytest

from instances import InputError, load, save
from instances.setup.setup_file import Setup

VAN = {"name": "van", "capacity": 40, "speed": 30, "cost_per_km": 1}
SETUP = Setup(
    columns={"stores": {"Account": "id", "Trays": "demand", "Gone": "latest"}},
    depots=[{"id": "yard", "lat": 50.7, "lon": 6, "opens": "5:00"}],
    vehicles=[VAN],
    settings={"driver_cost": 100, "departure_step": 0},
    fill={"service": "0:15"},
)
ORDERS = "Account,lat,lon,Trays,service,Boxes\na,50.8,6.1,3,0.5,7\nb,50.9,6.1,4,,8\n"
STREET = (
    '<osm version="0.6"><node id="1" lat="50.7" lon="6"/><node id="2" lat="50.71" lon="6"/>'
    '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way></osm>'
)


def day(orders=ORDERS, setup=SETUP, others=(), **keywords):
    files = {name: text.encode() for name, text in {"day.csv": orders, **dict(others)}.items()}
    return load("day.csv", files=files, setup=setup, **keywords)


def values(records, name):
    return [getattr(record, name) for record in records]


def test_a_value_that_the_table_states_is_not_replaced():
    assert values(day().stores, "service") == [0.5, 0.25]
    assert day(others={"day-settings.csv": "driver_cost,0\n"}).driver_cost == 0


def test_options_win():
    found = day(set={"driver_cost": 7}, fill={"service": 1}, columns={"demand": "Boxes"})
    assert (found.driver_cost, values(found.stores, "service")) == (7, [0.5, 1])
    assert values(found.stores, "demand") == [7, 8]
    assert day(columns={"demand": "Boxes", "skip_cost": "Trays"}).stores[0].skip_cost == 3
    assert day(set={"departure_step": "none"}).departure_step is None
    assert day(depot="51.0,7.0").depot.lat == 51


def test_the_days_fleet_and_depot_win():
    lorries = "name,capacity,speed,cost_per_km\nlorry,90,20,2\n"
    found = day(ORDERS + "depot,50.1,6.2,,,\n", others={"f.csv": lorries}, vehicles="f.csv")
    assert (values(found.vehicle_types, "name"), found.depot.lat) == (["lorry"], 50.1)
    assert not found.depots
    assert values(day(others={"day-vehicles.csv": lorries}).vehicle_types, "name") == ["lorry"]


def test_the_days_depot_has_the_setups_hours_unless_it_states_its_own():
    orders = "id,lat,lon,demand,ready\na,50.8,6.1,3,\ndepot,50.1,6.2,,"
    assert (day(orders + "\n").depot.opens, day(orders + "4:00\n").depot.opens) == (5, 4)
    assert day(orders.replace("depot", "hall") + "\n", depot="hall").depot.opens == 0


def test_a_depot_that_its_fleet_names_is_read_beside_the_days():
    setup = replace(SETUP, vehicles=[VAN, VAN | {"name": "far", "depot": "yard"}])
    assert values(day(ORDERS + "depot,50.1,6.2,,,\n", setup).depots, "id") == ["depot", "yard"]


def test_the_depots_row_counts_only_on_a_day_that_has_it():
    setup = replace(SETUP, reading={"depot": "3"})
    assert day(ORDERS + "3,50.1,6.2,,,\n", setup).depot.id == "3"
    assert day(ORDERS, setup).depot.id == "yard"
    assert day(ORDERS, replace(SETUP, reading={"depot": "50.5, 6.5"})).depot.lat == 50.5


def test_its_tables_keep_their_own_unit_of_time():
    setup = replace(SETUP, vehicles=[VAN | {"reload_time": 0.5, "max_trips": 2}])
    found = day(ORDERS.replace("0.5", "30"), setup, time_unit="min")
    assert (found.stores[0].service, found.vehicle_types[0].reload_time) == (0.5, 0.5)
    in_minutes = day(ORDERS.replace("0.5", "30"), replace(setup, reading={"time_unit": "min"}))
    assert in_minutes.stores[0].service == 0.5
    assert in_minutes.vehicle_types[0].reload_time == 0.5 / 60


def test_a_sum_is_of_the_columns_that_are_there():
    setup = replace(SETUP, columns={"stores": {"Account": "id", "Trays+Boxes+Gone": "demand"}})
    assert values(day(setup=setup).stores, "demand") == [10, 12]


def test_of_two_headings_for_a_field_the_later_is_read_and_the_other_is_a_question():
    found = day(setup=SETUP.updated(Setup(columns={"stores": {"Boxes": "demand"}})))
    assert values(found.stores, "demand") == [7, 8]
    assert "Trays" in found.warnings[0]


def test_a_value_for_a_record_that_the_day_lacks_is_no_fault():
    found = day(setup=replace(SETUP, fill={"b.latest": "9:00", "c.latest": "8:00"}))
    assert values(found.stores, "latest") == [math.inf, 9]
    assert any("c.latest=8:00 is not used" in note for note in found.notes)


def test_products_are_those_of_the_setup():
    setup = replace(SETUP, products=[{"name": "milk", "unit_value": 2, "decay_rate": 0.01}])
    found = day("id,lat,lon,milk\na,50.8,6.1,3\n", setup)
    assert (found.stores[0].demand, found.products[0].decay_rate) == ({"milk": 3}, 0.01)


def test_a_fault_in_its_tables_names_the_row():
    with pytest.raises(InputError, match=r"the setup, vehicles, row 2.*capacity is 'lots'"):
        day(setup=replace(SETUP, vehicles=[VAN, VAN | {"name": "b", "capacity": "lots"}]))


def test_places_are_for_orders_without_a_position_and_not_for_a_shop_that_has_moved():
    places = [
        {"id": "a", "lat": 1, "lon": 1},
        {"id": 7, "lat": 50.2, "lon": 6},
        {"id": "c", "address": "Mill Lane 1", "lat": 50.3, "lon": 6},
    ]
    orders = "id,address,lat,lon,demand\na,,50.1,6,1\n7,,,,1\nd,MILL LANE  1,,,1\n"
    setup = replace(SETUP, places=places)
    assert values(day(orders, setup).stores, "lat") == [50.1, 50.2, 50.3]
    with pytest.raises(InputError, match="'c' has an address and no lat"):
        day(orders + "c,High Street 2,,,1\n", setup)


def test_a_case_takes_nothing_and_json_takes_no_table_and_each_says_so(tmp_path):
    found = load("original", setup=SETUP)
    assert found == load("original")
    assert "the setup is not used" in found.warnings[-1]
    save(found, path := tmp_path / "day.json")
    day = load(path, setup=SETUP)
    assert (day.stores[0].service, day.vehicle_types) == (0.25, found.vehicle_types)
    assert any("depots and vehicles of the setup are not used" in each for each in day.warnings)


@pytest.mark.parametrize(("roads", "lack"), [("gone.osm", "gone.osm is missing"), (True, "roads")])
def test_roads_that_it_needs_and_lacks_are_asked_for(tmp_path, roads, lack):
    (tmp_path / "day.csv").write_text(ORDERS)
    (tmp_path / "s.json").write_text(replace(SETUP, roads=roads).to_json())
    with pytest.raises(InputError, match=f"s.json: .*{lack}; .* with --roads"):
        load(tmp_path / "day.csv", setup=tmp_path / "s.json")


@pytest.mark.thorough
def test_its_map_lies_beside_its_file_and_is_not_opened_for_given_files(tmp_path):
    pytest.importorskip("osmium")
    orders = "id,lat,lon,demand\na,50.71,6,1\n"
    (tmp_path / "street.osm").write_text(STREET)
    (tmp_path / "day.csv").write_text(orders)
    (tmp_path / "s.json").write_text(replace(SETUP, roads="street.osm").to_json())
    assert load(tmp_path / "day.csv", setup=tmp_path / "s.json").roads
    assert not day(orders, replace(SETUP, roads=str(tmp_path / "street.osm"))).roads


def test_its_depot_never_names_a_file(tmp_path):
    (path := tmp_path / "depots.csv").write_text("id,lat,lon\nsecret,1,1\n")
    (tmp_path / "day.csv").write_text(ORDERS)
    setup = replace(SETUP, reading={"depot": str(path)})
    assert load(tmp_path / "day.csv", setup=setup).depot.id == "yard"


def test_a_date_that_was_set_aside_is_warned_of_once_it_holds_several_days():
    setup = replace(SETUP, columns={"stores": {"Date": "ignore"}})
    orders = "id,lat,lon,demand,Date\na,50.8,6.1,3,2026-03-09\nb,50.9,6.1,4,2026-03-{}\n"
    assert day(orders.format("09"), setup).warnings == ()
    (warning,) = day(week := orders.format("10"), setup).warnings
    assert "--where Date=2026-03-09" in warning
    assert day(week, setup, where="Date=2026-03-09").warnings == ()
    assert day(week, setup, columns="ignore=Date").warnings == ()


def test_sheets_of_any_name_are_known_by_the_headings_that_were_placed():
    book = openpyxl.Workbook()
    sheets = {
        "Autot": [["Auto", "Kantaa", "speed"], ["paku", 70, 30]],
        "Tilaukset": [["Asiakas", "Katu", "Kala"], ["a", "Tie 1", 3]],
        "Tavarat": [["Tavara", "Kesto (h)"], ["Kala", 48]],
    }
    for name, rows in sheets.items():
        list(map(book.create_sheet(name).append, rows))
    book.save(data := io.BytesIO())
    columns = {
        "stores": {"Asiakas": "id", "Katu": "address"},
        "vehicles": {"Auto": "name", "Kantaa": "capacity"},
        "products": {"Tavara": "name", "Kesto (h)": "shelf_life"},
    }
    setup = replace(SETUP, columns=columns, places=[{"id": "a", "lat": 50.8, "lon": 6.1}])
    found = load("day.xlsx", files={"day.xlsx": data.getvalue()}, setup=setup)
    assert values(found.vehicle_types, "capacity") == [70]
    assert (found.stores[0].total_demand, found.products[0].shelf_life) == (3, pytest.approx(48))
