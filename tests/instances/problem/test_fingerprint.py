from dataclasses import replace

import numpy as np
import pytest

from instances import Instance, Store, VehicleType, load, save
from instances.fields.profiles import Profile
from instances.problem.fingerprint import fingerprint
from tests.day_oracle import ALL_RULES, random_day
from tests.oracle import COLD_CHAIN


def test_the_hash_of_the_paper_s_case_never_changes():
    assert fingerprint(load("original")) == "06407a98c3dffaf87162c0335ce1e51a"


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_every_file_form_has_the_same_hash(suffix, tmp_path):
    for instance in (
        load("A"),
        *(random_day(1, ALL_RULES, cold=cold) for cold in ((), COLD_CHAIN)),
    ):
        save(instance, path := tmp_path / f"format-{instance.format}.{suffix}")
        assert fingerprint(load(path)) == fingerprint(instance)


def test_names_and_the_spelling_of_values_do_not_count():
    def made(name, demand, zero, limits):
        store = Store("a", demand, x=1, y=zero, info={"note": name})
        van = VehicleType("van", 5, 40, limits=limits)
        return Instance([store], [van], name=name, distances=[[zero, 1], [1, 0]], depot=depot)

    depot = replace(load("A").depot, x=0, y=0)
    first = made("one", 2, 0, {"kg": 1, "m3": 2})
    other = made("other", np.float32(2), -0.0, {"m3": 2.0, "kg": 1})
    assert fingerprint(first) == fingerprint(other)


def test_every_change_to_the_problem_changes_the_hash():
    instance = load("original")
    longer = instance.distances.copy()
    longer[7, 9] += 1e-9
    changes = [
        {},
        {"late_penalty": 41},
        {"departure_step": 0},
        {"stores": instance.stores[::-1]},
        {"distances": longer},
        {"profiles": [Profile("lorry", instance.distances)]},
        {"profiles": [Profile("lorry", longer)]},
    ]
    assert len({fingerprint(replace(instance, **change)) for change in changes}) == len(changes)
