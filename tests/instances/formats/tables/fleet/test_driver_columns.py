import pandas as pd
import pytest

from instances import Instance, Plan, Route, price

STORES = "id,x,y,demand,service\ndepot,0,0,,\na,80,0,2,0:20\nb,120,0,2,0:20\n"


@pytest.fixture
def van(read):
    def with_columns(headings, cells, **options):
        return read(STORES, f"name,capacity,speed,{headings}\nvan,20,40,{cells}\n", **options)

    return with_columns


@pytest.mark.parametrize(
    ("heading", "rate", "columns", "extra"),
    [
        ("Overtime rate", 36, None, 12),
        ("Overtime rate", 1.5, None, 12),
        ("Overtime rate", 6, None, 6),
        ("Overtime premium", 30, None, 30),
        ("overtime_cost", 36, None, 36),
        ("Overtime rate", 36, "overtime_cost=Overtime rate", 36),
        ("Mehrarbeit", 36, "overtime_wage=Mehrarbeit", 12),
        ("Overtime rate (%)", 150, None, 0),
    ],
)
def test_overtime_is_what_is_paid_on_top(heading, rate, columns, extra, van):
    day = van(f"Hourly wage,Overtime after (h),{heading}", f"24,8,{rate}", columns=columns)
    assert day.vehicle_types[0].overtime_cost == extra


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Break (min),Break from,Break by", "6:00-20:00,30,8:00,10:00", (0.5, 2, 4)),
        ("Break (min),Break from,Break by", "6:00-20:00,30,2:00,4:30", (0.5, 2, 4.5)),
        ("Break (min),Break by (h)", "6:00-20:00,30,8:00", (0.5, 0, 8)),
        ("Break (min),Break by", "9:00-20:00,30,8:00", (0.5, 0, 8)),
        ("break_start,break_end", "6:00-20:00,9:30,10:15", (0.75, 3.5, 3.5)),
        ("Break (min),Lunch from,Lunch until", "6:00-20:00,30,11:00,13:00", (0.5, 5, 6.5)),
        ("Break", "6:00-20:00,12:00-12:30", (0.5, 6, 6)),
        ("Break start,Break end", "22:00-06:00,2:00,2:30", (0.5, 4, 4)),
    ],
)
def test_a_break_on_the_clock_counts_from_the_shift(headings, cells, expected, van):
    (vehicle,) = van(f"shift,{headings}", cells).vehicle_types
    assert (vehicle.break_hours, vehicle.break_from, vehicle.break_by) == expected


def test_a_break_on_the_clock_follows_the_settings(van):
    day = van("break_start,break_end", "9:30,10:15", set={"opens": 6, "duty_cost": 30})
    (route,) = price(day, Plan((Route("van", ("a", "b")),))).routes
    assert (route.pause.start, route.pause.end, day.warnings) == (9.5, 10.25, ())
    free = van("break_start,break_end", "9:30,10:15", set={"opens": 6, "departure_step": 0})
    assert "breaks as much later" in " ".join(free.warnings)


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("Break start", "12:00", "one break"),
        ("Break", "9:00-9:15; 12:00-12:30", "one break"),
        ("Break (min),Break start,Break end", "45,12:00,12:30", "does not fit"),
    ],
)
def test_half_a_break_is_refused(headings, cells, words, van, refusal):
    assert words in refusal(van, headings, cells)


@pytest.mark.parametrize("columns", [None, "vehicles:name=Driver", "vehicles:info=Driver"])
def test_driver_and_plate_are_both_kept(columns, read):
    fleet = "Plate,Driver,capacity,speed\nAC 1,Ann,9,40\n"
    (vehicle,) = read(STORES, fleet, columns=columns).vehicle_types
    assert ({vehicle.name, *vehicle.info.values()}, vehicle.count) == ({"AC 1", "Ann"}, 1)


def test_a_break_on_the_clock_is_kept_from_data_frames_too():
    stores = pd.DataFrame({"id": ["depot", "a"], "x": [0, 1], "y": [0, 1], "demand": [0, 1]})
    van = {"name": "van", "capacity": 5, "speed": 30, "shift_start": "6:00"}
    fleet = pd.DataFrame([van | {"Break start": "12:00", "Break end": "12:30"}])
    (read,) = Instance.from_frames(stores, fleet).vehicle_types
    assert (read.break_hours, read.break_from, read.break_by) == (0.5, 6, 6)
