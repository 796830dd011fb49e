import math
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.common import Case, cases, peak_megabytes
from instances import load_plan, price


def test_our_own_family_needs_no_other_data_and_its_plans_cost_the_best_known(monkeypatch):
    monkeypatch.delenv("HVRP_DATA", raising=False)
    family = cases("perishable")
    assert len(family) == 16
    for case in family:
        instance = case.load()
        priced = price(instance, load_plan(case.path.parent / "plans" / case.path.name, instance))
        assert priced.feasible and priced.cost == pytest.approx(case.best_known, abs=1e-4)


def test_the_small_cases_of_the_rules_need_no_other_data(monkeypatch):
    monkeypatch.delenv("HVRP_DATA", raising=False)
    family = {case.name: case for case in cases("rules")}
    assert "depots" in family["depots"].load().rules
    assert family["mixed-3"].best_known == math.inf


def test_a_public_family_that_is_missing_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("HVRP_DATA", str(tmp_path))
    with pytest.raises(SystemExit, match=r"HVRP_DATA.*solomon/"):
        cases("solomon")


@pytest.mark.parametrize("family", ["x_hfvrp", "x_hfvrp_unseen"])
def test_the_x_files_hold_costs_times_100(family):
    assert Case(family, "X", 100, 50.0, Path()).gap(5050) == pytest.approx(1)


def test_the_scripts_load_without_the_resource_module():
    scripts = ", ".join(f"benchmarks.{path.stem}" for path in Path("benchmarks").glob("[a-z]*.py"))
    # As on Windows. psutil comes first, since it needs the module on Linux alone.
    code = f"import psutil, sys; sys.modules['resource'] = None; import {scripts}"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_peak_memory_counts_megabytes():
    held = b"x" * 50_000_000
    assert len(held) / 1e6 < peak_megabytes() < 50_000
