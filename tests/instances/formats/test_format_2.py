"""Format 2 as JSON, and on its way through every kind of file."""

import json
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import pandas as pd
import pytest
from jsonschema import Draft202012Validator

from instances import Depot, Instance, Store, VehicleType, generate, load, save
from instances.formats.json_instance import json_lines
from tests.day_oracle import EXTENSIONS, random_day

CASES = Path(__file__).parents[3] / "benchmarks" / "data"
SAMPLES = Path(__file__).parents[2] / "samples"
SCHEMA = json.loads(files("instances").joinpath("instance.schema.json").read_text())
VAN = {"name": "van", "capacity": 9, "speed": 50}
STORE = {"id": "a", "demand": 1, "x": 3, "y": 4}
DEPOT = {"id": "dc", "x": 0, "y": 0}
MILK, MIXED = {"name": "milk"}, {"demand": {"milk": 1}}
TOWN = {"name": "town", "speeds": [["7:30", 0.5]]}
AWKWARD = Instance(
    stores=(
        Store("warehouse", 0, x=1, y=1, allowed_types=("a;b",), closed=((1e-7, 12 + 1 / 7),)),
        Store("b", 1, x=1, y=2, allowed_types=(), released=1, sizes={"M3": 0, "cold.kg": 1.125}),
        Store("c", 1, x=2, y=2, allowed_types=("none",), released=0, late_penalty=0, skip_cost=0),
        Store("d", 1, x=2, y=2, allowed_types=("all", "007", "x, y")),
        Store("e", 1, x=2, y=2, allowed_types=("all",)),
    ),
    vehicle_types=tuple(
        VehicleType(name, 9, 50, limits={"M3": 0, "cold.kg": 2}, max_stops=0, end=end)
        for name, end in zip(["a;b", "none", "all", "007", "x, y"], "-7-7-", strict=True)
    ),
    depots=(Depot("-", x=0, y=0), Depot("7", x=5, y=5)),
    clock_times=True,
)
SAMPLE = Instance(
    stores=(
        Store("mill", 6, 6, 9, 13, 0.25, 3, 4, sizes={"m3": 0.4}, closed=((12, 12.5), (7, 8))),
        Store("quay", 5, x=8, y=1, released=7.5, allowed_types=("van", "north van")),
        Store("kiosk", 1.5, due=10, x=-2, y=7, sizes={"m3": 1.5}, skip_cost=35, late_penalty=4),
    ),
    vehicle_types=(
        VehicleType("van", 8, 50, 70, max_trips=2, reload_time=0.5, limits={"m3": 1.6}),
        VehicleType("north van", 8, 50, 60, depot="north", end="anywhere", max_km=90, max_stops=2),
        VehicleType(
            *("reefer", 20, 40, 150),
            **{"shift_start": 6, "shift_end": 15.5, "max_hours": 8, "duty_cost": 18},
            **{"break_hours": 0.5, "break_from": 3, "break_by": 6, "decay_factor": 0.3},
        ),
    ),
    depots=(Depot("dc", 5, 17, 0, 0), Depot("north", 6, 16, -4, 9)),
    product=replace(load("original").product, ages_from="departure"),
    late_penalty=2.5,
    departure_step=0.25,
    distances=[[abs(i - j) * (4.5 if i < j else 5) for j in range(5)] for i in range(5)],
)


def document(van=None, store=None, **top):
    fleet, stores = [VAN | (van or {})], [STORE | (store or {})]
    return {"format": 2, "vehicle_types": fleet, "depot": DEPOT, "stores": stores} | top


def shipped_cases():
    return map(load, sorted([*CASES.glob("rules/*.json"), *CASES.glob("days/*25.json")]))


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_every_rule_comes_back_from_every_kind_of_file(suffix, tmp_path):
    instances = [AWKWARD, SAMPLE, *shipped_cases(), *map(random_day, range(15))]
    instances += [random_day(seed, EXTENSIONS) for seed in range(15)]
    assert len(instances) > 50
    for k, instance in enumerate(instances):
        back = load(save(instance, tmp_path / f"{k}{suffix}")[0])
        assert (back, back.clock_times) == (instance, instance.clock_times), instance.name


def test_saved_tables_are_read_as_frames(tmp_path):
    tables = pd.read_excel(
        save(SAMPLE, tmp_path / "a.xlsx")[0], sheet_name=None, index_col=0, engine="openpyxl"
    )
    settings = tables.pop("settings")["value"].drop("format").to_dict()
    assert Instance.from_frames(**tables, settings=settings) == SAMPLE


@pytest.mark.parametrize("name", ["day.json", "day.csv", "day.xlsx"])
def test_the_first_files_of_format_2_still_open(name):
    instance = load(SAMPLES / name)
    assert (instance, instance.clock_times, instance.warnings) == (SAMPLE, True, ())


def test_the_first_benchmark_file_with_rules_still_opens():
    assert set(load(SAMPLES / "day.vrp").rules) == {
        *("depots", "depot", "departure_step", "max_hours", "max_trips"),
        *("allowed_types", "released", "skip_cost"),
    }


def test_a_file_has_the_lowest_format_that_holds_it(write):
    idle = document({"max_trips": 1, "limits": {}}, {"closed": []}, depot=None, depots=[DEPOT])
    written = json.loads("".join(json_lines(load(write("a.json", json.dumps(idle))))))
    assert written == document(format=1, name="a", product={})
    assert json.loads("".join(json_lines(SAMPLE)))["format"] == 2


def test_clock_times_inside_closed(write):
    instance = load(write("a.json", json.dumps(document(store={"closed": [["12:30", 14]]}))))
    assert (instance.stores[0].closed, instance.clock_times) == (((12.5, 14),), True)


WRONG_VALUES = [
    (document({"max_km": 9}, {"skip_cost": 1}, format=1), "format 2 to hold max_km, skip_cost"),
    (document(format=1, depot=None, depots=[DEPOT]), "format 2 to hold depots"),
    (document(depots=[DEPOT | {"id": "north"}]), "both depot and depots"),
    (document(depot=None, depots=[]), "depots is empty"),
    (document(store={"info": "by the gate"}), "a text of at most 1,000 characters for each name"),
    (document(store={"info": {"gate": "2"}}, format=1), "format 2 to hold info"),
    (document(format=1, traffic=[TOWN], leg_zones=[[0, 0]] * 2), "hold traffic, leg_zones"),
    (document(format=1, product=MILK), "format 2 to hold name"),
    (document(store=MIXED, product={}, products=[MILK]), "both product and products"),
    (document(store=MIXED, products=[{}]), "name is missing"),
    (document(store={"demand": {"milk": -1}}, products=[MILK]), "0 or more"),
    (document(traffic=[TOWN | {"speeds": [[7, 0]]}]), "a factor above 0"),
    (document(traffic=[TOWN | {"speeds": [7, 0.5]}]), "[[7, 0.6], [9.5, 1]]"),
    (document(traffic=[TOWN], leg_zones=[[0, 0.5], [0, 0]]), "from 0 to 0"),
    (document(service_level=1), "below 1"),
    (document(service_level=0.4), "between 0.5 and 1"),
    (document(product={"ages_from": "loading"}), "release or departure"),
    (document(store={"closed": [12, 14]}), "such as [[12, 14]]"),
    (document(store={"closed": [["noon", 14]]}), "'noon' in it cannot be read"),
    (document(store={"allowed_types": "van"}), "list of names"),
    (document(store={"sizes": {"m3": -1}}), "0 or more"),
    (document({"limits": [9]}), "for each name"),
    (document({"max_trips": 0}), "1 or more"),
    (document({"decay_factor": 1.5}), "between 0 and 1"),
]
CONTRADICTIONS = [
    (document(products=[MILK]), "beside products it must name them"),
    (document(store=MIXED), "'milk', which is no product; list the products"),
    (document(store=MIXED | {"pickup": {"mlik": 1}}, products=[MILK]), "did you mean 'milk'?"),
    (document(store=MIXED | {"sizes": {"milk": 1}}, products=[MILK]), "names the product 'milk'"),
    (document(store=MIXED, products=[MILK, MILK]), "'milk' is repeated"),
    (document(store={"demand": None}), "demand is missing"),
    (document(store={"zone": "town"}), "which is no zone; list the zones in traffic"),
    (document(traffic=[TOWN], depot=DEPOT | {"zone": "twon"}), "did you mean 'town'?"),
    (document(traffic=[TOWN | {"speeds": [[9, 1], [7, 2]]}]), "after the one before"),
    (document(traffic=[TOWN], leg_zones=[[0, 1], [1, 0]]), "leg_zones[0][1], from 'dc' to 'a'"),
    (document(leg_zones=[[0, 0], [0, 0]]), "add traffic"),
    (document(store={"pickup_to": "dc"}), "'dc', which is no store"),
    (document(store={"pickup_to": "a"}), "the store itself"),
    (
        document(stores=[STORE, *(STORE | {"id": k, "pickup_to": "a"} for k in "bc")]),
        "store 'a' is already part of a transfer with 'b'",
    ),
    (document(store={"closed": [[14, 12]]}), "cannot end before it starts"),
    (document({"depot": "dx"}), "'dx', which is no depot"),
    (document({"end": "anywere"}), "did you mean 'anywhere'?"),
    (document({"end": "anywhere"}, depot=DEPOT | {"id": "anywhere"}), "rename it"),
    (document(store={"allowed_types": ["bike"]}), "'bike', which is no vehicle type"),
    (document({"break_hours": 0.5}), "break_by is missing"),
    (document({"break_hours": 1, "break_from": 5, "break_by": 4}), "from the first departure"),
    (document({"shift_start": 9, "shift_end": 8}), "is after shift_end"),
    (document(depot=None, depots=[DEPOT, DEPOT]), "'dc' is repeated"),
    (document(depot=None, depots=[DEPOT, DEPOT | {"id": 2}], distances=[[0]]), "for each depot"),
]


@pytest.mark.parametrize(("wrong", "words"), WRONG_VALUES + CONTRADICTIONS)
def test_each_fault_gets_one_message(wrong, words, write, refusal):
    message = refusal(load, write("a.json", json.dumps(wrong)))
    assert words in message and "faults" not in message


def test_the_schema_agrees():
    validator = Draft202012Validator(SCHEMA)
    for instance in (SAMPLE, AWKWARD, generate(20, style="D"), *shipped_cases()):
        validator.validate(json.loads("".join(json_lines(instance))))
    assert not [words for wrong, words in WRONG_VALUES if validator.is_valid(wrong)]


def test_a_wrong_name_is_one_fault_however_often_it_is_used(write, refusal):
    stores = [STORE | {"id": k, "allowed_types": ["vann"]} for k in range(300)]
    message = refusal(load, write("a.json", json.dumps(document(stores=stores))))
    assert "299 more times" in message and "\n" not in message
