import pytest

from instances import load

STORES = "id,x,y,demand\ndepot,0,0,\na,3,4,9\n"
FLEET = "name,capacity,speed\nvan,20,40\nbike,9,15\n"


@pytest.fixture
def read(write):
    def load_texts(stores=STORES, fleet=FLEET, **options):
        return load(write("day.csv", stores), vehicles=write("fleet.csv", fleet), **options)

    return load_texts


def test_set_fills_a_missing_column_and_the_message_says_so(read, refusal):
    tables = "id,x,y\ndepot,0,0\na,3,4\n", "name,capacity\nvan,20\nbike,9\n"
    message = refusal(read, *tables)
    assert "2 faults" in message and "--set speed=40" in message and "--set demand=1" in message
    instance = read(*tables, set=["speed=35", "bike.speed=15", "demand=2"])
    assert [vehicle.speed for vehicle in instance.vehicle_types] == [35, 15]
    assert instance.stores[0].demand == 2
    assert "row 2: speed is missing" in refusal(read, *tables, set=["bike.speed=15", "demand=2"])


def test_durations_need_no_speed(read, write):
    write("day-durations.csv", ",depot,a\ndepot,0,0.25\na,0.25,0\n")
    instance = read(fleet="name,capacity,cost per km\nvan,20,1\n")
    assert instance.hours(instance.vehicle_types[0], 0, 1) == 0.25


@pytest.mark.parametrize(
    ("fleet", "changes", "per_km", "words"),
    [
        (FLEET, {}, 1, "each km costs 1"),
        (FLEET, {"late_penalty": 5}, 1, "each km costs 1"),
        (FLEET, {"driver_cost": 5}, 0, "judged by driver_cost alone"),
        (FLEET, {"cost_per_hour": 5}, 0, None),
        ("name,capacity,speed,rent\nvan,20,40,50\n", {}, 0, None),
    ],
)
def test_a_fleet_without_costs(fleet, changes, per_km, words, read):
    instance = read(fleet=fleet, set=changes)
    assert instance.vehicle_types[0].cost_per_km == per_km
    assert [words in warning for warning in instance.warnings] == ([True] if words else [])


def test_unlimited_types_are_named(read):
    assert "type 'van', 'bike' are unlimited" in "".join(read().notes)
    assert "type 'bike' are unlimited" in "".join(read(set={"van.count": 2}).notes)
    assert "are unlimited" not in "".join(read(set={"count": 2}).notes)


@pytest.mark.parametrize(
    ("depot", "window", "changes", "is_noted"),
    [
        ("", "8:00-9:00", {}, True),
        ("6:00-18:00", "8:00-9:00", {}, False),
        ("", "8:00-9:00", {"opens": 6}, False),
        ("", "8:00-9:00", {"shift_start": 6}, False),
        ("", "1-2", {}, False),
    ],
)
def test_a_day_on_the_clock_that_begins_at_midnight_says_so(depot, window, changes, is_noted, read):
    instance = read(f"id,x,y,demand,window\ndepot,0,0,,{depot}\na,3,4,9,{window}\n", set=changes)
    assert any("--set opens=" in note for note in instance.notes) == is_noted
