import json
import math

import pytest

from instances import Store, load


@pytest.fixture
def document():
    return {
        "vehicle_types": [{"name": 1, "capacity": 4, "speed": 50}],
        "depot": {"id": "dc", "x": 0, "y": 0},
        "stores": [{"id": 7, "demand": 1, "x": 3, "y": 4, "due": None}],
    }


def test_defaults_and_numbers_as_names(document, write):
    instance = load(write("monday.txt", json.dumps(document)))
    assert (instance.name, instance.vehicle_types[0].name) == ("monday", "1")
    assert instance.stores == (Store("7", 1, x=3, y=4),)
    assert (instance.product.beta, instance.km[0, 1]) == (-1, 5)


def test_a_matrix_wins_and_null_closes_a_leg(document, write):
    document["distances"] = [[None, 2], [None, 9]]
    assert load(write("a.json", json.dumps(document))).km.tolist() == [[0, 2], [math.inf, 0]]


def test_degrees_are_stretched_by_a_factor_that_is_shown(document, write):
    document["depot"] = {"id": "dc", "lat": 0, "lon": 0}
    document["stores"] = [{"id": "a", "demand": 1, "lat": 0, "lon": 1, "ready": "8:30"}]
    instance = load(write("a.json", json.dumps(document)))
    assert instance.km[0, 1] == pytest.approx(111.195 * 1.3, abs=0.01)
    assert "detour_factor 1.3" in instance.notes[0]
    assert instance.clock_times


def test_no_stores_need_no_distances(document, write):
    document |= {"stores": [], "depot": {"id": "dc"}}
    assert load(write("a.json", json.dumps(document))).km.tolist() == [[0]]


def test_one_message_lists_every_fault(document, write, refusal):
    document |= {"product": {"beta": 1, "min_quality": 80}, "min_quality": 1, "vehicle_types": []}
    document["stores"] = [
        {"id": "a", "demnad": 1, "x": 1, "y": 1},
        {"id": "a", "demand": -2, "x": math.nan, "y": 1, "latest": math.inf},
        {"id": "c", "demand": "much", "x": 1, "y": 1, "ready": 9, "due": 8},
        {"id": "d", "demand": True, "lat": 91, "lon": 0},
    ]
    message = refusal(load, write("bad.json", json.dumps(document)))
    for words in [
        "bad.json, product: beta is 1; it must be 0 or less",
        "min_quality is 80; it must be between 0 and 1; write 0.8",
        "unknown key 'min_quality'; it belongs in product",
        "no vehicle types",
        "stores[0]: unknown key 'demnad'; did you mean 'demand'?",
        "stores[0] (id 'a'): demand is missing",
        "stores[1]: id 'a' is repeated",
        "demand is -2; it must be 0 or more",
        "x is nan",
        "latest is inf",
        "demand is 'much'",
        "ready (9 h) is after due (8 h)",
        "demand is True",
        "lat is 91; it must be between -90 and 90",
        "(id 'd'): x and y are missing",
    ]:
        assert words in message


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 4, "new_key": 1}, "upgrade"),
        ({"distances": [[0]]}, "size 1 x 1; it must be 2 x 2"),
        ({"distances": [[0, 1], [1]]}, "distances[1] has 1 entries"),
        ({"distances": [[0, -1], [1, 0]]}, "distances[0][1], from 'dc' to '7', is -1"),
        ({"distances": [[0, 10**400], [1, 0]]}, "or less"),
        ({"durations": [[0, "far"], [1, 0]]}, "durations[0][1] is 'far'"),
        ({"depot": None}, "depot is missing"),
        ({"stores": [3]}, "stores[0] is 3"),
        ({"depot": {"id": "dc"}, "stores": [{"id": "a", "demand": 1}]}, "no distances"),
    ],
)
def test_faults_of_structure(document, change, words, write, refusal):
    assert words in refusal(load, write("a.json", json.dumps(document | change)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (" \n", "empty"),
        ('{"stores": [{"id": "a', "cut off"),
        ('{"name": "a",\n}', "line 2"),
        ('{"name": "a", "name": "b"}', "'name' is repeated"),
        ('{"routes": []}', "no instance"),
        ('{"driver_cost": ' + "9" * 5000 + "}", "digits"),
    ],
)
def test_faults_of_the_text(text, words, write, refusal):
    assert words in refusal(load, write("a.json", text))
