import csv

import pytest

from instances import Plan, Route, load, load_plan, price
from tests.instances.formats.benchmarks.texts import VRPLIB

DEPOTS = """NAME: two depots
TYPE: MDVRPTW
EDGE_WEIGHT_TYPE: EUC_2D
DIMENSION: 4
VEHICLES: 3
CAPACITY: 10
VEHICLES_MAX_DURATION: 12
NODE_COORD_SECTION\n1 0 0\n2 20 0\n3 1 1.5\n4 20 4
DEMAND_SECTION\n1 0\n2 0\n3 4\n4 6
TIME_WINDOW_SECTION\n1 0 99\n2 1 90\n3 0 50\n4 40 50
VEHICLES_DEPOT_SECTION\n1 1\n2 1\n3 2
DEPOT_SECTION\n1\n2
EOF
"""
RELOADS = "VEHICLES: 1\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n"


def with_lines(text, kind="CVRP"):
    return VRPLIB.replace("DEPOT_SECTION", f"{text}\nDEPOT_SECTION").replace("CVRP", kind)


def test_depots_and_a_limit_on_duration(write):
    instance = load(write("a", DEPOTS))
    assert [(d.id, d.opens, d.closes) for d in instance.depots] == [("1", 0, 99), ("2", 1, 90)]
    fleet = [(v.depot, v.count, v.max_hours) for v in instance.vehicle_types]
    assert fleet == [("1", 2, 12), ("2", 1, 12)]
    assert (instance.departure_step, instance.warnings) == (0, ())
    plan = load_plan(write("a.sol", "Route #1: 2\nRoute #2:\nRoute #3: 3\nCost 11606"), instance)
    assert plan == Plan((Route("1", ("3",)), Route("2", ("4",))))
    pricing = price(instance, plan)
    assert (pricing.cost, pricing.violations) == (pytest.approx(2 * 1.803 + 8), ())


@pytest.mark.parametrize(("rule", "km"), [("nearest", 2), ("trunc1", 1.8), ("round3", 1.803)])
def test_round_and_first_keep_the_depots(rule, km, write):
    instance = load(write("a", DEPOTS), round=rule, first=1)
    assert [node.id for node in instance.nodes] == ["1", "3", "2"]
    assert instance.km[0].tolist() == [0, km, 20]


def test_an_explicit_matrix_with_depots_anywhere(write):
    matrix = "EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3 4 5 6.4"
    text = DEPOTS.replace("EUC_2D", matrix).replace("1\n2\nEOF", "1\n4\nEOF")
    instance = load(write("a", text.replace("3 2\nDEPOT", "3 4\nDEPOT")), round="nearest")
    assert [node.id for node in instance.nodes] == ["1", "2", "3", "4"]
    assert instance.km[3].tolist() == [3, 5, 6, 0]


def test_vehicles_that_may_visit_only_some_customers(write):
    lines = "VEHICLES: 3\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2 3 2\n3 3"
    instance = load(write("a", with_lines(lines)))
    assert [vehicle.count for vehicle in instance.vehicle_types] == [2, 1]
    assert [store.allowed_types for store in instance.stores] == [("1",), None]


def test_reloads_and_release_times(write):
    instance = load(write("a", with_lines(RELOADS + "RELEASE_TIME_SECTION\n1 0\n2 0\n3 30")))
    pricing = price(instance, load_plan(write("a.sol", "Route #1: 1 0 2"), instance))
    assert (pricing.cost, pricing.violations) == (18, ())
    assert [trip.departs for trip in pricing.routes[0].trips] == [0, 30]
    limited = load(write("b", with_lines(RELOADS + "VEHICLES_MAX_RELOADS: 4")))
    assert limited.vehicle_types[0].max_trips == 5


def test_a_prize_is_the_cost_of_leaving_a_customer_out(write):
    instance = load(write("a", with_lines("PRIZE_SECTION\n1 0\n2 9\n3 2")))
    pricing = price(instance, load_plan(write("a.sol", "Route #1: 1"), instance))
    assert (pricing.cost, pricing.skipped, pricing.violations) == (10, ("3",), ())


@pytest.mark.parametrize(("limit", "is_valid"), [(8, True), (7, False)])
def test_open_routes_keep_a_limit_on_length(limit, is_valid, write):
    instance = load(write("a", with_lines(f"DISTANCE: {limit}", "OVRP")))
    pricing = price(instance, Plan((Route("1", ("2", "3")),)))
    assert (pricing.cost, pricing.feasible) == (8, is_valid)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (DEPOTS.replace("3 2\nDEPOT", "3 4\nDEPOT"), "depot names '4', which is no depot"),
        (DEPOTS.replace("1\n2\nEOF", "1\n1\nEOF"), "for each depot"),
        (DEPOTS.replace("VEHICLES: 3", "VEHICLES: 4"), "has 3 rows where 4"),
        (with_lines(RELOADS.replace("1 1", "1 2")), "only reloading at its own depot"),
        (with_lines("VEHICLES: 1\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 7"), "no node 7"),
        (with_lines(RELOADS + "CAPACITIES\n3"), "one of the two ways"),
        (DEPOTS.replace("MDVRPTW", "PCVRPTW"), "PRIZE_SECTION is missing"),
    ],
)
def test_what_cannot_be_kept_is_refused(text, words, write, refusal):
    assert words in refusal(load, write("a", text))


@pytest.mark.thorough
@pytest.mark.parametrize("family", ["mdvrptw", "sdvrptw", "mtvrptwr", "pcvrptw"])
def test_every_published_plan_is_valid_at_its_value(family, data):
    rows = csv.DictReader((data / family / "best_known.csv").read_text().splitlines())
    known = {row["instance"]: row for row in rows}
    plans = sorted((data / family / "plans").glob("*.sol"))
    assert plans
    for path in plans:
        instance, row = load(data / family / f"{path.stem}.vrp"), known[path.stem]
        pricing = price(instance, load_plan(path, instance))
        assert (pricing.violations, instance.warnings) == ((), ())
        assert pricing.cost == pytest.approx(float(row["value"]), abs=1e-6)
        assert f"rounding {row['rounding']}" in instance.notes[-1]
