"""Format 3 as JSON and through `--set`: what is kept, refused and warned of."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from jsonschema import Draft202012Validator

from hybrid import Result
from instances import Instance, Profile, Store, VehicleType, load, load_plan, price, save
from instances.formats.json_instance import json_lines
from instances.variants.plausibility import with_warnings
from instances.variants.rounding import rounded
from tests.day_oracle import ALL_RULES, random_day
from tests.instances.formats.test_format_2 import DEPOT, SCHEMA, STORE, VAN
from tests.oracle import COLD_CHAIN

SAMPLE = Path(__file__).parents[2] / "samples" / "cold" / "instance.json"
COST = 406.87496
LORRY = {"name": "lorry", "distances": [[0, 5], [5, 0]]}


def document(van=(), store=(), **top):
    fleet, stores = [VAN | dict(van)], [STORE | dict(store)]
    return {"depot": DEPOT, "vehicle_types": fleet, "stores": stores} | top


def curve(points, **more):
    return document(product={"quality_curve": points, **more})


def written(instance):
    return json.loads("".join(json_lines(instance)))


WRONG_VALUES = [
    (document({"door_cost": 1}, format=2), "takes format 3 to hold door_cost"),
    (document({"height": 3}, format=1), "takes format 3 to hold height"),
    (document(format=2, profiles=[LORRY]), "takes format 3 to hold profiles"),
    (document(store={"demand": {}}, format=2, products=[{"name": "a", "loss": "share"}]), "loss"),
    (document({"co2_per_km": -1}), "0 or more"),
    (document(margin=-0.1), "0 or more"),
    (document(store={"position": "second"}), "first or last"),
    (document(store={"needs": "chilled"}), "a list of names"),
    (document(product={"loss": "linear"}), "power or share"),
    (curve([]), "ages in hours, each with its quality"),
    (curve([[2, 80]]), "write 0.8 for 80%"),
    (document(profiles=[{"name": "lorry"}]), "profiles[0]: distances is missing"),
    (document(profiles=[LORRY | {"distances": 5}]), "profiles[0]: distances is 5"),
    (document(profiles=[LORRY | {"durations": [[0, -2], [1, 0]]}]), "profiles[0]: durations[0][1]"),
    (document(profiles=[LORRY | {"duration": []}]), "did you mean 'durations'?"),
]
CONTRADICTIONS = [
    (curve([[2, 0.9], [2, 0.8]]), "above the one before"),
    (curve([[0, 0.9]]), "at age 0 the quality is 1"),
    (curve([[2, 0.8], [3, 0.9]]), "cannot rise"),
    (curve([[2, 0.8]], decay_rate=0.1), "both quality_curve and decay_rate"),
    (document({"overtime_cost": 9}), "overtime_after is missing"),
    (document({"break_hours": 1}), "or give max_driving"),
    (document({"profile": "lorry"}), "list the profiles in profiles"),
    (document({"profile": "lory"}, profiles=[LORRY]), "did you mean 'lorry'?"),
    (document(profiles=[LORRY, LORRY]), "'lorry' is repeated"),
    (document(profiles=[LORRY | {"distances": [[0]]}]), "profiles[0]: distances has size 1 x 1"),
    (
        document({"co2_per_km": 1}, depot={"id": "dc"}, durations=LORRY["distances"])
        | {"stores": [{"id": "a", "demand": 1}]},
        "co2_per_km needs distances",
    ),
]


@pytest.mark.parametrize(("wrong", "words"), WRONG_VALUES + CONTRADICTIONS)
def test_each_fault_gets_one_message(wrong, words, write, refusal):
    message = refusal(load, write("a.json", json.dumps(wrong)))
    assert words in message and "faults" not in message


def test_the_schema_agrees():
    validator = Draft202012Validator(SCHEMA)
    validator.validate(written(load(SAMPLE)))
    assert not [words for wrong, words in WRONG_VALUES if validator.is_valid(wrong)]


def test_the_sample_is_written_as_it_was_read():
    assert written(load(SAMPLE)) == json.loads(SAMPLE.read_text("utf-8"))


@pytest.mark.parametrize("name", ["plan.json", "result.json"])
def test_the_samples_plans_open(name):
    instance = load(SAMPLE)
    pricing = price(instance, load_plan(SAMPLE.with_name(name), instance))
    assert pricing.feasible and pricing.cost == pytest.approx(COST)


def test_the_samples_result_opens():
    result = Result.load(SAMPLE.with_name("result.json"), load(SAMPLE))
    assert (result.status, result.cost) == ("optimal", pytest.approx(COST))


def test_mixtures_survive_json(tmp_path):
    for seed in range(15):
        instance = random_day(seed, ALL_RULES, cold=COLD_CHAIN)
        assert load(save(instance, tmp_path / "a.json")[0]) == instance


@pytest.mark.parametrize(
    ("van", "rules", "formats"),
    [
        ({"door_cost": 1}, (), (3, 3)),
        ({"max_driving": 4}, ("max_driving",), (3, 3)),
        ({"height": 3, "info": {"driver": "Ana"}}, (), (1, 3)),
        ({"door_cost": 0, "max_km": 99}, ("max_km",), (2, 2)),
    ],
)
def test_what_makes_a_problem_rich_and_which_format_holds_it(van, rules, formats, write):
    instance = load(write("a.json", json.dumps(document(van, format=3))))
    assert (instance.rules, (instance.format, written(instance)["format"])) == (rules, formats)


def test_profiles_follow_a_subset_and_rounding():
    km = np.arange(9).reshape(3, 3) * (1 - np.eye(3)) + 0.2 * np.eye(3, k=2)
    lorry = VehicleType("lorry", 9, 2, profile="p")
    stores = [Store(name, 1) for name in "ab"]
    instance = Instance(stores, [lorry], distances=km * 7, profiles=[Profile("p", km)])
    assert instance.subset(["b"]).km_of(lorry).tolist() == [[0, 2.2], [6, 0]]
    assert instance.hours(lorry, 2, 0) == 3
    assert instance != replace(instance, profiles=[Profile("p", km, km)])
    assert rounded(instance, "nearest").km_of(lorry)[0, 2] == 2


def test_set_takes_the_fields():
    changes = ["margin=6 min", "van.features=chilled; small", "school.position=Last"]
    changes += ["fish.quality_curve=2 90%; 6:30 0.5", "bread.loss=share", "van.info.driver=Bo"]
    changed = load(SAMPLE, set=[*changes, "info.phone=1"])
    (fish, bread), van = changed.products, changed.vehicle_types[1]
    assert (changed.margin, changed.stores[2].position, bread.loss) == (0.1, "last", "share")
    assert (van.features, van.info) == (("chilled", "small"), {"driver": "Bo"})
    assert fish.quality_curve == ((2, 0.9), (6.5, 0.5))
    assert all(node.info == {"phone": "1"} for node in changed.nodes)


def test_set_lifts_every_field():
    lifted = dict.fromkeys(load(SAMPLE).cold_chain, "none") | {"break_hours": 0}
    assert load(SAMPLE, set=lifted).format == 2


def test_set_may_complete_a_break_in_a_table(write):
    orders = write("orders.csv", "id,x,y,demand\ndepot,0,0,\na,3,4,1\n")
    fleet = write("fleet.csv", "name,capacity,speed,cost_per_km,break_hours\nvan,9,50,1,0.75\n")
    (van,) = load(orders, vehicles=fleet, set=["max_driving=4:30"]).vehicle_types
    assert (van.max_driving, van.break_by) == (4.5, np.inf)


def test_a_break_after_so_much_driving_is_max_driving(write):
    orders = write("orders.csv", "id,x,y,demand\ndepot,0,0,\na,3,4,1\n")
    fleet = "name,capacity,speed,Break (min),Break after driving (h)\nvan,9,50,45,4.5\n"
    (van,) = load(orders, vehicles=write("fleet.csv", fleet)).vehicle_types
    assert (van.break_hours, van.max_driving) == (0.75, 4.5)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (dict.fromkeys(["co2_per_km", "co2_per_load_km", "co2_per_hour"], 0), "of carbon_price"),
        ({"service": 0}, "nothing comes of cost_per_service_hour and door_cost"),
        ({"alley.late_cost": 5}, "late_cost does nothing without a due time"),
        ({"overtime_cost": 0}, "overtime_after does nothing"),
        ({"max_hours": 3}, "no time after overtime_after, in type 'reefer'"),
        ({"fish.unit_value": 0}, "loss does nothing"),
        ({"needs": "none"}, "nothing comes of features"),
        ({"alley.needs": "chiled"}, "no type meets the need 'chiled'"),
        ({"profile": "none"}, "no type drives the profile 'lorry'"),
        ({"latest": "none", "closes": "none"}, "nothing comes of margin"),
        ({"margin": 15}, "not minutes"),
        ({"max_driving": 270}, "not minutes"),
    ],
)
def test_a_field_that_cannot_be_meant_so_gets_one_warning(changes, words):
    (warning,) = load(SAMPLE, set=changes).warnings
    assert words in warning


def test_a_profile_in_other_units_is_warned_of():
    instance = load(SAMPLE)
    (lorry,) = instance.profiles
    in_minutes = replace(instance, profiles=[replace(lorry, durations=lorry.durations * 60)])
    (warning,) = with_warnings(in_minutes).warnings
    assert warning.startswith("in profile 'lorry', distances and durations imply 0.7 km/h")
