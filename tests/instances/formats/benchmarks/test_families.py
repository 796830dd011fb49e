import csv

import pytest

from instances import VehicleType, load
from tests.instances.formats.benchmarks.texts import (
    DLP,
    FAMILIES,
    GOLDEN,
    SOLOMON,
    TAILLARD,
    VRPLIB,
)

FLEET = (
    VehicleType("1", 10, 1, hire_cost=5, cost_per_km=1, count=2),
    VehicleType("2", 20, 1, hire_cost=8, cost_per_km=1.5, count=1),
)
PER_VEHICLE = """VEHICLES: 3
CAPACITY_SECTION\n1 10\n2 10\n3 20
VEHICLES_FIXED_COST_SECTION\n1 5\n2 5\n3 8
VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 1\n2 1\n3 1.5"""
PER_TYPE = """VEHICLE_KINDS : 2
CAPACITIES\n10 20\nFIXED_COSTS\n5 8\nVARIABLE_COSTS\n1 1.5\nNUMBER_OF_VEHICLES\n2 1"""


@pytest.mark.parametrize(
    ("family", "rule", "km"),
    [
        ("vrplib", "nearest", 4),
        ("solomon", "trunc1", 3.6),
        ("golden", "none", 13**0.5),
        ("taillard", "none", 13**0.5),
        ("dlp", "none", 3.605),
    ],
)
def test_each_family_is_recognized_and_rounded_by_its_rule(family, rule, km, write):
    text = FAMILIES[family]
    instance = load(write("a.dat", text))
    assert [store.demand for store in instance.stores] == [4, 6]
    assert instance.km[0, 1] == pytest.approx(km)
    assert f"rounding {rule}" in instance.notes[-1]
    assert not instance.warnings
    assert load(write("b.dat", text.replace("\n", " \r\n\r\n"), "utf-16")) == instance


@pytest.mark.parametrize(
    "text",
    [GOLDEN, TAILLARD, DLP, *(VRPLIB.replace("CAPACITY : 10", t) for t in (PER_VEHICLE, PER_TYPE))],
)
def test_mixed_fleets(text, write):
    instance = load(write("a", text))
    assert instance.vehicle_types == FLEET
    assert "rounding none" in instance.notes[-1]


def test_round_and_first(write):
    instance = load(write("a", VRPLIB), round="none", first=1)
    assert instance.km.tolist() == [[0, 13**0.5], [13**0.5, 0]]
    assert (instance.stores[0].x, instance.vehicle_types[0].count) == (2, None)


def test_time_windows_mean_the_same_in_both_layouts(write):
    windows = "VEHICLES: 3\nSERVICE_TIME: 2\nTIME_WINDOW_SECTION\n1 0 99\n3 0 50\n2 5 20\n"
    for text in (SOLOMON, VRPLIB.replace("DEPOT_SECTION", windows + "DEPOT_SECTION")):
        instance = load(write("a", text))
        store = instance.stores[0]
        assert (store.ready, store.latest, store.service, instance.depot.closes) == (5, 20, 2, 99)
        assert (instance.vehicle_types[0].count, instance.km[0, 1]) == (3, 3.6)


@pytest.mark.parametrize(
    ("layout", "values"),
    [
        ("FULL_MATRIX", "0 1 2 1\n0 3 2 3 0"),
        ("LOWER_ROW", "1 2 3"),
        ("UPPER_ROW", "1 2\n3"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0"),
        ("UPPER_DIAG_ROW", "0 1 2 0 3 0"),
    ],
)
def test_explicit_matrices_with_the_depot_anywhere(layout, values, write):
    matrix = f"EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{values}"
    instance = load(write("a", VRPLIB.replace("EUC_2D", matrix).replace("1\n-1", "3\n-1")))
    assert [node.id for node in instance.nodes] == ["3", "1", "2"]
    assert instance.km.tolist() == [[0, 2, 3], [2, 0, 1], [3, 1, 0]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (VRPLIB.replace("3 6\n", ""), "DEMAND_SECTION has 2 rows where 3"),
        (VRPLIB.replace("3 6\n", "2 6\n"), "number 2 is repeated"),
        (VRPLIB.replace("3 6\n", "3 -6\n"), "node 3 (id '3'): demand is -6"),
        (VRPLIB.replace("EUC_2D", "GEO"), "'GEO' is not supported"),
        (VRPLIB.replace("EOF", "BACKHAUL_SECTION"), "section 'BACKHAUL_SECTION' is not supported"),
        (VRPLIB.replace("1\n-1", "1\n2\n-1"), "give one node"),
        (VRPLIB.partition("DEPOT")[0], "cut off"),
        (SOLOMON[:-6], "line 9: expected 7 values"),
        (GOLDEN.replace("999999", "50"), "range is not supported"),
        (GOLDEN + "1 1 1\n", "follows the end"),
        (TAILLARD.replace("0 1\n", "1 1\n"), "least count"),
        (DLP[:-4], "cut off before the demand of town 2"),
    ],
)
def test_what_would_be_misread_is_refused(text, words, write, refusal):
    assert words in refusal(load, write("a", text))


@pytest.mark.parametrize("kind", ["TSP", "PDPTW", "VRPB", "SDVRP", "cvrp2"])
def test_another_type_of_problem_is_refused_by_name(kind, write, refusal):
    whole = VRPLIB.replace("CVRP", kind)
    for text in (whole, whole.partition("DEMAND")[0], whole.replace("EOF", "BACKHAUL_SECTION")):
        message = refusal(load, write("a", text))
        assert f"line 2: TYPE '{kind.upper()}'" in message and "is not supported" in message


@pytest.mark.parametrize("fleet", ["NAME : A-n3-k1", "NAME : A-n3-k2\nVEHICLES : 1"])
def test_a_cumulative_problem_costs_the_sum_of_its_arrivals(fleet, write):
    instance = load(write("a", VRPLIB.replace("CVRP", "CCVRP").replace("NAME : tiny", fleet)))
    assert instance.vehicle_types == (VehicleType("1", 10, speed=1, count=1),)
    assert [(store.due, store.late_cost) for store in instance.stores] == [(0, 1), (0, 1)]


def test_a_cumulative_problem_needs_a_number_of_vehicles(write, refusal):
    assert "give VEHICLES" in refusal(load, write("a", VRPLIB.replace("CVRP", "CCVRP")))


def test_all_that_is_not_supported_is_named_at_once(write, refusal):
    text = VRPLIB.replace("CVRP", "PCVRP\nSCALE: 2").replace(
        "EOF", "BACKHAUL_SECTION\n1 0\nNAME: b"
    )
    message = refusal(load, write("a", text))
    for words in ("3 faults", "TYPE 'PCVRP'", "key 'SCALE'", "section 'BACKHAUL_SECTION'"):
        assert words in message


@pytest.mark.parametrize("line", ["", "TYPE: cvrp", "TYPE : ACVRP", "TYPE : CVRP (Augerat)"])
def test_a_known_type_or_none_is_read(line, write):
    assert load(write("a", VRPLIB.replace("TYPE : CVRP", line))) == load(write("b", VRPLIB))


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("SERVICE_LEVEL_SECTION", "section 'SERVICE_LEVEL_SECTION'"),
        ("VEHICLES_MAX_WAIT : 9", "key 'VEHICLES_MAX_WAIT'"),
    ],
)
def test_an_unsupported_rule_is_not_taken_for_a_misprint(line, named, write, refusal):
    message = refusal(load, write("a", VRPLIB.replace("EOF", line)))
    assert f"{named} is not supported" in message
    assert "did you mean" not in message and "nearest" not in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (VRPLIB.replace("2 2 3\n3 5 1", "2 0.1 0.3\n3 0.2 0.1"), "decimals"),
        (VRPLIB.replace("2 2 3\n3 5 1", "2 200.5 300\n3 500 100"), "decimals"),
        (SOLOMON.replace("1 2 3 4", "1 2.25 3 4"), "decimals"),
        (VRPLIB.replace("2 2 3\n3 5 1", "2 1 1\n3 2 0"), "by 17%"),
    ],
)
def test_rounding_by_custom_is_warned_of_where_it_looks_wrong(text, cause, write):
    path = write("a", text)
    (warning,) = load(path).warnings
    assert cause in warning and "--round none" in warning
    assert not load(path, round="none").warnings and not load(path, round="nearest").warnings


@pytest.mark.quick_every(4)
@pytest.mark.parametrize(
    "family",
    [
        *("cvrplib", "dlp", "golden", "solomon"),
        *("homberger", "homberger_unseen", "x_hfvrp", "x_hfvrp_unseen"),
    ],
)
def test_every_public_file_opens(family, data):
    for row in csv.DictReader((data / family / "best_known.csv").read_text().splitlines()):
        if family != "solomon" or row["customers"] == "100":
            (path,) = (data / family).glob(f"{row['instance']}.[tv]*")
            instance = load(path)
            assert (len(instance.stores), instance.warnings) == (int(row["customers"]), ())


def test_both_dialects_hold_the_same_instance(data):
    original = load(data / "x_hfvrp/original/X115-HVRP.vrp")
    scaled = load(data / "x_hfvrp/X115-HVRP.vrp")
    assert original.nodes == scaled.nodes
    for ours, theirs in zip(original.vehicle_types, scaled.vehicle_types, strict=True):
        assert (ours.count, ours.hire_cost * 100) == (theirs.count, theirs.hire_cost)
