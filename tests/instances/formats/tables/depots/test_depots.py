"""The depot from a file, a position, the fleet's table or a column that marks it."""

import pytest

from instances import InputError, load

STORES = "id,lat,lon,demand\n1,4.60,-74.09,5\n2,4.68,-74.07,6\n"
WITH_ROW = "id,lat,lon,demand,latest\n1,4.60,-74.09,5,\nDepot,{},,17\n"
HERE = (4.74, -74.15)


def position(depot):
    return depot.lat, depot.lon


@pytest.mark.parametrize(
    "depot", ["4.74,-74.15", "4.74, -74.15", "(4.74 -74.15)", "4,74;-74,15", HERE, list(HERE)]
)
def test_a_position(depot, read):
    instance = read(STORES, depot=depot)
    assert (instance.depot.id, position(instance.depot)) == ("depot", HERE)
    assert len(instance.stores) == 2


def test_two_numbers_may_be_ids_or_x_and_y(read, refusal):
    table = "id,x,y,demand\n1,0,0,\n2,5,5,\n3,1,1,4\n"
    assert [depot.id for depot in read(table, depot="1,2").depots] == ["1", "2"]
    flat = table.replace(",\n", ",1\n")
    assert (read(flat, depot="1.0,2.0").depot.y, read(flat, depot="7,8").depot.x) == (2, 7)
    assert "write a position as 1.0,9.0" in refusal(read, table, depot="1,9")
    assert "--depot (id 'depot'): lat is 95" in refusal(read, STORES, depot="95.5,3.0")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("id,lat,lon\nD1,4.74,-74.15\n", "D1"),
        ("id,lat,lon\nD1,4.74,-74.15\nTotal,4.74,-74.15\n", "D1"),
        ("Latitude;Longitude\n4,74;-74,15\n", "depot"),
        ("DepotID,DepotName,Latitude,Longitude\n1,Main,4.74,-74.15\n", "depot 1"),
    ],
)
def test_a_file(text, name, read, write):
    for path in (write("d.csv", text), str(write("d.csv", text))):
        instance = read(STORES, depot=path)
        assert (instance.depot.id, position(instance.depot)) == (name, HERE)
        assert (list(instance.node_of), instance.depots) == (["1", "2"], ())


def test_the_fleet_names_the_depots_of_a_file(read, write):
    depots = write("d.csv", "id,lat,lon\n1,4.74,-74.15\n2,4.5,-74\n")
    fleet = "name,capacity,speed,depot\nvan,9,50,2\ntruck,20,40,1\n"
    instance = read(STORES, fleet, depot=depots)
    assert [vehicle.depot for vehicle in instance.vehicle_types] == ["depot 2", "depot 1"]


@pytest.mark.parametrize("by_file", [False, True])
def test_the_option_places_the_depots_row(by_file, read, write):
    depot = write("d.csv", "id,lat,lon\nD1,4.74,-74.15\n") if by_file else "4.74,-74.15"
    for cells in (",", "4,-74"):
        instance = read(WITH_ROW.format(cells), depot=depot)
        assert (position(instance.depot), instance.depot.closes) == (HERE, 17)
        assert (len(instance.stores), instance.depots) == (1, ())
        assert any("lat and lon are replaced" in w for w in instance.warnings) == (cells != ",")


def test_a_missing_file_or_depot_is_named(read, refusal):
    assert refusal(read, STORES, depot="depots.csv").startswith("depots.csv: cannot be read")
    assert "a FILE of depots or LAT,LON" in refusal(read, STORES)


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("start_lat,start_lng", "4.74,-74.15"),
        ("Depot Latitude,Depot Longitude", "4.74,-74.15"),
        ("lat,lon", "4.74,-74.15"),
        ("start_lat,start_lon,end_lat,end_lon", "4.74,-74.15,4.74,-74.15"),
        ("start_location", '"(4.74, -74.15)"'),
    ],
)
def test_the_fleet_gives_the_position(columns, cells, read):
    fleet = f"name,capacity,speed,{columns}\nvan,9,50,{cells}\ntruck,20,40,{cells}\n"
    for stores in (STORES, WITH_ROW.format(","), WITH_ROW.format("4.74,-74.15")):
        instance = read(stores, fleet)
        assert position(instance.depot) == HERE
        assert (instance.format, instance.warnings) == (1, ())
    elsewhere = read(WITH_ROW.format("4.5,-74"), fleet)
    assert "; vehicles start and end at 'Depot'" in elsewhere.warnings[0]


def test_vehicles_at_several_positions(read):
    instance = read(
        STORES,
        "name,capacity,speed,depot,start_lat,start_lon,end_lat,end_lon\n"
        "a,9,50,North,4.74,-74.15,,\nb,9,50,South,4.5,-74,4.74,-74.15\n",
    )
    assert [(depot.id, depot.lat) for depot in instance.depots] == [("North", 4.74), ("South", 4.5)]
    assert [(v.depot, v.end) for v in instance.vehicle_types] == [
        ("North", None),
        ("South", "North"),
    ]


@pytest.mark.parametrize("heading", ["depot", "start_location", "Home base"])
def test_the_fleet_names_a_row_or_a_place(heading, read):
    fleet = f"name,capacity,speed,{heading}\nvan,9,50,Yard\n"
    assert position(read(STORES + "Yard,4.74,-74.15,0\n", fleet).depot) == HERE
    instance = read("id,demand\na,1\n", fleet, km="from,to,km\nYard,a,3\n")
    assert (instance.depot.id, instance.km[0, 1], instance.format) == ("Yard", 3, 1)


@pytest.mark.parametrize(
    "table",
    [
        "id,type,lat,lon,demand\n1,shop,4.6,-74,5\n0,Depot,4.74,-74.15,0\n",
        "id,is_depot,lat,lon,demand\n1,0,4.6,-74,5\n0,1,4.74,-74.15,\n",
        "id,lat,lon,demand,depot_lat,depot_lon\n1,4.6,-74,5,4.74,-74.15\n",
        "id,lat,lon,demand\n1,4.6,-74,5\ndepot,4.74,-74.15,NA\n",
    ],
)
def test_the_stores_tell_of_the_depot(table, read):
    instance = read(table)
    assert (position(instance.depot), list(instance.node_of)) == (HERE, ["1"])
    assert not instance.warnings


def test_given_contents_take_the_place_of_the_disk(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    depots = "id,lat,lon\nD1,4.74,-74.15\n"
    write("day-depots.csv", depots)
    files = {"day.csv": STORES.encode(), "day-vehicles.csv": b"name,capacity,speed\nvan,9,50\n"}
    for depot in (None, "day-depots.csv", str(tmp_path / "day-depots.csv")):
        with pytest.raises(InputError, match=r"no row has the id|no such file among those given"):
            load("day.csv", depot=depot, files=files)
    assert load("day.csv", depot="d.csv", files=files | {"d.csv": depots.encode()}).depot.id == "D1"


def test_a_store_is_not_lost_to_a_depot_with_its_number(read, write):
    depots = write("d.csv", "id,lat,lon\n1,4.74,-74.15\n")
    instance = read("id,lat,lon\n1,4.6,-74\n2,4.7,-74\n", depot=depots, set={"demand": 1})
    assert (instance.depot.id, list(instance.node_of)) == ("depot 1", ["1", "2"])


def test_positions_in_the_fleet_find_the_depots_of_a_file(read, write):
    depots = write("d.csv", "id,lat,lon\nN,4.74,-74.15\nS,4.5,-74\n")
    instance = read(STORES, "name,capacity,speed,lat,lon\nvan,9,50,4.5,-74\n", depot=depots)
    assert (instance.vehicle_types[0].depot, instance.warnings) == ("S", ())
    assert "every vehicle starts at the first depot, 'N'" in read(STORES, depot=depots).warnings[0]


def test_opening_hours_in_one_cell(read, write):
    depots = write("d.csv", "Warehouse,Lat,Lng,Opening hours\nMain,4.74,-74.15,06:00-18:00\n")
    depot = read(STORES, depot=depots).depot
    assert (depot.id, depot.opens, depot.closes) == ("Main", 6, 18)
