"""A planner's edits to the run sheet of a rich problem."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

from instances import InputError, Route, load, load_plan, price

DAY = Path(__file__).parents[4] / "samples" / "day"
INSTANCE = load(DAY / "instance.json")
VAN = Route("van", ("bakery", "Café", "dc", "007", "school"), (6, 9), break_after=2)
LEAVE, BAKERY, CAFE, RELOAD, BREAK, AGENT, SCHOOL, END = range(8)
HOTEL, KIOSK, DELI, FARM = 9, 14, 15, 17


@pytest.fixture
def rows():
    with (DAY / "sheets.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def read(tmp_path):
    def plan_of(rows, instance=INSTANCE, without=()):
        columns = [name for name in rows[0] if name not in without]
        with (path := tmp_path / "sheet.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, columns, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
        return load_plan(path, instance)

    return plan_of


def move(rows, origin, before):
    row, anchor = rows[origin], rows[before]
    rows.remove(row)
    rows.insert(rows.index(anchor), row)


def test_rows_sorted_by_another_column_are_read_by_their_numbers(rows, read):
    assert VAN in read(sorted(rows, key=lambda row: row["id"])).routes


def test_a_moved_store_changes_trip_and_leaves_the_break_where_it_was(rows, read):
    move(rows, CAFE, before=SCHOOL)
    assert read(rows).routes[0] == Route(
        "van", ("bakery", "dc", "007", "Café", "school"), (6, 9), 1
    )


def test_the_break_and_the_reload_are_moved_by_their_numbers_too(rows, read):
    rows[BREAK]["stop"] = 5.5
    assert read(rows).routes[0] == replace(VAN, break_after=3)


def test_a_departure_that_an_edit_makes_impossible_slips(rows, read):
    rows[AGENT]["stop"] = 2.5  # it is released at 8:00
    roomy = replace(INSTANCE.vehicle_types[0], capacity=99, limits={"m3": 9})
    instance = replace(INSTANCE, vehicle_types=(roomy, *INSTANCE.vehicle_types[1:]))
    plan = read(rows, instance)
    assert plan.routes[0].departs == (8, 11.25)  # the break ends at 11:10
    assert price(instance, plan).feasible


def test_a_typed_departure_binds(rows, read):
    rows[RELOAD]["departs"] = "8:15"
    (violation,) = price(INSTANCE, read(rows)).violations
    assert "trip 2 leaves at 8:15; the vehicle is ready again" in violation


def test_without_a_step_departures_follow_the_edit_unless_typed(rows, read):
    instance = replace(INSTANCE, departure_step=None)
    pricing = price(instance, read(rows, instance))
    first, second = pricing.routes[0].trips
    assert pricing.feasible and (first.departs, second.departs) == (5, pricing.routes[0].pause.end)
    rows[LEAVE]["departs"] = "6:30"
    assert "as soon as it can, at 5:00" in price(instance, read(rows, instance)).violations[0]


def test_a_cleared_departure_is_filled_in(rows, read):
    before = price(INSTANCE, read(rows))
    rows[RELOAD]["departs"] = ""
    assert read(rows).routes[0] == replace(VAN, departs=(6, None))
    rows[LEAVE]["departs"] = ""
    after = price(INSTANCE, read(rows))
    assert after.feasible and after.cost < before.cost and after.routes[0].pause.after == 2


def test_a_deleted_break_is_missed_until_the_departures_go_too(rows, read):
    del rows[BREAK]
    assert "without a break" in price(INSTANCE, read(rows)).violations[0]
    assert price(INSTANCE, read(rows, without=["departs"])).feasible


def test_trips_are_joined_split_and_emptied(rows, read):
    joined = rows[:RELOAD] + rows[BREAK:]
    assert read(joined).routes[0] == Route("van", ("bakery", "Café", "007", "school"), (8,), 1)
    split = [*rows[:DELI], {"route": 3, "id": "dc"}, *rows[DELI:]]
    assert read(split).routes[2] == Route("courier", ("kiosk", "dc", "deli"), (6.75, None))
    emptied = rows[:AGENT] + rows[END:]
    assert read(emptied).routes[0] == Route("van", ("bakery", "Café"), (6,), 1)
    assert len(read(rows[:KIOSK] + rows[DELI + 1 :]).routes) == 2


@pytest.mark.parametrize(("row", "store"), [(FARM, "farm"), (BAKERY, "bakery")])
def test_a_store_joins_another_route_by_a_number_between(rows, read, row, store):
    rows[row] |= {"route": 3, "vehicle_type": "courier", "stop": 1.5}
    assert Route("courier", ("kiosk", store, "deli"), (6.75,)) in read(rows).routes


@pytest.mark.parametrize(
    ("row", "to", "stops"),
    [
        (AGENT, (2, "reefer", 3.5), ("hotel", "market", "007")),  # its old time fits there too
        (DELI, (2, "reefer", 1.5), ("hotel", "deli", "market")),  # it was the last of its route
    ],
)
def test_a_number_between_decides_wherever_the_row_stands(rows, read, row, to, stops):
    rows[row] |= dict(zip(("route", "vehicle_type", "stop"), to, strict=True))
    assert read(rows).routes[1].stops == stops


def test_a_sheet_by_hand_needs_no_actions(write):
    text = "route,type,id,departure\n1,van,dc,6:00\n1,,bakery\n1,,dc,9:00 AM\n1,,007\n1,,dc\n"
    (route,) = load_plan(write("sheet.csv", text), INSTANCE).routes
    assert route == Route("van", ("bakery", "dc", "007"), (6, 9))


def test_a_time_in_whole_minutes_means_the_nearest_on_the_grid(rows, read):
    rows[LEAVE]["departs"] = "6:16"
    assert read(rows, replace(INSTANCE, departure_step=0.33)).routes[0].departs[0] == 19 * 0.33


@pytest.mark.parametrize(
    ("row", "change", "words"),
    [
        (LEAVE, {"departs": "soon"}, "row 2: departs is 'soon'; it must be a time"),
        (LEAVE, {"departs": "-1"}, "0 or more"),
        (BAKERY, {"departs": "7:00"}, "row 3: departs is '7:00', but no trip leaves here"),
        (BAKERY, {"action": "break"}, "a row of its own"),
        (BAKERY, {"action": "skip"}, "delete the row"),
        (BAKERY, {"action": "break", "id": ""}, "each hold a break"),
        (BREAK, {"action": "brake"}, "did you mean 'break'"),
        (BREAK, {"action": ""}, "id and action are missing"),
        (BREAK, {"stop": 0.5}, "before any store"),
        (CAFE, {"trip": 2}, "row 4 has trip 2, but stands in trip 1"),
        (LEAVE, {"id": "north"}, "type 'van' starts at 'dc'"),
        (END, {"id": "north"}, "type 'van' ends at 'dc'"),
        (LEAVE, {"vehicle_type": "reefer"}, "give one type"),
    ],
)
def test_an_edit_that_would_be_lost_is_refused(rows, read, row, change, words):
    rows[row] |= change
    with pytest.raises(InputError) as refusal:
        read(rows)
    (fault,) = refusal.value.faults
    assert words in fault


@pytest.mark.parametrize(("row", "store"), [(FARM, "farm"), (SCHOOL, "school")])
def test_a_row_dropped_into_another_route_joins_it(rows, read, row, store):
    move(rows, row, before=HOTEL)
    plan = read(rows)
    assert plan.routes[1].stops == (store, "hotel", "market")
    assert store not in (*plan.routes[0].stops, *plan.left_out)


def test_a_row_dropped_between_two_routes_is_refused(rows, read, refusal):
    move(rows, BAKERY, before=KIOSK - 1)
    assert "type the route that it is on" in refusal(read, rows)
