import json

import pytest
from typer.testing import CliRunner

from hvrp_exact.solvers import highs, installed_version
from hybrid import Result, solve
from hybrid.cli import app
from instances import InputError, load, price
from instances.cases import published


class SilentLicenceError(Exception):
    errno = 10010


@pytest.fixture
def failing(monkeypatch):
    def fail_with(error, after=0):
        answers = [highs.solve] * after

        def backend(model, request):
            if not answers:
                raise error
            return answers.pop()(model, request)

        monkeypatch.setattr(highs, "solve", backend)

    return fail_with


@pytest.mark.parametrize("screen", [True, False])
@pytest.mark.parametrize("model", ["arcs", "routes"])
@pytest.mark.parametrize(
    ("error", "words"),
    [(SilentLicenceError(), "size-limited licence"), (MemoryError(), "failed: MemoryError;")],
)
def test_the_plan_outlives_the_solver(failing, screen, model, error, words):
    failing(error)
    instance = load("original", first=None if screen else 7)
    result = solve(instance, screen=screen, model=model, iterations=2000, threads=1)
    assert price(instance, result.plan).feasible
    assert [words in warning for warning in result.warnings] == [True]
    assert screen or (result.status, result.lower_bound) == ("feasible", None)
    assert Result.from_dict(result.to_dict(), instance) == result


@pytest.mark.parametrize("threads", [1, 2])
def test_the_search_gets_the_time_that_is_left(failing, threads):
    failing(RuntimeError("broken"))
    seen = []
    result = solve(
        load("original", first=4), screen=False, threads=threads, on_progress=seen.append
    )
    assert result.warnings and any("bounding" in point.activity for point in seen)
    assert seen[-1].activity == "searching"


def test_a_start_and_the_solvers_own_first_plan_are_kept(failing):
    failing(RuntimeError("broken"), after=1)
    result = solve(load("original", first=4), method="exact", screen=False)
    assert result.plan is not None and result.warnings
    start = published("original").plan
    result = solve(load("original"), method="exact", screen=False, start=start)
    assert result.cost == pytest.approx(price(load("original"), start).cost)


def test_without_a_plan_the_failure_is_the_one_message(failing):
    failing(RuntimeError("broken"))
    with pytest.raises(InputError, match=r"^solver 'highs' failed: broken; check its options"):
        solve(load("original", first=4), method="exact", screen=False)


def test_the_warning_is_in_the_terminal_the_page_and_the_json(failing, tmp_path):
    failing(RuntimeError("out of tokens"))
    page, saved = tmp_path / "plan.html", tmp_path / "plan.json"
    options = ["--no-screen", "--iterations", "50", "--out", str(page), "--out", str(saved)]
    ran = CliRunner().invoke(app, ["run", "original", "--first", "5", *options])
    assert ran.exit_code == 0
    (warning,) = json.loads(saved.read_text())["warnings"]
    assert f"warning: {warning}" in ran.stderr
    assert "out of tokens" in warning and "out of tokens" in page.read_text()


@pytest.mark.parametrize("name", ["gurobi", "cplex"])
def test_a_size_limited_licence_costs_only_the_proof(name):
    if installed_version(name) is None:
        pytest.skip(f"solver {name} is not installed")
    result = solve(load("original"), solver=name, screen=False, iterations=500, time_limit=10)
    assert result.plan is not None
    if not result.warnings:
        pytest.skip(f"this {name} has a full licence")
    assert "size-limited licence" in result.warnings[0]
