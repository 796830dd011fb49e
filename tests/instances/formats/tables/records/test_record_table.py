import math

import pytest

from instances import Depot, Store, load

HEAD = "id,x,y,demand\ndepot,0,0,\n"


def test_synonyms_units_and_the_depots_hours(read):
    instance = read(
        "Name,ID,Latitude,LNG,Weight (kg),ready,Window End,service_min,phone\n"
        "Mill,007,52,5,3,6:30,-,15,555\n"
        "Hub,Warehouse,52.1,5,,5,14,,\n"
    )
    assert instance.stores == (Store("007", 3, 6.5, service=0.25, lat=52, lon=5),)
    assert instance.depot == Depot("Warehouse", 5, 14, lat=52.1, lon=5)
    assert "'LNG' as lon" in instance.notes[0]
    assert "kept 'Name', 'phone' as info" in instance.notes[0]


@pytest.mark.parametrize("columns", [{"demand": "kisten"}, "demand=Kisten,id=id"])
def test_columns_choose_among_headings(columns, read):
    instance = read("id,x,y,demand,Kisten\ndepot,0,0,,\na,1,1,5,7\n", columns=columns)
    assert instance.stores[0].demand == 7


def test_totals_are_skipped_but_a_store_called_total_is_not(read):
    assert len(read(HEAD + "a,1,1,2\n# checked\nb,1,1,3\nTotal,2,2,5\n").stores) == 2
    assert len(read(HEAD + "a,1,1,2\nb,1,1,3\nTotal,2,2,4\n").stores) == 3


@pytest.mark.parametrize(
    ("stores", "words"),
    [
        ("id,x,y,demand,lastest\ndepot,0,0,,\na,1,1,1,9\n", "--columns latest=lastest"),
        ("id,x,y,demand,due\ndepot,0,0,,\na,1,1,1,8.3\nb,1,1,1,9.15\n", "decimal hours"),
        ("id,x,y,demand,due\ndepot,0,0,,\na,1,1,1\n", "fewer cells"),
        ("id,x,y,demand\ndepot,0,0,4\na,1,1,1\n", "has a demand"),
    ],
)
def test_warnings(stores, words, read):
    (warning,) = read(stores).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("stores", "options", "words"),
    [
        ("id,x,y,crates\ndepot,0,0,\n", {}, "--columns demand=HEADER"),
        ("id,x,y,weight,quantity\ndepot,0,0,,\n", {}, "'weight', 'quantity' could each be demand"),
        (HEAD, {"columns": {"due": "Frist"}}, "due=Frist names no column"),
        (HEAD, {"columns": {"demnad": "x"}}, "did you mean 'demand'"),
        (HEAD, {"depot": "hub"}, "no row has the depot's id 'hub'"),
        ("id,x,y,demand\nhub,0,0,\n", {}, "--depot ID"),
        (HEAD + "warehouse,1,1,1\n", {}, "second depot"),
        (HEAD + "a,1,1,1,5\n", {}, "row 3: 5 cells under 4 headings"),
        ("id,x,y,demand,due\ndepot,0,0,,\na,1,1,1", {}, "cut off"),
        (HEAD + '"a,1,1,1\nb,1,1,1\n', {}, "row 3: a quote is never closed"),
    ],
)
def test_refusals(stores, options, words, read, refusal):
    assert words in refusal(read, stores, **options)


def test_the_faults_of_all_files_come_in_one_message(read, refusal):
    stores = "Orders\n\nid,qty\ndepot,\na,-1\nb,#REF!\n"
    message = refusal(read, stores, "name,capacity,speed\nvan,,50\n", km="from,to,km\ndepot,a,1\n")
    assert "stores.csv, row 5, column 'qty' (id 'a'): demand is -1" in message
    assert "row 6, column 'qty' (id 'b'): demand is '#REF!'" in message
    assert "fleet.csv, row 2: capacity is missing" in message
    assert "km.csv: no row for 'b'" in message


def test_the_fleet_is_needed_and_may_be_json(read, write, refusal):
    assert "--vehicles" in refusal(load, write("alone.csv", HEAD))
    fleet = '[{"name": "van", "capacity": 3, "speed": 50}]'
    assert read(HEAD, fleet).vehicle_types[0].capacity == 3


@pytest.mark.parametrize(("number", "orders"), [(1, 16), (3, 69), (5, 132), (8, 323), (10, 496)])
def test_the_paris_orders_open_unedited(number, orders, data, write):
    path = data / "califrais" / f"instance_{number:02}.csv"
    fleet = write("fleet.csv", "name,capacity,speed,rent\nsmall,800,44,90\nlarge,2700,41,150\n")
    columns = {"demand": "order_weight", "ready": "window_start", "latest": "window_end"}
    instance = load(path, vehicles=fleet, depot="0", time_unit="s", columns=columns)
    assert (len(instance.stores), instance.depot.closes, instance.warnings) == (
        orders,
        math.inf,
        (),
    )
    assert all(0 < store.service < 1 and store.latest < 24 for store in instance.stores)


def test_a_row_of_help_under_the_header_is_skipped_in_silence(read):
    instance = read("id,x,y,demand\n# A name,In km,In km,As 1.5\ndepot,0,0,\na,1,1,2\n")
    assert len(instance.stores) == 1 and "skipped totals" not in "".join(instance.notes[1:])
