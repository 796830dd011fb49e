"""The four extensions and `info`, on their way through every kind of file."""

import json
from dataclasses import replace
from math import inf
from pathlib import Path

import pandas as pd
import pytest
from jsonschema import Draft202012Validator

from instances import Depot, Instance, Product, Store, VehicleType, Zone, load, save
from instances.compiled.arrays import to_arrays
from instances.formats.schema import instance_schema

SAMPLES = Path(__file__).parents[2] / "samples" / "extensions"
MILK = Product(30, 0.025, min_quality=0.8, ages_from="departure", name="milk")
SAMPLE = Instance(
    stores=(
        Store("mill", {"milk": 3, "tins": 1}, 6, 9, x=3, y=4, demand_sd=0.5, pickup=2, zone="city"),
        Store("farm", x=8, y=1, pickup={"milk": 6}, pickup_sizes={"m3": 0.5}),
        Store("quay", {"tins": 2}, x=-2, y=7, pickup={"tins": 1}, pickup_to="kiosk"),
        Store("kiosk", x=-3, y=2, zone="city", info={"address": "1 Mill Lane", "phone": "030 12"}),
    ),
    vehicle_types=(VehicleType("van", 12, 50, 70, limits={"milk": 8, "m3": 2}),),
    depot=Depot("dc", 5, 17, 0, 0, info={"gate": "B"}),
    products=(MILK, Product(name="tins")),
    traffic=(Zone("land"), Zone("city", ((7, 0.5), (9.5, 1)))),
    leg_zones=[
        [0 if i == j else 1 if {i, j} == {0, 2} else inf for j in range(5)] for i in range(5)
    ],
    service_level=0.9,
    shortage_cost=25,
    clock_times=True,
)
AWKWARD = Instance(
    stores=(
        Store("a", {"Milk": 1.125, "milk": 0, "x": 2}, x=1, y=1, pickup={}, zone="-"),
        Store("b", 0, x=1, y=2, pickup=0, pickup_to="-", info={"a": " b", "c": "", "d": "#N/A"}),
        Store("-", {}, x=2, y=2, pickup={"a;b.c": 0, "7": 1}, info={"=1": "=2", "n": "007\nx"}),
    ),
    vehicle_types=(VehicleType("van", 9, 50, limits={"MILK": 1, "x": 2}),),
    depots=(Depot("dc", x=0, y=0, zone="0", info={"x": "1,5"}), Depot("north", x=5, y=5)),
    products=tuple(Product(name=name) for name in ("a;b.c", "Milk", "milk", "x", "7", "unused")),
    traffic=(Zone("1", ((1 / 7, 1.125),)), Zone("0"), Zone("-", ((0, 1), (300, 2)))),
    leg_zones=[[0 if i == j else [0, 1, 2, inf][(i + j) % 4] for j in range(5)] for i in range(5)],
)
ONE_NAMED = Instance(
    stores=(Store("a", {"milk": 2}, x=1, y=1), Store("b", 3, x=2, y=1, pickup={"milk": 1})),
    vehicle_types=(VehicleType("van", 9, 50),),
    depot=Depot(x=0, y=0),
    product=MILK,
)


def infos(instance):
    return [node.info for node in instance.nodes]


def through_every_format(instance, folder):
    back = instance
    for suffix in (".csv", ".xlsx", ".json"):
        back = load(save(back, folder / f"{instance.name}{suffix}")[0])
        assert (back, infos(back)) == (instance, infos(instance)), (instance.name, suffix)
    return json.loads((folder / f"{instance.name}.json").read_text("utf-8"))


@pytest.mark.parametrize("instance", [SAMPLE, AWKWARD, ONE_NAMED, SAMPLE.subset([])])
def test_nothing_is_lost(instance, tmp_path):
    Draft202012Validator(instance_schema()).validate(through_every_format(instance, tmp_path))


@pytest.mark.parametrize(
    "name", ["tdvrptw/C101_25", "vrpspd/CMT1X", "mcvrp/vrpnc1a", "pdptw/lc101"]
)
def test_nor_of_a_public_family(name, data, tmp_path):
    through_every_format(load(data / f"{name}.json"), tmp_path)


@pytest.mark.parametrize("name", ["instance.json", "instance.csv", "instance.xlsx", "lines.csv"])
def test_the_first_files_still_open(name):
    instance = load(SAMPLES / name)
    assert (instance, infos(instance)) == (SAMPLE, infos(SAMPLE))
    assert (instance.clock_times, instance.warnings) == (True, ())


def test_saved_tables_are_read_as_frames():
    tables = pd.read_excel(
        SAMPLES / "instance.xlsx", sheet_name=None, index_col=0, engine="openpyxl"
    )
    settings = tables.pop("settings")["value"].drop(["format", "depot"]).dropna().to_dict()
    del tables["distances"]
    assert Instance.from_frames(**tables, depot="dc", settings=settings) == SAMPLE


def test_info_takes_a_file_of_format_2_and_leaves_the_problem_as_it_is(tmp_path):
    plain = load("original")
    noted = replace(plain, stores=[replace(s, info={"phone": s.id}) for s in plain.stores])
    assert through_every_format(noted, tmp_path)["format"] == 2
    assert (noted, noted.format, to_arrays(noted).rules) == (plain, 1, None)


def test_first_and_round_keep_the_extensions():
    part = load(SAMPLES / "instance.json", first=3, round="nearest")
    assert part.stores == SAMPLE.stores[:2]
    assert part.leg_zones.tolist() == SAMPLE.leg_zones[:3, :3].tolist()
    assert (part.traffic, part.km[0, 2]) == (SAMPLE.traffic, 8)
