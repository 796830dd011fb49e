import pytest

from hvrp_exact import arcs
from hybrid import solve
from hybrid.driver import time_sharing
from hybrid.studies.paper.methods import _METHODS
from instances import load, price
from tests.oracle import brute_force


def test_the_studies_give_the_plan_of_the_papers_ga_to_the_big_m_model(monkeypatch):
    instance, starts, solve_arcs = load("original", first=4), [], arcs.solve_arcs

    def noting(*arguments, start, **options):
        starts.append(start)
        return solve_arcs(*arguments, start=start, **options)

    monkeypatch.setattr(arcs, "solve_arcs", noting)
    monkeypatch.setattr(time_sharing, "PrimalSearch", None)  # any other path would need it
    result = solve(instance, **_METHODS["paper_hybrid"])
    monkeypatch.undo()
    assert price(instance, *starts).cost == solve(instance, **_METHODS["paper_ga"]).cost
    assert (result.status, result.cost) == ("optimal", pytest.approx(brute_force(instance)))
    assert [step.name for step in result.steps] == ["search", "close"]
