import copy
import pickle
from dataclasses import asdict

import pytest

from instances import Store


def test_lists_sets_and_dicts_become_values_that_compare_and_never_change():
    store = Store("a", 1, sizes={"m3": 1}, closed=[[12, 14]], allowed_types={"van", "bike"})
    twin = Store("a", 1, sizes={"m3": 1.0}, closed=((12, 14),), allowed_types=["bike", "van"])
    assert len({store, twin, copy.deepcopy(store), pickle.loads(pickle.dumps(store))}) == 1
    assert asdict(store)["sizes"] == {"m3": 1}
    with pytest.raises(TypeError, match="cannot be changed"):
        Store("b", 1).sizes["m3"] = 1
