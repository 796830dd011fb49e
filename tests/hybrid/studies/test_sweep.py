import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.common import folder_of
from hybrid import solve
from hybrid.studies import sweep
from instances import InputError, load
from instances.variants.settings import override
from tests.day_oracle import optimum
from tests.oracle import brute_force

ROOT = Path(__file__).parents[3]


def test_a_mix_tells_counts_from_types_that_are_named_by_numbers(runner):
    report = sweep(load("original"), {"min_quality": [0.91]}, runner)
    assert report.tables[0].records[0]["mix"] == "3 of type 2, 1 of type 3"


def test_each_point_of_two_settings_is_that_variant_s_optimum(runner):
    instance = load("original", first=5)
    report = sweep(instance, {"latest": [8, 1.2, 0.1], "late_penalty": [0, 900]}, runner)
    assert len(report.record["points"]) == 6
    for point, row in zip(report.record["points"], report.tables[0].rows, strict=True):
        optimum = brute_force(override(instance, point["settings"]))
        cells = dict(zip(report.tables[0].headings, row, strict=True))
        if optimum is None:
            assert (cells["status"], cells["cost"], cells["fleet"]) == ("infeasible", None, None)
        else:
            terms = ("vehicles", "drivers", "transport", "quality", "lateness")
            assert cells["cost"] == pytest.approx(optimum)
            assert sum(cells[term] for term in terms) == pytest.approx(optimum)
            assert cells["fleet"] == len(point["result"]["routes"])


def test_the_plot_does_not_read_names_as_formulas(runner, tmp_path):
    name, instance = r"$\oops_$", load("original", first=2)
    van = replace(instance.vehicle_types[0], name=name)
    instance = replace(instance, name=name, vehicle_types=[van])
    sweep(instance, {f"{name}.count": [0, 1]}, runner).save(tmp_path / "sweep.svg")
    picture = (tmp_path / "sweep.svg").read_text("utf-8")
    assert picture.count(name) == 3 and "infeasible" in picture


@pytest.mark.parametrize(
    "vary",
    [{}, {"latest": []}, {"latest": [5, "soon"]}, {"latest": [5], "due": [4], "beta": [-1]}],
)
def test_bad_settings_are_refused_before_any_run(runner, vary):
    with pytest.raises(InputError):
        sweep(load("original"), vary, runner)
    assert runner.tally.total == 0


@pytest.mark.thorough
def test_the_script_in_the_docs_runs(tmp_path):
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    (script,) = re.findall(r'title="study.py"\n(.*?)```', page, re.DOTALL)
    (tmp_path / "study.py").write_text(script)
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    output = subprocess.run(
        [sys.executable, "study.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert output.stdout.count("| optimal |") == 2, output.stderr
    assert (tmp_path / "sweep.png").exists()


def test_a_setting_of_format_2_brings_its_cost_term(runner, tmp_path):
    instance, options = load("original", first=3), {"method": "ga", "iterations": 200}
    report = sweep(instance, {"skip_cost": [1, "none"]}, runner, **options)
    cheap, never = report.tables[0].records
    assert (cheap["cost"], cheap["skipped"], cheap["fleet"]) == (3, 3, 0)
    assert (never["cost"], never["skipped"]) == (pytest.approx(brute_force(instance)), 0)
    report.save(tmp_path / "sweep.svg")
    assert "skipped" in (tmp_path / "sweep.svg").read_text("utf-8")


@pytest.mark.quick_every(3)
@pytest.mark.parametrize(
    ("case", "vary"),
    [
        ("service_level", {"service_level": [0.5, 0.99], "shortage_cost": [0, 500]}),
        ("products", {"salad.decay_rate": [0, 0.06]}),
        ("pickups", {"pickup": [1, 15]}),
    ],
)
def test_a_field_of_an_extension_can_be_varied(runner, case, vary):
    instance = load(folder_of("rules") / f"{case}.json")
    report = sweep(instance, vary, runner)
    optima = [optimum(override(instance, point["settings"])) for point in report.record["points"]]
    assert [row["cost"] for row in report.tables[0].records] == pytest.approx(optima)
    assert optima[0] < optima[-1]


def test_options_vary_beside_fields_and_no_run_stands_in_for_another(runner):
    vary = {"method": ["exact", "ga"], "latest": [8, 1.2], "seed": ["1", "2"]}
    instance = load("original", first=4)
    report = sweep(instance, vary, runner, iterations=200, method="hybrid")
    assert runner.tally.total == 8
    for row, point in zip(report.tables[0].records, report.record["points"], strict=True):
        options, optimum = (
            point["options"],
            brute_force(override(instance, {"latest": row["latest"]})),
        )
        assert (options["method"], options["seed"]) == (row["method"], row["seed"])
        assert row["cost"] == pytest.approx(optimum) and row["seconds"] > 0
        if row["method"] == "ga":
            assert (row["bound"], row["gap"], row["nodes"]) == (None, None, None)
        else:
            assert row["bound"] == pytest.approx(optimum) and row["nodes"] >= 1


def test_options_are_read_from_text_as_the_command_line_spells_them(runner, tmp_path):
    vary = {"time-limit": ["none"], "screen": ["off"], "solver_option.presolve": ["on", "off"]}
    report = sweep(load("original", first=2), vary, runner, method="exact")
    first, second = (point["options"] for point in report.record["points"])
    assert (first["time_limit"], first["screen"]) == (None, False)
    assert [each["solver_options"]["presolve"] for each in (first, second)] == ["on", "off"]
    report.save(tmp_path / "sweep.svg")
    assert "seconds" in (tmp_path / "sweep.svg").read_text("utf-8")


def test_runs_from_two_starts_are_not_confused(runner):
    instance, options = load("original"), {"method": "ga", "ga": "paper", "iterations": 1}
    starts = [solve(instance, seed=seed, **options) for seed in (1, 2)]
    alike = [replace(start, seconds=0) for start in starts]
    report = sweep(instance, {"start": alike}, runner, **options, lock=[1])
    assert [row["start"] for row in report.tables[0].records] == ["Result 1", "Result 2"]
    assert runner.tally.total == 2


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ({"solver": ["highs", "simplex9"]}, "no MIP solver 'simplex9'"),
        ({"solver": ["highs", "xpress"]}, "'xpress' is not installed"),
        ({"solver_option.speed": ["9"]}, "HiGHS has no option"),
        ({"method": ["ga", "magic"]}, "method is 'magic'"),
        ({"seed": ["1", "1.5"]}, "seed is 1.5"),
        ({"screen": ["true", "maybe"]}, "true or false"),
        ({"solvr": ["highs"]}, "did you mean 'solver'"),
        ({"population": [60]}, "paper's GA alone"),
        ({"method": ["ga"], "ga": ["paper"], "population": ["9", "0"]}, "population is 0"),
    ],
)
def test_bad_options_are_refused_before_any_run(runner, vary, cause):
    with pytest.raises(InputError, match=cause):
        sweep(load("original"), vary, runner)
    assert runner.tally.total == 0


def test_terms_reach_the_runs_and_have_their_columns_beside_carbon(runner):
    def toll(rate):
        return {"toll": lambda route: rate * route.km}

    instance = load("original", first=3, set={"co2_per_km": 0.5, "carbon_price": 2})
    vary = {"terms": [None, toll(1), toll(3)]}
    first, again = (sweep(instance, vary, runner, method="ga", iterations=100) for _ in range(2))
    for row, rate in zip(first.tables[0].records, (0, 1, 3), strict=True):
        assert (row["carbon"], row["toll"]) == pytest.approx(
            (2 * row["co2"], 2 * rate * row["co2"])
        )
    result = first.record["points"][-1]["result"]
    assert result["options"]["terms"] == {"toll": "<lambda>"}
    assert sum(result["cost_to_serve"].values()) == pytest.approx(result["cost"])
    assert again.record == first.record and runner.tally.resumed == 3
