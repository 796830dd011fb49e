"""The rules of rich problems in tables, as planners write them."""

import numpy as np
import pandas as pd
import pytest

from instances import Instance, load

FLEET = "name,capacity,speed,{}\nvan,20,50,{}\ntruck,40,50,{}\n"
PLAIN_FLEET = "name,capacity,speed\nvan,20,50\ntruck,40,50\n"
STORES = "id,x,y,demand,{}\ndepot,0,0,,\na,1,1,3,{}\nb,2,2,4,{}\n"
PLAIN_STORES = "id,x,y,demand\ndepot,0,0,\na,1,1,3\nb,2,2,4\n"
TWO_DEPOTS = "id,x,y,demand,ready,latest\na,1,1,3,,\nsouth,0,0,,5,17\nnorth,0,9,,6,16\n"


@pytest.mark.parametrize(
    ("cell", "periods"),
    [
        ("12:00-14:00; 16-17", ((12, 14), (16, 17))),
        ('"12 \u2013 13:30, 16 to 17"', ((12, 13.5), (16, 17))),
        ('"12-13,16-17"', ((12, 13), (16, 17))),
        ('"12,5-14"', ((12.5, 14),)),
        ("1-2 PM", ((13, 14),)),
        ("11:30-1 pm", ((11.5, 13),)),
        ("12-1pm", ((12, 13),)),
        ('"[[12, 14]]"', ((12, 14),)),
        ("no", ()),
    ],
)
def test_closed_periods(cell, periods, read):
    instance = read(STORES.format("Closed", cell, ""))
    assert [store.closed for store in instance.stores] == [periods, ()]
    assert instance.warnings == ()


def test_a_period_has_its_unit_and_its_clock(read):
    assert read(STORES.format("closed", "720-840", ""), time_unit="min").stores[0].closed == (
        (12, 14),
    )
    assert read(STORES.format("closed", "12:00-14:00", "")).clock_times
    assert read(STORES.format("closed", "12.30-14.00", "")).stores[0].closed == ((12.5, 14),)


@pytest.mark.parametrize(
    ("cell", "types"),
    [
        ("van; truck", ("van", "truck")),
        ('"Van, TRUCK"', ("van", "truck")),
        ("\"['van']\"", ("van",)),
        ("all", None),
        ("-", None),
    ],
)
def test_allowed_types(cell, types, read):
    instance = read(STORES.format("Allowed vehicles", cell, "van"), PLAIN_FLEET)
    assert instance.stores[0].allowed_types == types


@pytest.mark.parametrize(
    ("limit", "size", "options"),
    [
        ("limits.m3", "sizes.m3", {}),
        ("Limit m3", "Size (m3)", {}),
        ("m3 limit", "M3", {}),
        ("m³", "size_m3", {}),
        ("limits.m3", "m3", {}),
        ("limits.m3", "SIZES.M3", {}),
        ("Hold", "Cube", {"columns": "limits.m3=Hold,sizes.m3=Cube"}),
    ],
)
def test_limits_and_sizes_have_a_column_for_each_name(limit, size, options, read):
    instance = read(STORES.format(size, 0.4, ""), FLEET.format(limit, 9, "unlimited"), **options)
    assert [vehicle.limits for vehicle in instance.vehicle_types] == [{"m3": 9}, {}]
    assert [store.sizes for store in instance.stores] == [{"m3": 0.4}, {}]
    assert instance.warnings == ()


def test_limits_and_sizes_may_share_one_column(read):
    fleet = FLEET.format("limits", "m3: 9; frozen=40", "")
    instance = read(STORES.format("Frozen", 2, 0), fleet)
    assert instance.vehicle_types[0].limits == {"m3": 9, "frozen": 40}
    assert [store.sizes for store in instance.stores] == [{"frozen": 2}, {"frozen": 0}]


def test_a_unit_that_is_part_of_a_name_holds(read):
    fleet = FLEET.format("Max hours,max_km,Break (min),break_by,reload", "8,200,30,270,15", ",,,,")
    van = read(PLAIN_STORES, fleet, time_unit="min").vehicle_types[0]
    assert (van.max_hours, van.max_km, van.break_hours) == (8, 200, 0.5)
    assert (van.break_by, van.reload_time) == (4.5, 0.25)


@pytest.mark.parametrize("named", ["south,north", "South; north", ["south", "north"]])
def test_several_rows_are_depots(named, read):
    km = "from,to,km\nsouth,north,9\nsouth,a,2\nnorth,a,8\n"
    instance = read(TWO_DEPOTS, FLEET.format("depot,end", "North,-", ",Anywhere"), km, depot=named)
    assert [(d.id, d.opens, d.closes) for d in instance.depots] == [
        ("south", 5, 17),
        ("north", 6, 16),
    ]
    assert [(v.depot, v.end) for v in instance.vehicle_types] == [
        ("north", None),
        (None, "anywhere"),
    ]
    assert instance.distances.tolist() == [[0, 9, 2], [9, 0, 8], [2, 8, 0]]


def test_depots_may_have_a_table_of_their_own(read, write):
    fleet = FLEET.format("depot", "north", "")
    expected = read(TWO_DEPOTS, fleet, depot="south,north")
    write("stores-depots.csv", "Depot,x,y,Open,latest\nsouth,0,0,5,17\nnorth,0,9,6,16\n")
    assert read("id,x,y,demand\na,1,1,3\n", fleet) == expected
    assert read("id,x,y,demand\na,1,1,3\n", fleet, depot="north").depot.id == "north"
    assert [depot.id for depot in read(PLAIN_STORES, fleet).depots] == ["depot", "south", "north"]
    unused = read(PLAIN_STORES, PLAIN_FLEET)
    assert unused.format == 1 and "stores-depots.csv is ignored" in unused.warnings[0]


@pytest.mark.parametrize(
    ("stores", "fleet", "column"),
    [
        (STORES.format("closed", "Sunday", "Sat-Sun"), PLAIN_FLEET, "closed"),
        (STORES.format("closed", "18:00", "17:00"), PLAIN_FLEET, "closed"),
        (STORES.format("released", 1, 0), PLAIN_FLEET, "released"),
        (STORES.format("released", "yes", "2024-05-01"), PLAIN_FLEET, "released"),
        (STORES.format("Size (m2)", 120, 80), PLAIN_FLEET, "Size (m2)"),
        (STORES.format("sizes", "S", "XL"), PLAIN_FLEET, "sizes"),
        (STORES.format("pickup", "yes", "no"), PLAIN_FLEET, "pickup"),
        (PLAIN_STORES, FLEET.format("depot", "Utrecht", "Utrecht"), "depot"),
        (PLAIN_STORES, FLEET.format("break", "yes", "no"), "break"),
    ],
)
def test_a_column_that_only_looks_like_a_rule_is_ignored_aloud(stores, fleet, column, read):
    instance = read(stores, fleet)
    assert instance == read(PLAIN_STORES, PLAIN_FLEET)
    (warning,) = instance.warnings
    assert f"column '{column}' is ignored: " in warning


def test_naming_the_only_depot_changes_nothing(read):
    instance = read(PLAIN_STORES, FLEET.format("Depot,End", "depot,depot", "DEPOT,"))
    assert (instance, instance.warnings) == (read(PLAIN_STORES, PLAIN_FLEET), ())


@pytest.mark.parametrize(
    ("stores", "fleet", "words"),
    [
        (STORES.format("closed", "12-14", "Sunday"), PLAIN_FLEET, "row 4 (id 'b'): closed is 'Sun"),
        (STORES.format("closed", "14-12", ""), PLAIN_FLEET, "cannot end before it starts"),
        (STORES.format("allowed_types", "vann", "vann"), PLAIN_FLEET, "did you mean 'van'?"),
        (STORES.format("sizes.m3", -1, ""), PLAIN_FLEET, "sizes.m3 is -1; it must be 0 or more"),
        (PLAIN_STORES, FLEET.format("max_trips", "two", ""), "max_trips is 'two'"),
        (PLAIN_STORES, FLEET.format("depot", "depot", "north"), "'north', which is no depot"),
        (PLAIN_STORES, FLEET.format("limits.m3,limits:m3", "1,2", ","), "could each be limits.m3"),
    ],
)
def test_a_rule_that_cannot_be_read_is_refused(stores, fleet, words, read, refusal):
    assert words in refusal(read, stores, fleet)


def test_a_stated_format_is_held_to(read, write, refusal):
    write("stores-settings.csv", "format,2\n")
    assert "closed is 'Sunday'" in refusal(read, STORES.format("closed", "Sunday", ""))
    write("stores-settings.csv", "format,1\n")
    assert "takes format 2 to hold closed" in refusal(read, STORES.format("closed", "12-14", ""))


def test_a_fleet_in_json_has_rules_too(write):
    van = '{"name": "van", "capacity": 9, "speed": 50, "limits": {"m3": 2}, "end": "anywhere"}'
    instance = load(write("a.csv", STORES.format("m3", 1, 1)), vehicles=write("b.json", f"[{van}]"))
    assert set(instance.rules) == {"limits", "sizes", "end"}


def test_frames_hold_lists_and_dicts_as_they_are():
    stores = pd.DataFrame({"id": ["a", "b"], "x": 1, "y": 2, "demand": 3})
    stores["closed"] = [[(12, np.float64(14))], None]
    stores["allowed_types"] = [np.array(["van"]), np.nan]
    stores["sizes"] = [{"m3": np.int64(1)}, {}]
    fleet = pd.DataFrame({"name": ["van"], "capacity": 9, "speed": 50, "limits.m3": 4, "depot": 8})
    depots = pd.DataFrame({"id": [7, 8], "x": 0, "y": [0, 5]})
    instance = Instance.from_frames(stores, fleet, depots=depots, settings={"departure_step": 0})
    assert [(s.closed, s.allowed_types, s.sizes) for s in instance.stores] == [
        (((12, 14),), ("van",), {"m3": 1}),
        ((), None, {}),
    ]
    assert (instance.vehicle_types[0].depot, instance.departure_step) == ("8", 0)
