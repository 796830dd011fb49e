import json
import math

import pytest

from instances import Plan, Route, load, price, save
from instances.variants.relaxing import relaxation_of

SECONDS = [[0, 600, 900, 1200], [700, 0, 300, 800], [1000, 400, 0, 500], [1300, 850, 550, 0]]
METRES = [[10 * seconds for seconds in row] for row in SECONDS]
VAN = {"id": 7, "start_index": 0, "end_index": 0}
ON_EARTH = {"id": 7, "start": [6.08, 50.77], "end": [6.08, 50.77]}
LUNCH = {"id": 1, "service": 900, "time_windows": [[900, 1800]]}
MIDNIGHT = 1_700_006_400  # 15 November 2023, UTC


@pytest.fixture
def read(write):
    """Jobs 1 and 2 and one van, each with the changes given."""

    def instance(job={}, van={}, **top):  # noqa: B006
        document = {
            "vehicles": [VAN | van],
            "jobs": [{"id": 1, "location_index": 1} | job, {"id": 2, "location_index": 2}],
            "matrices": {"car": {"durations": SECONDS, "distances": METRES}},
        }
        return load(write("day.json", json.dumps(document | top)))

    return instance


@pytest.fixture
def on_earth(read):
    def instance(job={}, van={}):  # noqa: B006
        jobs = [{"id": 1, "location": [6.1, 50.78]} | job]
        return read(vehicles=[ON_EARTH | van], jobs=jobs, matrices=None)

    return instance


def drive(instance, stops="12"):
    return price(instance, Plan((Route(instance.vehicle_types[0].name, tuple(stops)),)))


@pytest.mark.parametrize(
    ("van", "cost"),
    [
        ({}, 600 + 300 + 1000),
        ({"end_index": None}, 600 + 300),
        ({"start_index": None}, 300 + 1000),
        ({"start_index": 3, "end_index": 1}, 850 + 300 + 400),
        ({"speed_factor": 0.5}, 3800),
        ({"costs": {"fixed": 50, "per_hour": 36, "per_km": 2}}, 50 + 19 + 38),
    ],
)
def test_a_route_costs_what_it_does_in_vroom(read, van, cost):
    pricing = drive(read(van=van))
    assert pricing.feasible and pricing.cost == pytest.approx(cost)


def test_the_deprecated_keys_mean_what_the_new_ones_do(read):
    old = read({"amount": [2]}, {"capacity": [5]}, matrices=None, matrix=SECONDS)
    new = read({"delivery": [2]}, {"capacity": [5]}, matrices={"car": {"durations": SECONDS}})
    assert old == new and old.stores[0].demand == 2 and drive(old).cost == pytest.approx(1900)


@pytest.mark.parametrize(
    ("job", "van", "fits"),
    [
        ({"delivery": [3, 2]}, {"capacity": [3, 2]}, True),
        ({"delivery": [4, 2]}, {"capacity": [3, 2]}, False),
        ({"delivery": [3, 3]}, {"capacity": [3, 2]}, False),
        ({"pickup": [0, 3]}, {"capacity": [3, 2]}, False),
        ({"delivery": [0, 2]}, {"capacity": [0, 2]}, True),
        ({"delivery": [1, 0]}, {"capacity": [0, 2]}, False),
        ({"delivery": [1]}, {"capacity": [0]}, False),
        ({"pickup": [3]}, {"capacity": [3], "end_index": None}, True),
        ({"skills": [1, 2]}, {"skills": [2, 1, 3]}, True),
        ({"id": 1.0, "skills": [1.0]}, {"skills": [1]}, True),
        ({"skills": [1, 2]}, {"skills": [1]}, False),
        ({}, {"max_tasks": 2, "max_distance": 19_000, "max_travel_time": 1900}, True),
        ({}, {"max_tasks": 1}, False),
        ({}, {"max_distance": 18_999}, False),
        ({}, {"max_travel_time": 1899}, False),
        ({"setup": 60, "service": 40}, {"time_window": [100, 2100]}, True),
        ({"setup": 60, "service": 41}, {"time_window": [100, 2100]}, False),
        ({"service_per_type": {"slow": 1}}, {"type": "slow", "time_window": [0, 1900]}, False),
        ({"service_per_type": {"slow": 1}}, {"type": "fast", "time_window": [0, 1900]}, True),
        ({"time_windows": [[0, 599]]}, {}, False),
    ],
)
def test_each_limit_binds_exactly(read, job, van, fits):
    assert drive(read(job, van)).feasible == fits


@pytest.mark.parametrize(
    ("windows", "start"),
    [
        ([[0, 600], [900, 999]], 600),
        ([[900, 999], [0, 599]], 900),
        ([[0, 100], [700, 700], [900, 999]], 700),
        ([[0, 650], [50, 60], [900, 999]], 600),
    ],
)
def test_service_starts_in_the_first_window_that_is_left(read, windows, start):
    (route,) = drive(read({"time_windows": windows})).routes
    assert route.stops[0].start * 3600 == pytest.approx(start)


def test_a_shipment_is_a_transfer_whose_ids_may_be_those_of_jobs(read):
    ends = {"pickup": {"id": 1, "location_index": 3}, "delivery": {"id": 9, "location_index": 1}}
    instance = read({"delivery": [1]}, {"capacity": [3]}, shipments=[ends | {"amount": [3]}])
    assert drive(instance, ["1", "pickup 1", "9", "2"]).feasible
    assert not drive(instance, ["pickup 1", "1", "9", "2"]).feasible
    assert not drive(instance, ["1", "9", "pickup 1", "2"]).feasible


def test_a_break_keeps_its_time_of_day(read):
    pause = {"id": 1, "service": 900, "time_windows": [[4800, 5000]]}
    instance = read(van={"time_window": [3600, 9000], "breaks": [pause]})
    taken = drive(instance).routes[0].pause
    assert (taken.start * 3600, taken.end * 3600) == pytest.approx((4800, 5700))
    assert "breaks are taken after a stop" in instance.warnings[0]


def lunch(first, last):
    return {
        "time_window": [0, 30_000],
        "breaks": [{"service": 900, "time_windows": [[first, last]]}],
    }


def test_a_break_that_delays_no_task_is_taken_before_leaving(read):
    jobs = [{"id": k, "location_index": k, "time_windows": [[5400, 9000]]} for k in (1, 2)]
    instance = read(van=lunch(3600, 3600), jobs=jobs)
    assert drive(instance).feasible and drive(instance).routes[0].departs * 3600 == 4500
    assert not instance.approximations and "before the vehicle leaves" in instance.warnings[0]
    assert read(van=lunch(3601, 3601), jobs=jobs).approximations


def test_a_break_that_ends_within_every_first_leg_is_taken_before_leaving(read):
    instance = read(van=lunch(100, 599))
    assert drive(instance).feasible and drive(instance).routes[0].departs * 3600 == 1000
    assert relaxation_of(instance).vehicle_types[0].shift_start == 0
    assert read(van=lunch(100, 599) | {"start_index": 0.0}) == instance
    assert read(van=lunch(100, 600)).vehicle_types[0].break_hours == 0.25


@pytest.mark.parametrize("factor", [1, 0.5])
@pytest.mark.parametrize(("stops", "driving", "setups"), [("0123", 1900, 2), ("1320", 2000, 4)])
def test_setup_is_spent_once_at_a_place(read, stops, driving, setups, factor):
    places = {0: 0, 1: 1, 2: 1, 3: 2}
    jobs = [{"id": k, "location_index": at, "setup": 50, "service": 7} for k, at in places.items()]
    instance = read(van={"speed_factor": factor}, jobs=jobs, matrices=None, matrix=SECONDS)
    driving /= factor
    pricing = drive(instance, stops)
    assert pricing.cost == pytest.approx(driving) and not instance.approximations
    assert pricing.routes[0].back * 3600 == pytest.approx(driving + 50 * setups + 4 * 7)


def test_an_approximated_rule_survives_saving_and_is_checked(read, write, refusal, tmp_path):
    instance = read({"setup": 60, "service": 36, "location_index": 2}, lunch(100, 9000))
    again = load(path := save(instance, tmp_path / "saved.json")[0])
    assert again.approximations == instance.approximations
    relaxed = relaxation_of(again)
    assert (relaxed.stores[0].service, relaxed.vehicle_types[0].break_hours) == (0.01, 0)
    damaged = write("damaged.json", path.read_text().replace('"field": "service"', '"field": "x"'))
    assert "approximations is not as" in refusal(load, damaged)


def test_leaving_at_midnight_is_an_approximation_only_where_it_may_be_too_late(read):
    assert read({"time_windows": [[MIDNIGHT + 1300, MIDNIGHT + 1400]]}).approximations
    assert not read({"time_windows": [[MIDNIGHT + 2600, MIDNIGHT + 2700]]}).approximations


def test_a_limit_on_driving_that_no_route_reaches_is_no_rule(read):
    assert drive(read({"service": 9}, {"max_travel_time": 1300 + 850 + 900})).feasible


@pytest.mark.parametrize(("seconds", "fits"), [(1900, True), (1899, False)])
def test_a_limit_on_driving_does_not_count_service(read, seconds, fits):
    assert drive(read({"service": 9}, {"max_travel_time": seconds})).feasible == fits


@pytest.mark.parametrize("place", [1, 2])
def test_task_hours_are_paid_for_setup_and_service(read, place):
    job = {"location_index": place, "setup": 20, "service": 30}
    day = {"matrices": {"car": {"durations": SECONDS}}}
    paid = read(job, {"costs": {"per_hour": 0, "per_task_hour": 7200}}, **day)
    assert drive(paid).cost == pytest.approx(2 * 50)


def test_each_profile_has_its_own_legs(read):
    slow = {"durations": [[3 * seconds for seconds in row] for row in SECONDS]}
    matrices = {"car": {"durations": SECONDS}, "bike": slow, "van": {"durations": SECONDS}}
    fleet = [VAN | {"id": name, "profile": name} for name in matrices]
    instance = read(vehicles=fleet, matrices=matrices)
    assert [vehicle.profile for vehicle in instance.vehicle_types] == [None, "bike", None]
    costs = [price(instance, Plan((Route(name, ("1", "2")),))).cost for name in matrices]
    assert costs == pytest.approx([1900, 5700, 1900])


def test_what_the_scripts_of_vroom_write_for_people_is_passed_over(read):
    described = read(van={"startDescription": "yard", "endDescription": "yard"}, meta={"BKS": 9})
    assert described == read() and not described.warnings


def test_planar_locations_beside_matrices_are_x_and_y(read, on_earth, refusal):
    jobs = [{"id": k, "location_index": k, "location": [-20, 50 * k]} for k in (1, 2)]
    planar = {"jobs": jobs, "matrices": None, "matrix": SECONDS}
    instance = read(van={"start": [0, 0]}, **planar)
    assert [(node.x, node.y, node.lat) for node in instance.nodes[:2]] == [
        (0, 0, None),
        (-20, 50, None),
    ]
    assert drive(instance).cost == pytest.approx(1900)
    costed = {"start": [0, 0], "costs": {"per_km": 1}}
    assert "per_km needs distances" in refusal(read, van=costed, **planar)
    assert "location is [250, 185]" in refusal(on_earth, {"location": [250, 185]})


def test_timestamps_count_from_midnight(read):
    job = {"time_windows": [[MIDNIGHT + 9 * 3600, 2**32 - 1]]}
    instance = read(job, {"time_window": [MIDNIGHT + 8 * 3600, MIDNIGHT + 25 * 3600]})
    (van,), store = instance.vehicle_types, instance.stores[0]
    assert (van.shift_start, van.shift_end, store.ready, store.latest) == (8, 25, 9, math.inf)
    assert instance.clock_times and "2023-11-15 0:00 UTC" in " ".join(instance.notes)


def test_a_vehicle_without_hours_reaches_a_window_just_after_midnight(read):
    assert drive(read({"time_windows": [[MIDNIGHT, MIDNIGHT + 60]]})).feasible


def test_priority_outweighs_the_number_of_tasks_and_that_the_cost(read):
    jobs = [{"id": k, "location_index": k, "priority": 5 * (k == 3)} for k in (1, 2, 3)]
    instance = read(jobs=jobs)
    costs = [drive(instance, stops).cost for stops in ("321", "13", "3", "12", "1")]
    assert costs == sorted(costs) and costs[0] == pytest.approx(1200 + 550 + 400 + 700)


def test_coordinates_alone_say_what_is_assumed_and_survive_saving(on_earth, tmp_path):
    instance = on_earth({"description": "Bakery"}, {"description": "Blue van", "speed_factor": 0.8})
    (van,), (store,) = instance.vehicle_types, instance.stores
    assert (van.name, van.count, van.speed, van.speed_factor) == ("7 Blue van", 1, 24, 0.8)
    assert (store.lat, store.lon, store.info) == (50.78, 6.1, {"description": "Bakery"})
    assert "30 km/h" in " ".join(instance.notes) and not instance.warnings
    assert on_earth({"location": [6.96, 50.94]}).vehicle_types[0].speed == 60
    for name in ("a.json", "a.xlsx", "a.csv"):
        assert load(save(instance, tmp_path / name)[0]) == instance


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"van": {"steps": [{"type": "job", "id": 1}]}}, "vehicles[0]: steps are not used"),
        ({"job": {"setup": 60, "location_index": 2}}, "jobs[0]: setup is spent at every task"),
        ({"job": {"amount": [], "pickup": []}}, "jobs[0]: amount is not used"),
        ({"options": {"c": True}}, "options is for a VROOM server"),
    ],
)
def test_what_is_read_otherwise_is_warned_of(read, changes, words):
    (warning,) = read(**changes).warnings
    assert words in warning


TWO = [VAN | {"type": "a"}, VAN | {"id": 8, "type": "b"}]
BIKE = {"car": {"durations": SECONDS}, "bike": {"durations": METRES}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"van": {"max_travel_time": 9, "breaks": [LUNCH]}}, "max_travel_time has no"),
        ({"van": {"breaks": [{"id": 1}, {"id": 2}]}}, "breaks holds several"),
        ({"van": {"breaks": [{"time_windows": [[1, 2], [3, 4]]}]}}, "breaks[0]: time_windows"),
        ({"van": {"breaks": [{"max_load": [0]}]}}, "max_load has no"),
        ({"vehicles": TWO, "job": {"setup_per_type": {"a": 9}}}, "jobs[0]: setup_per_type has no"),
        ({"vehicles": [VAN, TWO[1] | {"profile": "bike"}], "matrices": None}, "'car', 'bike'"),
        ({"van": {"profile": "bike"}}, "profile 'bike' has no matrices"),
        ({"matrices": {"car": {"durations": SECONDS, "costs": METRES}}}, "a costs matrix has no"),
        ({"matrices": BIKE, "van": {"max_distance": 9}}, "max_distance needs distances"),
        ({"matrices": {"car": {"durations": SECONDS[1:]}}}, "must be a square"),
        ({"matrices": {"car": {"durations": [[0, None], [1, 0]]}}}, "durations[0][1] is None"),
        ({"job": {"time_window": [0, 9]}}, "did you mean 'time_windows'"),
        ({"job": {"time_windows": [0, 9]}}, "jobs[0]: time_windows is [0, 9]"),
        ({"job": {"time_windows": [[0, 9]]}, "van": {"time_window": [MIDNIGHT] * 2}}, "one kind"),
        ({"job": {"id": 2}}, "jobs[0] and 1 more: id 2 is repeated"),
        ({"job": {"location_index": 4}}, "location_index is 4"),
        ({"job": {"location_index": None}}, "location_index is missing"),
        ({"job": {"amount": [1, 2]}, "van": {"capacity": [1]}}, "amount has 2 numbers"),
        ({"van": {"start_index": None, "end_index": None}}, "start and end are missing"),
        ({"shipments": [{"pickup": {"id": 1}}]}, "shipments[0]: delivery is missing"),
    ],
)
def test_what_has_no_counterpart_or_is_wrong_is_refused_by_name(read, refusal, changes, words):
    assert words in refusal(read, **changes)


def test_what_needs_a_matrix_is_refused_without_one(on_earth, refusal):
    assert "start is missing" in refusal(on_earth, van={"start": None})
    assert "end is missing" in refusal(on_earth, {"pickup": [1]}, {"end": None, "capacity": [1]})
    assert "profile 'bike' is not used" in on_earth(van={"profile": "bike"}).warnings[0]
