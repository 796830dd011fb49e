"""A planner's own tours, under any headings, are read as they stand."""

import pytest
from openpyxl import Workbook

from instances import InputError, load, load_plan, price

ORDERS = b"""id,Shop name,x,y,demand
depot,,0,0,
101,Mill,1,0,1
102,Inn,2,0,1
103,Farm,0,1,1
104,Pier,0,2,1
"""
FLEET = b"""Plate,Type,Driver,capacity,speed,cost_per_km,max_trips
AC-M 1,small van,Anna,3,10,1,2
AC-M 2,small van,Ben,3,10,1,2
AC-M 3,lorry,Cem,9,10,2,2
"""
TWO = [("AC-M 1", "101 102"), ("AC-M 2", "103 104")]
RELOADS = [("AC-M 1", "101 102 depot 103 104")]


@pytest.fixture(scope="module")
def day():
    return load("o.csv", vehicles="f.csv", files={"o.csv": ORDERS, "f.csv": FLEET})


@pytest.fixture
def read(day, tmp_path):
    def read(text, instance=day):
        (path := tmp_path / "tours.csv").write_text(text.replace("/", "\n") + "\n")
        return load_plan(path, instance)

    return read


def tours(plan):
    return [(route.vehicle_type, " ".join(route.stops)) for route in plan.routes]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("vehicle,stop,customer/AC-M 1,2,102/AC-M 2,1,103/AC-M 1,1,101/AC-M 2,2,104", TWO),
        ("Monday/Fahrer;Reihenfolge;Kunde/anna;1;Mill/;2;Inn/Ben;1;farm/;2;Pier/Total;;", TWO),
        ("Wagen,Sklep/acm1,101/acm1,102/acm2,103/acm2,104", TWO),
        ("Anna,101/Anna,102/Ben,103/Ben,104", TWO),
        ("Van,Stop/Anna,Mill/Anna,Mill/Anna,Inn/Ben,Farm/Ben,Pier", TWO),
        ("Type,Seq,Store/small van,1,101/small van,2,102/small van,1,103/small van,2,104", TWO),
        ("Tour,Type,Shop/A,small van,101/B,small van,103/A,small van,102/B,small van,104", TWO),
        ("Plate,Trip,Stop,Shop/Anna,2,1,103/Anna,1,1,101/Anna,2,2,104/Anna,1,2,102", RELOADS),
        ("Route,Vehicle,Store/1,Anna,101/1,Anna,102/2,Anna,103/2,Anna,104", RELOADS),
        ("Driver,Shop/Anna,depot/Anna,101/Anna,102/Anna,depot/Anna,103/Anna,104", RELOADS),
        ("Driver,Stop,Shop/Anna,1,101/Anna,2,102/Anna,1,103/Anna,2,104", RELOADS),
    ],
)
def test_each_way_to_write_tours_down(read, text, expected):
    assert tours(read(text)) == expected


def test_wrong_tours_are_read_and_their_faults_listed(read, day):
    plan = read("Driver,Shop/Anna,101/Anna,Kiosk/Ben,101/Ben,102/Zoe,103/,104")
    assert price(day, plan).violations == (
        "route 1: there is no store 'Kiosk'",
        "route 3: there is no vehicle type 'Zoe'",
        "store '101' is visited 2 times",
        "store '104' is not visited",
    )
    assert "'Driver' as the vehicle" in plan.notes[0] and "no tour: 7" in plan.notes[1]


def test_stop_numbers_are_not_taken_for_numeric_ids(read):
    text = "Vehicle,Stop,Account no/1,1,16/1,2,11/1,3,2/2 #1,1,3/2 #2,1,5"
    assert tours(read(text, load("original"))) == [("1", "16 11 2"), ("2", "3"), ("2", "5")]


@pytest.mark.parametrize(
    ("text", "lacks"), [("Driver,Shop/Anna,Kiosk", "customer"), ("Stop,Shop/1,101", "vehicle")]
)
def test_a_table_without_customers_or_vehicles_is_refused(read, text, lacks):
    with pytest.raises(InputError, match=f"no column names a {lacks} of this day"):
        read(text)


def test_the_tours_are_found_on_a_later_sheet(day, tmp_path):
    book = Workbook()
    book.active.append(["Week 12"])
    sheet = book.create_sheet("Monday")
    for row in ("Lorry", "Call", "Customer"), ("Cem", 2, 101), ("Cem", 1, 104):
        sheet.append(row)
    book.save(tmp_path / "tours.xlsx")
    assert tours(load_plan(tmp_path / "tours.xlsx", day)) == [("AC-M 3", "104 101")]
