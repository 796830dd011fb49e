import math
import pickle
import subprocess
import sys
from dataclasses import replace

import pytest

from instances import InputError, Instance, Product, Store, VehicleType, load


def test_bad_values_are_all_listed(refusal):
    message = refusal(
        Instance,
        stores=[Store("a", -1), Store("a", math.nan, ready=5, latest=4)],
        vehicle_types=[VehicleType("van", 0, 50, count=1.5)],
        product=Product(beta=1),
        distances=[[0, 1], [1, 0]],
    )
    for words in ("demand is -1", "is nan", "repeated", "after latest", "above 0", "whole", "beta"):
        assert words in message
    assert "must be 3 x 3" in message


@pytest.mark.parametrize("change", [{"stores": [{"id": "a"}]}, {"distances": [[0], [1, 2]]}])
def test_values_of_the_wrong_type_are_refused(change, refusal):
    assert "must be a" in refusal(replace, load("original"), **change)


def test_instances_are_equal_by_content():
    original = load("original")
    assert len({original, replace(original, name="other", notes=("read twice",))}) == 1
    assert original != replace(original, distances=original.distances * 2)
    assert original != replace(original, durations=original.distances)
    assert original != load("B")


def test_a_subset_keeps_order_and_legs(refusal):
    original = load("original")
    part = original.subset(["16", "3"])
    assert [node.id for node in part.nodes] == ["1", "3", "16"]
    assert part.km[1, 2] == original.km[2, 15]
    assert "no store 'x'" in refusal(original.subset, ["x"])


def test_an_error_survives_the_trip_from_a_worker():
    error = InputError("one", "two")
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


def test_loading_json_imports_no_heavy_library():
    code = "import sys, instances.judging.diagnosis; instances.load('A'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pandas", "openpyxl", "numba", "scipy"} & set(loaded)
