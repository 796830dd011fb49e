"""What release 1 promised: its programs still run, and the files that it saved still open."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from hybrid import Result
from instances import Depot, Instance, Product, Route, Store, VehicleType, load, load_plan, price

SAMPLES = Path(__file__).with_name("samples")
COST = 1603.0210886225805
CLOSED = float("inf")
SAVED = Instance(
    stores=(
        Store("007", 1.1, ready=6, due=9, latest=13, service=0.2, lat=52.09, lon=5.12),
        Store("Café", 2.4, due=5.5, lat=52.15, lon=5.37),
        Store("3", 1.2, lat=51.97, lon=5.34),
    ),
    vehicle_types=(
        VehicleType("van", 4, 50, hire_cost=600, cost_per_hour=20, cost_per_km=0.3, count=1),
        VehicleType("bike", 1.5, 20, hire_cost=90, speed_factor=0.5),
    ),
    depot=Depot("dc", opens=5, closes=18, lat=52.03, lon=5.09),
    product=Product(unit_value=500, decay_rate=0.02, decay_order=1, beta=-1.5, min_quality=0.8),
    late_penalty=40,
    driver_cost=400,
    detour_factor=1.25,
    distances=[[0, 9, 30, 23], [9, 0, 24, CLOSED], [31, 24, 0, 25], [23, 26, 25, 0]],
    durations=[[0, 0.2, 0.6, 0.5], [0.2, 0, 0.5, CLOSED], [0.6, 0.5, 0, 0.5], [0.5, 0.6, 0.5, 0]],
)


def run_sample(program, folder):
    environment = os.environ | {"PYTHONPATH": str(SAMPLES.parents[1]), "MPLBACKEND": "agg"}
    command = [sys.executable, SAMPLES / program]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.thorough
def test_its_program_runs(tmp_path):
    ran = run_sample("program.py", tmp_path)
    assert (ran.returncode, ran.stdout) == (0, "release 1's program ran\n"), ran.stderr


@pytest.mark.parametrize("name", ["instance.json", "instance.csv", "instance.xlsx"])
def test_its_instances_open(name):
    instance = load(SAMPLES / name)
    assert instance == SAVED
    assert (instance.name, instance.clock_times, instance.warnings) == ("sample", True, ())


def test_its_template_opens():
    assert load(SAMPLES / "template.xlsx") == load(SAMPLES / "template.json")


@pytest.mark.parametrize(
    "name", ["plan.json", "result.json", "sheets.csv", "sheets.xlsx", "plan.sol"]
)
def test_its_plans_open(name):
    plan = load_plan(SAMPLES / name, SAVED)
    assert plan.routes == (Route("van", ("Café", "007")), Route("bike", ("3",)))
    pricing = price(SAVED, plan)
    assert pricing.feasible and pricing.cost == pytest.approx(COST)


def test_its_result_opens():
    result = Result.load(SAMPLES / "result.json", SAVED)
    assert (result.status, result.lower_bound) == ("optimal", COST)
