"""What a setup remembers of who served each shop."""

from dataclasses import replace
from datetime import date

import pytest

from instances import Depot, InputError, Instance, Plan, Route, Store, VehicleType, load
from instances.setup.setup_file import Setup
from instances.setup.usual_drivers import usual_drivers, with_day

FLEET = (
    VehicleType("AC 1", 9, 30, count=1, info={"Driver phone": "0171", "Driver": "Anna"}),
    VehicleType("AC 2", 9, 30, count=1),
    VehicleType("hired", 9, 30),
)


def day(*shops, **streets):
    stores = [Store(id, 1, x=1, y=1) for id in shops]
    stores += [Store(id[1:], 1, x=1, y=1, info={"Street": text}) for id, text in streets.items()]
    return Instance(tuple(stores), FLEET, Depot("dc", x=0, y=0))


def taught(*vehicles, rows=(), instance=None, first=1):
    instance = instance or day("mill")
    for on, vehicle in enumerate(vehicles, start=first):
        plan = Plan((Route(vehicle, tuple(instance.node_of), number=3),))
        rows = with_day(rows, instance, plan, date(2026, 3, on))
    return rows


@pytest.mark.parametrize(
    ("vehicles", "usual"),
    [
        (["AC 1"], "Anna"),
        (["hired"], "hired, route 3"),
        (["AC 1", "AC 2"], "Anna"),
        (["AC 1"] * 20 + ["AC 2"] * 5, "Anna"),
        (["AC 1"] * 20 + ["AC 2"] * 6, "AC 2"),
    ],
)
def test_a_stand_in_erases_no_habit_and_a_successor_does(vehicles, usual):
    assert usual_drivers(taught(*vehicles), day("mill", "inn")) == {"mill": usual}


def test_a_later_plan_of_the_same_date_replaces_the_earlier():
    rows = taught("AC 2", rows=taught("AC 1"))
    assert rows == [{"id": "mill", "served": {"2026-03-01": "AC 2"}}]
    assert with_day(rows, day("mill"), Plan(), date(2026, 3, 1)) == []


def test_a_shop_is_remembered_over_days_without_an_order():
    rows = taught(*["AC 2"] * 15, rows=taught("AC 1"), instance=day("inn"), first=2)
    assert usual_drivers(rows, day("mill (1 of 2)", "inn")) == {
        "mill (1 of 2)": "Anna",
        "inn": "AC 2",
    }


def test_a_number_is_no_shop_without_its_address():
    rows = taught("AC 1", instance=day(_1="Mill Lane 1"))
    assert usual_drivers(rows, day(_1="Pier Road 4", _2="mill lane 1")) == {"2": "Anna"}


def test_a_driver_that_is_set_wins_and_reaches_the_instance():
    rows = taught("AC 1", "AC 1", rows=[{"id": "mill", "driver": "Ben"}])
    setup = Setup(vehicles=[{"name": "van", "capacity": 9, "speed": 30}], drivers=rows)
    files = {
        "o.csv": b"id,x,y,demand\ndepot,0,0,\nmill,1,1,1\n",
        "s.json": setup.to_json().encode(),
    }
    assert load("o.csv", setup="s.json", files=files).usual_drivers == {"mill": "Ben"}
    newer = Setup(drivers=[{"id": "inn", "driver": "Cem"}])
    assert setup.updated(newer) == replace(setup, drivers=[*rows, *newer.drivers])


@pytest.mark.parametrize(
    "row", [{"driver": "Anna"}, {"id": "a", "served": ["Anna"]}, {"id": "a", "drivr": "Anna"}]
)
def test_a_bad_row_is_refused(row):
    with pytest.raises(InputError, match="drivers, row 1"):
        Setup(drivers=[row])
