"""How search and proof help each other."""

import threading
from types import SimpleNamespace

import pytest

from hvrp_exact.routes import Prover
from hybrid import solve
from hybrid.driver import time_sharing
from hybrid.driver.hub import Hub
from hybrid.driver.primal_search import PrimalSearch
from instances import generate, load
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline


@pytest.mark.quick_every(3)
@pytest.mark.parametrize("style", ["P", "W", "T"])
def test_an_ordinary_day_gets_a_tight_bound(style):
    result = solve(generate(60, seed=4, style=style), gap=0.05, time_limit=120)
    assert result.gap <= 0.05


@pytest.mark.thorough
def test_the_tree_takes_the_core_of_a_search_that_has_stalled(monkeypatch):
    threads, run = set(), Prover.run

    def noting(self, deadline, **options):
        threads.add(threading.get_ident())
        run(self, deadline, **options)

    monkeypatch.setattr(Prover, "run", noting)
    monkeypatch.setattr(time_sharing, "_has_stalled", lambda *_: True)
    monkeypatch.setattr(time_sharing, "FLEET_SECONDS", 1e-5)
    assert solve(generate(35, seed=1), threads=2, time_limit=None).status == "optimal"
    assert len(threads) == 2


@pytest.mark.thorough
def test_a_search_on_a_fleet_keeps_to_it():
    instance = load("original")
    hub = Hub(instance, Deadline(), lambda _: None)
    search = PrimalSearch(hub, to_arrays(instance), SimpleNamespace(seed=0), (), Deadline())
    search.run_on((0, 4, 0), Deadline(20))
    assert [tour.kind for tour in hub.best[1]] == [1] * 4
