import pytest

from instances import InputError, limits

STORES = "id,x,y,demand,allowed vehicles\ndepot,0,0,,\na,1,1,3,{}\n"


def fleet_of(read, headings, *rows):
    lines = [f"{row},{10 + k},50" for k, row in enumerate(rows)]
    instance = read(STORES.format(""), "\n".join([f"{headings},capacity,speed", *lines, ""]))
    return {vehicle.name: vehicle.count for vehicle in instance.vehicle_types}


@pytest.mark.parametrize(
    "heading",
    [
        *("plate", "Vehicle ID", "vehicleId", "Registration", "Reg. No.", "License Plate"),
        *("truck_id", "Vehicle number", "Kennzeichen", "Immatriculation", "Matrícula", "Driver"),
    ],
)
def test_a_row_that_names_a_vehicle_is_one(heading, read):
    assert fleet_of(read, heading, "red", "blue") == {"red": 1, "blue": 1}


@pytest.mark.parametrize(
    ("headings", "rows", "expected"),
    [
        ("type,registration", ["van,K1", "truck,K2"], {"K1": 1, "K2": 1}),
        ("name,plate", ["Sprinter,K1", "Sprinter,K2"], {"K1": 1, "K2": 1}),
        ("name,plate", ["Berta,K1", "hired,"], {"Berta": 1, "hired": 1}),
        ("name,plate,count", ["Berta,K1,", "hired,,"], {"Berta": 1, "hired": None}),
        ("plate,type", ["K1,van", ",hired van"], {"K1": 1, "hired van": 1}),
        ("name,plate", ["van,", "truck,"], {"van": None, "truck": None}),
        ("id,name", ["1,Carro 1", "2,Carro 2"], {"Carro 1": 1, "Carro 2": 1}),
        ("Name", ["Van 1", "Van 2"], {"Van 1": 1, "Van 2": 1}),
        ("Name", ["Daily 35", "Daily 70"], {"Daily 35": None, "Daily 70": None}),
        ("Placa,Disponível", ["K1,Não", "K2,Sim", "K3,"], {"K1": 0, "K2": 1, "K3": 1}),
        ("plate,available", ["K1,yes", "K2,2", "K3,no"], {"K1": 1, "K2": 2, "K3": 0}),
        ("plate,Available today", ["K1,x", "K2,"], {"K1": 1, "K2": 0}),
        ("plate,In workshop", ["K1,TRUE", "K2,FALSE"], {"K1": 0, "K2": 1}),
        ("name,count,available", ["van,3,yes", "truck,2,no"], {"van": 3, "truck": 0}),
        ("vehicle_id,plate", ["1,K1", "2,K2"], {"K1": 1, "K2": 1}),
        ("Vehicle No,Type", ["1,van", "2,van"], {"1": 1, "2": 1}),
        ("plate,available", ["K1,yes", "K2,no"], {"K1": 1, "K2": 0}),
        ("vehicle_id,count", ["K1,3", "K2,"], {"K1": 3, "K2": 1}),
        ("vehicle", ["Van 1", "Van 2"], {"Van 1": 1, "Van 2": 1}),
        ("id", ["AB-101", "M-XY 12"], {"AB-101": 1, "M-XY 12": 1}),
        ("vehicle", ["van", "truck"], {"van": None, "truck": None}),
        ("name", ["Van 1", "Van 2"], {"Van 1": None, "Van 2": None}),
        ("id", ["1", "2"], {"1": None, "2": None}),
    ],
)
def test_names_and_counts(headings, rows, expected, read):
    assert fleet_of(read, headings, *rows) == expected


def test_a_store_may_allow_a_kind_of_vehicles(read):
    fleet = "plate,type,capacity,speed\nK1,van,9,50\nK2,truck,20,50\nK3,van,9,50\n"
    assert read(STORES.format("Van"), fleet).stores[0].allowed_types == ("K1", "K3")


def test_more_vehicles_than_there_may_be_types(read):
    rows = "".join(f"K{k},{9 + k % 2},50\n" for k in range(2 * limits.VEHICLE_TYPES))
    instance = read(STORES.format(""), "plate,capacity,speed\n" + rows)
    assert [vehicle.count for vehicle in instance.vehicle_types] == [limits.VEHICLE_TYPES] * 2
    assert "go by the name of the first" in instance.warnings[0]


def test_a_fleet_of_headings_alone_is_the_fault_of_its_own_file(read):
    with pytest.raises(InputError, match=r"fleet\.csv: no vehicle types"):
        read("id,demand,x,y\ndepot,0,0,0\na,1,1,1\n", "name,capacity,speed\n")
