import re
import shlex

import pytest
from openpyxl import Workbook

from instances import load

STORES = "id,x,y,demand,{}\ndepot,0,0,,\na,1,1,3,{}\n"
PLAIN = "id,x,y,demand\ndepot,0,0,\na,1,1,3\n"
FLEET = "name,capacity,speed,{}\nvan,2000,50,{}\n"


@pytest.mark.parametrize(
    ("heading", "cell", "field"),
    [
        ("ETA promised", "9:30", "latest"),
        ("Bezorgtijd", "9:00-11:00", "window"),
        ("Delivery slot", "morning", "window"),
        ("Pallets", "2", "sizes.pallets"),
        ("Gross (kg)", "20", "sizes.weight"),
        ("Waiting (min)", "20", "service"),
        ("Skills", "tail lift", "allowed_types"),
    ],
)
def test_an_order_column_that_may_be_a_rule(heading, cell, field, read):
    (warning,) = read(STORES.format(heading, cell)).warnings
    assert f"--columns {field}={shlex.quote(heading)}" in warning
    assert read(STORES.format(heading, cell), columns={"ignore": heading}).warnings == ()


@pytest.mark.parametrize(
    ("heading", "cell", "field"),
    [
        ("Vertrek", "6:00", "shift_end"),
        ("Battery km", "90", "max_km"),
        ("m3", "9", "limits.volume"),
    ],
)
def test_a_fleet_column_that_may_be_a_rule(heading, cell, field, read):
    (warning,) = read(PLAIN, FLEET.format(heading, cell)).warnings
    assert f"--columns {field}={shlex.quote(heading)}" in warning


def test_the_flag_in_the_warning_works(read):
    stores = STORES.format("Bezorg tijd", "9:00-11:00")
    flag = re.search(r"--columns (.*?);", read(stores).warnings[0])[1]
    assert read(stores, columns=shlex.split(flag)).stores[0].latest == 11


def test_orders_of_several_days_are_warned_of(read):
    stores = STORES.format("Delivery date", "2026-03-10") + "b,2,2,1,2026-03-11\n"
    assert "2 days" in read(stores).warnings[0]
    assert read(stores.replace("03-11", "03-10")).warnings == ()


def test_text_is_kept_as_info_and_changes_nothing(read):
    stores = "id,x,y,demand,Address,Phone,Zip,Notes,Rating\ndepot,0,0,,Yard 1,,,,\n"
    instance = read(stores + f"a,1,1,3,12-14 Mill Lane,030-12345,01067,{'x' * 2000},4\n")
    assert (instance, instance.format, instance.warnings) == (read(PLAIN), 1, ())
    assert instance.depot.info == {"Address": "Yard 1"}
    assert instance.stores[0].info == {
        "Address": "12-14 Mill Lane",
        "Phone": "030-12345",
        "Zip": "01067",
        "Notes": "x" * 1000,
    }


def test_a_formulas_error_is_left_out_of_info(read):
    assert read(STORES.format("Notes", "#N/A")).stores[0].info == {}


@pytest.mark.parametrize(
    ("heading", "cells", "words"),
    [
        ("start", ("20260310T070000", ""), "--columns ready=start"),
        ("When", ("Mon 7:00 or so", ""), "--columns window=When"),
        ("Shift", ("early", "late"), "--columns window=Shift"),
        ("Floor space (m2)", (2, 3), "--columns sizes.sqm="),
        ("min service time", (2, 3), "--columns service="),
        ("Slot", ("2026-09-07", ""), "days without times"),
        ("Delivery day", ("Mon", "Tue"), "2 days"),
        ("UoM", ("kg", "t"), "the units 'kg', 't'"),
        ("Type", ("Delivery", "Pickup"), "'pickup' are planned as deliveries"),
        ("Status", ("open", "Cancelled"), "'cancelled' are planned too"),
        ("Service (days)", (0.01, 0.01), "'days' is not converted"),
        ("Window end", ("9.15", "9.45"), "9.15 is read as decimal hours"),
    ],
)
def test_cells_that_would_be_misunderstood(heading, cells, words, read):
    (warning,) = read((STORES + "b,2,2,1,{}\n").format(heading, *cells)).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("Trucks", "4", "--columns count=Trucks"),
        ("Tag", "7ABC123", "--columns plate=Tag"),
        ("Trailer ID", "k7", "--columns plate="),
        ("Max length (m)", "6", "is ignored"),
        ("Skills", "fridge", "the orders' allowed_types"),
        ("Refrigerated", "no", "the orders' allowed_types"),
        ("Delivery zone", "north", "the orders' allowed_types"),
        ("Compartments", "2", "limits.cold"),
        ("Return to depot", "no", "--columns end="),
        ("Max driving time (h)", "8", "also counts service and waiting"),
        ("Cost per km (cents),hire_cost", "80,50", "give all costs in one unit"),
    ],
)
def test_fleet_columns_that_would_be_misunderstood(heading, cell, words, read):
    (warning,) = read(PLAIN, FLEET.format(heading, cell)).warnings
    assert words in warning


def test_a_time_in_a_remark_is_for_the_driver(read):
    assert read(STORES.format("Notes", "ring before 7:00")).warnings == ()


def test_the_flag_for_a_second_window_keeps_the_first(read):
    stores = STORES.format("From,To,Slot B from,Slot B to", "7:00,9:00,14:00,16:00")
    stores = stores.replace("depot,0,0,,", "depot,0,0,,,,,")
    flags = [re.search(r"--columns (.*?);", text)[1] for text in read(stores).warnings]
    (store,) = read(stores, columns=shlex.split(" ".join(flags))).stores
    assert (store.ready, store.latest, store.closed) == (7, 16, ((9, 14),))


def test_an_unknown_load_in_both_tables_gets_flags_that_work(read):
    tables = STORES.format("Churns", 2), FLEET.format("Churns", 8)
    (warning,) = read(*tables).warnings
    instance = read(*tables, columns=re.findall(r"--columns (\w+\.\w+=\w+)", warning))
    assert instance.stores[0].sizes == {"churns": 2}
    assert instance.vehicle_types[0].limits == {"churns": 8}


def test_a_window_of_failed_formulas_is_no_mere_text(read, refusal):
    assert "cell E3" in refusal(read, STORES.format("Window end", "#N/A"))
    assert "latest='Deliver by'" in read(STORES.format("Deliver by", "#N/A")).warnings[0]


def test_a_depots_capacity_is_warned_of(read, write):
    depot = write("depots.csv", "DC name,DC x,DC y,Capacity (kg)\nyard,5,6,10\n")
    instance = read("id,x,y,demand\na,1,1,3\n", depot=depot)
    assert (instance.depot.x, instance.depot.y) == (5, 6)
    assert "a depot has no limit" in instance.warnings[0]


def test_tables_of_legs_that_would_be_misunderstood(read, write):
    legs = "from,to,km,ETA (min)\ndepot,a,5,9\n"
    assert "'ETA (min)' is ignored" in read(PLAIN, km=legs).warnings[0]
    miles = write("miles.csv", "depot,a\n0,5\n5,0\n")
    options = {"vehicles": write("fleet.csv", FLEET.format("hire_cost", 1)), "distances": miles}
    assert "--distance-unit mi" in load(write("stores.csv", PLAIN), **options).warnings[0]
    assert load(write("stores.csv", PLAIN), distance_unit="mi", **options).warnings == ()


def test_a_sheet_of_rules_is_warned_of(tmp_path):
    book = Workbook()
    sheets = {"orders": PLAIN, "fleet": FLEET.format("hire_cost", 1), "Time windows": "id\na"}
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split():
            sheet.append(line.split(","))
    book.save(path := tmp_path / "day.xlsx")
    (warning,) = load(path).warnings
    assert "sheet 'Time windows' is ignored" in warning


def test_costs_that_are_all_zero_are_kept_and_warned_of(write):
    stores, fleet = write("stores.csv", PLAIN), write("fleet.csv", FLEET.format("cost_per_km", 0))
    free = load(stores, vehicles=fleet)
    assert free.vehicle_types[0].cost_per_km == 0
    assert "any valid plan is optimal" in free.warnings[0]
    assert load(stores, vehicles=fleet, set={"driver_cost": 5}).warnings == ()


def test_orders_for_two_spellings_of_a_shop_are_warned_of(read):
    instance = read("Order no,Customer,x,y,demand\n,depot,0,0,\n1,Quay,1,1,3\n2,QUAY,1,1,4\n")
    assert "'Quay' and 'QUAY' count as two stores" in instance.warnings[0]


def test_a_radius_is_no_length_of_a_route(read):
    instance = read(STORES.format("Notes", "ring"), FLEET.format("Radius (km)", 8))
    assert "max_km" not in instance.rules and "'Radius (km)' is ignored" in instance.warnings[0]


def test_an_access_code_is_for_the_driver(read):
    (store,) = read("Recipient name,x,y,demand,Access code\ndepot,0,0,,\nMill,1,1,3,4711\n").stores
    assert (store.id, dict(store.info)) == ("Mill", {"Access code": "4711"})
