"""The paper's model and GA never ignore a rule: they name those that they lack."""

from dataclasses import replace

import pytest
from typer.testing import CliRunner

from benchmarks.common import folder_of
from hvrp_exact import build_model
from hvrp_exact.arcs import lacking_rules, solve_arcs
from hvrp_exact.solvers import Solver
from hvrp_ga import paper_ga
from hybrid import solve
from hybrid.cli import app
from hybrid.driver import single_solve
from instances import InputError, load
from instances.compiled.deadline import Deadline

TRIPS = folder_of("rules") / "trips.json"


@pytest.fixture
def compiled_for(monkeypatch):
    """Ends a solve where it would compile, with the settings that it has by then."""

    def stop(instance, settings, *_, **__):
        raise StopIteration(settings)

    monkeypatch.setattr(single_solve, "get_ready", stop)


@pytest.mark.parametrize(
    ("options", "part"),
    [
        ({"model": "arcs"}, "big-M model"),
        ({"nonlinear": True, "solver": "scip"}, "big-M model"),
        ({"ga": "paper"}, "paper's GA"),
    ],
)
def test_a_solve_refuses_before_it_compiles(compiled_for, options, part):
    with pytest.raises(InputError, match=f"{part} does not take .*max_trips"):
        solve(load(TRIPS), **options)


@pytest.mark.parametrize("screen", [True, False])
def test_auto_closes_by_set_partitioning(compiled_for, screen):
    with pytest.raises(StopIteration) as stopped:
        solve(load(TRIPS), screen=screen)
    assert stopped.value.value.final_model == "routes"


@pytest.mark.parametrize(
    "use", [build_model, paper_ga, lambda instance: solve_arcs(instance, Solver(), Deadline())]
)
def test_each_part_refuses_by_itself(use):
    with pytest.raises(InputError, match="max_trips"):
        use(load(TRIPS))


def test_export_refuses_and_writes_nothing(tmp_path):
    output = CliRunner().invoke(app, ["export", str(TRIPS), str(tmp_path / "model.lp")])
    assert output.exit_code == 2 and "max_trips" in output.stderr
    assert not list(tmp_path.iterdir())


def test_a_rule_that_is_yet_to_come_is_lacking():
    instance = replace(load("original"))
    vars(instance)["rules"] = ("tolls",)
    assert lacking_rules(instance) == ("tolls",)
