import json
import math
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import pytest

from benchmarks.common import cases
from benchmarks.peers import integers
from benchmarks.search import TUNING, _parser, list_jobs
from benchmarks.search_summary import Run, summary

ROOT = Path(__file__).parents[2]


def jobs(*arguments):
    return list_jobs(_parser().parse_args(arguments))


def run(family, case, solver, gap, seed=1):
    return Run(family, case, solver, seed, 10.0, 100, 10.1, 200.0, gap=gap)


def test_perishable_cases_get_three_seeds_and_both_peers():
    chosen = jobs("--family", "perishable", "--case", "P200")
    listed = [(job.solver, job.seed, job.limit) for job in chosen]
    assert sorted(listed) == [
        *(("hvrp", seed, 60) for seed in (1, 2, 3)),
        ("ortools", 1, 60),
        *(("pyvrp", seed, 60) for seed in (1, 2, 3)),
    ]


def test_public_cases_get_one_seed_beside_pyvrp(data):
    listed = jobs("--family", "solomon")
    assert len(listed) == 2 * 56
    assert [(job.case.name, job.solver, job.limit) for job in listed[:2]] == [
        ("C101", "hvrp", 10),
        ("C101", "pyvrp", 10),
    ]


def test_the_tuning_subset_takes_five_minutes(data):
    listed = jobs("--tuning", "--solver", "hvrp")
    assert {job.case.name for job in listed} == TUNING
    assert sum(job.limit for job in listed) == 300


def test_costs_of_the_mixed_fleet_x_files_are_scaled(data):
    case = cases("x_hfvrp")[0]
    assert case.gap(101 * case.best_known) == pytest.approx(1)


def test_whole_data_reach_the_peers_unchanged(data):
    (case,) = (case for case in cases("cvrplib") if case.name == "X-n101-k25")
    assert integers.scales(case.load()) == integers.Scales(km=1, rate=1, load=1, hour=1)


def test_rounding_is_safe_and_ignores_binary_noise():
    assert integers.up([1.1 * 10, 1.15, math.inf]).tolist() == [11, 2, integers.NEVER]
    assert integers.down([0.29 * 100, 1.95]).tolist() == [29, 1]


def test_the_unseen_families_have_their_own_limits_and_are_not_tuned_on(data):
    for family, limit, count in (("x_hfvrp_unseen", 30, 10), ("homberger_unseen", 60, 6)):
        listed = jobs("--family", family, "--solver", "hvrp")
        assert [job.limit for job in listed] == [limit] * count
        assert not TUNING & {job.case.name for job in listed}
        assert listed[0].case.scale == (100 if family.startswith("x") else 1)


def test_the_halves_of_the_fleet_families_alternate_and_have_their_own_limits(data):
    tuning, held_out = (jobs("--half", half, "--solver", "hvrp") for half in ("tuning", "held-out"))
    assert [(job.case.name, job.limit) for job in tuning[:3]] == [
        *(("pr01", 10), ("pr02", 10), ("pr04", 30))
    ]
    assert (len(tuning), len(held_out)) == (42, 40)
    assert len({job.key for job in tuning + held_out}) == 82  # two families have a PR12B


def test_a_case_without_our_plan_is_counted_and_not_averaged():
    runs = [run("dlp", case, solver, 1.0) for case in "ab" for solver in ("hvrp", "pyvrp")]
    runs[0] = replace(runs[0], gap=None, fault="no plan")
    assert "| dlp | 2 | 1.00 | 1.00 | 0 / 1 / 0 | 1 / 0 |" in summary(runs)


def test_each_lost_case_is_named():
    gaps = {"won": 0.1, "tied": 0.5, "lost": 0.9}
    runs = [run("dlp", case, "hvrp", gap) for case, gap in gaps.items()]
    text = summary(runs + [run("dlp", case, "pyvrp", 0.5) for case in gaps])
    assert [case for case in gaps if f"| {case} | dlp |" in text] == ["lost"]
    assert "| lost | dlp | 0.90 | 0.50 |" in text


def test_one_bad_seed_is_shown():
    runs = [run("perishable", "P30", "hvrp", gap, seed) for seed, gap in enumerate([0, 0, 1.5])]
    text = summary([*runs, run("perishable", "P30", "ortools", 1.0)])
    assert "| P30 | 0.50 | 1.50 | - | 1.00 |" in text
    assert "OR-Tools's best on 0 of 1 cases" in text


@pytest.mark.thorough
@pytest.mark.parametrize("solver", ["hvrp", "pyvrp", "ortools"])
def test_a_run_is_checked_saved_and_not_repeated(tmp_path, solver):
    if solver != "hvrp" and not find_spec(solver):
        pytest.skip(f"{solver} is not installed; it is in the `peers` extra")
    results = tmp_path / "runs.jsonl"
    command = [sys.executable, "-m", "benchmarks.search", "--case", "W30", "--seeds", "1"]
    command += [
        "--family",
        "perishable",
        "--solver",
        solver,
        "--seconds",
        "0.5",
        "--results",
        results,
    ]
    for _ in range(2):
        printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    (saved,) = map(json.loads, results.read_text().splitlines())
    assert saved["fault"] is None
    assert saved["gap"] > -1e-4  # the best known is proved optimal
    assert "| W30 |" in printed.stdout
