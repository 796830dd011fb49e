import re
import shlex

import pytest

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
