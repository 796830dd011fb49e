import datetime as dt

import pytest

from instances import InputError
from instances.formats.tables.headings.column_report import recording
from instances.messages import options_in

WEEK = "id,x,y,demand,{}\ndepot,0,0,,\na,10,0,2,{}\nb,10,1,2,{}\nc,11,0,2,{}\n"


def ids(instance):
    return [store.id for store in instance.stores]


@pytest.mark.parametrize(
    ("heading", "cells", "days"),
    [
        ("DayOfWeek", ("Mon", "Thu", "Mon"), ["Mon", "Thu"]),
        ("Tag", ("Mo/Mi", "Di", "Mo-Di"), ["Mo", "Di", "Mi"]),
        ("Lieferdatum", ("9.3.2026", "10.3.2026", "09.03.2026"), ["09.03.2026", "10.3.2026"]),
    ],
)
def test_several_days_are_warned_of_with_the_option_that_takes_one(read, heading, cells, days):
    with recording() as report:
        (warning,) = read(WEEK.format(heading, *cells)).warnings
    (option,) = options_in(warning)
    assert option == f"--where {heading}={days[0]}"
    with recording() as again:
        first = read(WEEK.format(heading, *cells), where=[option.argument])
    assert (ids(first), first.warnings) == (["a", "c"], ())
    assert (
        report.as_dict()["days"] == again.as_dict()["days"] == {"heading": heading, "values": days}
    )


@pytest.mark.parametrize("day", ["2026-03-10", dt.date(2026, 3, 10), "tuesday", "Di"])
def test_a_day_is_found_however_it_is_written(read, day):
    stores = WEEK.format("Date", "9.3.2026", "10.3.2026", "2026-03-10 07:00")
    assert ids(read(stores, where={"date": day})) == ["b", "c"]


def test_values_of_one_heading_are_alternatives_and_headings_must_all_hold(read):
    stores = WEEK.format("Area,Run", "north,1", "south,1", "west,2").replace(",,\n", ",,,\n")
    assert ids(read(stores, where=["Area=North", "Area=west"])) == ["a", "c"]
    assert ids(read(stores, where=["Area=north,west", "Run=2"])) == ["c"]


def test_the_depot_stays_and_may_have_a_row_for_each_day(read):
    rows = "depot,0,0,,5,Mon\ndepot,0,0,,7,Tue\na,1,0,2,,Mon\na,1,0,3,,Tue\nTotal,,,5,,\n"
    with pytest.raises(InputError):
        read(stores := "id,x,y,demand,ready,Day\n" + rows)
    day = read(stores, where="Day=Tue")
    assert (day.depot.opens, [store.demand for store in day.stores]) == (7, [3])
    marked = "id,x,y,demand,type,Day\nD,0,0,,depot,\na,1,0,2,shop,Mon\nb,1,1,3,shop,Tue\n"
    assert read(marked, where="Day=Tue").depot.id == "D"


def test_ids_that_repeat_over_the_days_are_one_fault(read):
    stores = WEEK.format("Day", "Mon", "Mon", "Tue") + "a,10,0,1,Tue\nb,10,1,1,Tue\n"
    with pytest.raises(InputError, match="--where Day=Mon") as error:
        read(stores)
    assert len(error.value.faults) == 1


def test_an_order_without_a_day_is_not_lost_in_silence(read):
    day = read(WEEK.format("Day", "Mon", "", "Tue"), where="Day=Mon")
    assert ids(day) == ["a"]
    assert "leaves out row 4" in day.warnings[0]


def test_a_heading_that_only_the_fleet_has_chooses_vehicles(read):
    fleet = "name,capacity,speed,Base\nvan,9,50,north\nlorry,20,50,south\n"
    day = read(WEEK.format("Note", *"xyz"), fleet, where="Base=south")
    assert ([vehicle.name for vehicle in day.vehicle_types], day.warnings) == (["lorry"], ())


@pytest.mark.parametrize(
    ("where", "fault"),
    [("Dai=Mon", "names no column"), ("Day=Fri", "has 'Mon', 'Thu'"), ("Day", "HEADER=VALUE")],
)
def test_a_condition_that_cannot_hold_is_refused(read, where, fault):
    with pytest.raises(InputError, match=fault):
        read(WEEK.format("Day", "Mon", "Thu", "Mon"), where=where)


@pytest.mark.parametrize("day", ["2026-03-06", "Friday", "3/6/2026"])
def test_a_column_of_dates_has_one_order_of_day_and_month(read, day):
    """On its own, 3/4/2026 would be the third of April, which is a Friday too."""
    assert ids(
        read(WEEK.format("Date", "3/4/2026", "3/5/2026", "3/6/2026"), where={"Date": day})
    ) == ["c"]
