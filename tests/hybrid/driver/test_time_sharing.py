"""How search and proof help each other."""

import threading
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from hvrp_exact.routes import Prover
from hybrid import solve
from hybrid.driver import time_sharing
from hybrid.driver.hub import Hub
from hybrid.driver.primal_search import PrimalSearch
from instances import Depot, Instance, Plan, Route, Store, VehicleType, generate, load
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.judging import best_departures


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


@pytest.fixture
def timings(monkeypatch):
    """Notes each search for a route's cheapest departures."""
    spy = Mock(wraps=best_departures.Candidates)
    monkeypatch.setattr(best_departures, "Candidates", spy)
    return spy


def day_and_start(capacity):
    stores = [Store(id, 1, ready=9, x=10 * k, y=0) for k, id in enumerate("abc", start=1)]
    van = VehicleType("van", capacity, 10, duty_cost=1, break_hours=0.5, break_by=12)
    day = Instance(stores, [van], Depot("dc", x=0, y=0), departure_step=0)
    return day, Plan((Route("van", tuple("abc")),))


@pytest.mark.parametrize(("capacity", "is_timed"), [(3, True), (2, False)])
def test_only_a_valid_start_gets_its_cheapest_departures(capacity, is_timed, timings, monkeypatch):
    day, start = day_and_start(capacity)
    hub = Hub(day, clock := Deadline(0), lambda _: None)
    monkeypatch.setattr(time_sharing, "_run_method", lambda *_: None)
    result = time_sharing.solve_on(hub, SimpleNamespace(method="ga"), start, clock)
    assert (timings.called, result.plan is not None) == (is_timed, is_timed)


def test_nor_is_an_overloaded_start_timed_where_stores_may_be_left_out(timings):
    day, start = day_and_start(2)
    result = solve(day, start=start, allow_unserved=True, method="ga", iterations=100, threads=1)
    assert result.pricing.feasible and not result.unserved
    assert 3 not in [len(call.args[0].day.stores(0)) for call in timings.call_args_list]
