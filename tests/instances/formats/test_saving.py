from dataclasses import replace

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from instances import generate, load, save
from instances.cases.example import example
from tests.oracle import random_instance

SUFFIXES = [".json", ".csv", ".xlsx"]
AWKWARD = ["007", "7", "=1+1", "'=x", "-", "Total", "# 5", "a,b;c", 'say "hi"', "from", "to", "id"]
AWKWARD += ["Warehouse", "1,5", "two\nlines", "_x0041_", "\x1b[1m", "牛乳", "none"]
# Tables trim the blanks around a cell.
LETTERS = st.characters(exclude_categories=["Cs", "Cc", "Cf", "Z"])
NAMES = st.sampled_from(AWKWARD) | st.text(LETTERS, min_size=1, max_size=6)


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(
    max_examples=30,
    phases=[Phase.generate],
    deadline=None,
    derandomize=True,
    suppress_health_check=list(HealthCheck),
)
@given(seed=st.integers(0, 10**6), names=st.lists(NAMES, min_size=9, max_size=9, unique=True))
def test_random_instances_come_back_equal(suffix, tmp_path_factory, seed, names):
    instance = random_instance(seed)
    depot, *stores = (replace(n, id=name) for n, name in zip(instance.nodes, names, strict=False))
    fleet = [replace(v, name=name) for v, name in zip(instance.vehicle_types, names, strict=False)]
    instance = replace(instance, depot=depot, stores=stores, vehicle_types=fleet, name=names[-1])
    again = load(save(instance, tmp_path_factory.mktemp("saved") / f"a{suffix}")[0])
    assert (again, again.name) == (instance, instance.name)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_coordinates_clock_times_and_no_stores_come_back(suffix, tmp_path):
    cases = [example(), generate(20, style="W"), load("A", first=0), generate(0)]
    for k, instance in enumerate(cases):
        again = load(save(instance, tmp_path / f"{k}{suffix}")[0])
        assert (again, again.clock_times, again.warnings) == (instance, instance.clock_times, ())


def test_a_name_is_never_a_formula(tmp_path):
    instance = replace(example(), depot=replace(example().depot, id="=1+1"))
    cell = load_workbook(save(instance, tmp_path / "a.xlsx")[0])["stores"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "\n'=1+1," in save(instance, tmp_path / "a.csv")[0].read_text(encoding="utf-8")


def test_refusals_write_nothing(write, tmp_path, refusal):
    stale = write("a-distances.csv", "from,to,km\n")
    assert "would be read as the distances" in refusal(save, example(), tmp_path / "a.csv")
    assert ".json, .csv or .xlsx" in refusal(save, example(), tmp_path / "a.vrp")
    assert "is an input" in refusal(save, load("A"), tmp_path / "a.csv", inputs=[stale])
    assert list(tmp_path.iterdir()) == [stale]


@pytest.mark.parametrize(
    ("heading", "unit"), [("Weight (kg)", "kg"), ("Crates", "crates"), ("demand", "")]
)
@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_every_file_keeps_the_unit_of_the_orders_heading(tmp_path, heading, unit, suffix):
    orders = f"id,x,y,{heading}\ndepot,0,0,\na,1,1,3\n".encode()
    files = {"o.csv": orders, "v.csv": b"name,capacity,speed\nvan,9,30\n"}
    instance = load("o.csv", vehicles="v.csv", files=files)
    save(instance, path := tmp_path / f"day{suffix}")
    assert instance.load_unit == (again := load(path)).load_unit == unit
    assert again == instance


@pytest.mark.parametrize(("heading", "unit"), [("demand", "Kisten"), ("Weight (t)", "t")])
def test_the_unit_of_a_heading_wins_over_that_of_the_settings(heading, unit):
    files = {
        "o.csv": f"id,x,y,{heading}\ndepot,0,0,\na,1,1,3\n".encode(),
        "o-vehicles.csv": b"name,capacity,speed\nvan,9,30\n",
        "o-settings.csv": b"load_unit,Kisten\n",
    }
    assert load("o.csv", files=files).load_unit == unit
