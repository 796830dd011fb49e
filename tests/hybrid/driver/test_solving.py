import math
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import pytest

from hvrp_exact.routes.nearest_neighbour import nearest_neighbour_tours
from hybrid import solve
from hybrid.findings import Step
from instances import InputError, Plan, Route, generate, load, price
from instances.cases import published
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import to_plan
from tests.marks import beyond_ci, thorough
from tests.oracle import brute_force, crowded_instance, random_instance

OPTIMA = {"original": 5697.4281, "A": 5698.7303, "B": 5249.0143, "C": 5698.7303}


@pytest.mark.quick_every(2)
@pytest.mark.parametrize(("case", "optimum"), OPTIMA.items())
def test_the_big_m_model_closes_each_of_the_papers_cases_that_the_lp_leaves_open(case, optimum):
    result = solve(load(case))
    assert result.status == "optimal"
    assert (result.cost, result.lower_bound) == pytest.approx((optimum, optimum), abs=2e-3)
    assert result.cost == pytest.approx(optimum, abs=5e-5)
    steps = {step.name: step.detail for step in result.steps}
    if case == "B":
        assert list(steps) == ["search", "bound"]
        assert steps["bound"].startswith("LP over routes: 5249.01")
    else:
        assert list(steps) == ["search", "bound", "screen", "close"]
        assert steps["close"].startswith("big-M model on highs")


@pytest.mark.thorough
@pytest.mark.parametrize("threads", [1, 3])
def test_the_users_own_highs_runs_neither_disturb_a_solve_nor_are_disturbed(threads):
    def own_run():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", threads)
        highs.addVariable(0, 1)
        return highs.run()

    with ThreadPoolExecutor(1) as user:
        assert user.submit(own_run).result() == highspy.HighsStatus.kOk
        result = user.submit(solve, load("original"), solver_options={"threads": 2}).result()
        assert user.submit(own_run).result() == highspy.HighsStatus.kOk
    assert result.status == "optimal"


def assert_agrees(result, optimum):
    name = result.instance.name
    if optimum is None:
        assert (result.status, result.cost, result.plan) == ("infeasible", None, None), name
        assert result.reasons
        return
    assert result.status == "optimal", name
    assert result.cost == pytest.approx(optimum, rel=1e-6, abs=1e-9), name
    assert price(result.instance, result.plan).feasible
    bounds = [result.lower_bound, *(point.lower_bound or 0 for point in result.history)]
    assert max(bounds) <= optimum * (1 + 1e-6) + 1e-9, name


@pytest.mark.parametrize(
    ("options", "seeds"),
    [
        ({}, range(5)),
        thorough({}, range(5, 50)),
        beyond_ci({}, range(50, 200)),
        ({"method": "exact"}, range(200, 205)),
        thorough({"method": "exact"}, range(205, 260)),
        beyond_ci({"method": "exact"}, range(260, 400)),
        ({"method": "exact", "model": "routes", "screen": False}, range(400, 405)),
        thorough({"method": "exact", "model": "routes", "screen": False}, range(405, 460)),
        ({"threads": 1, "model": "arcs"}, range(600, 605)),
        thorough({"threads": 1, "model": "arcs"}, range(605, 640)),
        ({"ga": "paper", "iterations": 2, "model": "routes"}, range(640, 645)),
        thorough({"ga": "paper", "iterations": 2, "model": "routes"}, range(645, 680)),
        thorough({"iterations": 1}, range(680, 720)),
    ],
)
def test_every_method_agrees_with_the_brute_force(options, seeds):
    for seed in seeds:
        instance = random_instance(seed) if seed % 5 else crowded_instance(seed)
        assert_agrees(solve(instance, **options), brute_force(instance))


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_unit_of_money_does_not_matter(factor):
    base = load("original")
    vehicles = [
        replace(v, hire_cost=v.hire_cost * factor, cost_per_hour=v.cost_per_hour * factor)
        for v in base.vehicle_types
    ]
    scaled = replace(
        base,
        vehicle_types=tuple(vehicles),
        product=replace(base.product, unit_value=base.product.unit_value * factor),
        late_penalty=base.late_penalty * factor,
        driver_cost=base.driver_cost * factor,
    )
    result = solve(scaled)
    assert result.status == "optimal"
    assert result.cost / factor == pytest.approx(OPTIMA["original"], abs=1e-4)


@pytest.mark.parametrize("method", ["hybrid", "exact", "ga"])
@pytest.mark.parametrize("stores", [0, 1])
def test_no_store_and_one_store(method, stores):
    instance = load("original", first=1).subset(["2"][:stores])
    result = solve(instance, method=method)
    assert result.cost == pytest.approx(brute_force(instance))
    assert result.status == ("feasible" if method == "ga" else "optimal")


def test_a_gap_ends_the_solve_before_the_proof():
    result = solve(generate(70, seed=1), gap=0.05, time_limit=None)
    assert result.status == "feasible"
    assert result.gap <= 0.05
    assert not result.interrupted


def test_the_ga_gives_no_bound():
    result = solve(load("original"), method="ga", iterations=5000)
    assert (result.status, result.lower_bound, result.gap) == ("feasible", None, None)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_same_seed_and_iterations_give_the_same_plan(threads):
    instance = generate(60, seed=1)
    options = {"method": "ga", "iterations": 3000, "threads": threads}
    first, again, other = (solve(instance, seed=seed, **options).plan for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.quick_every(2)
@pytest.mark.parametrize("options", [{"method": "ga"}, {"method": "ga", "ga": "paper"}, {}])
def test_a_start_is_never_made_worse(options):
    instance = load("original")
    best = solve(instance).plan
    result = solve(instance, start=best, iterations=1, time_limit=0, **options)
    assert result.cost == pytest.approx(OPTIMA["original"], abs=1e-4)


def test_a_start_that_breaks_rules_is_repaired():
    instance = load("A")
    everything = Route("3", tuple(store.id for store in instance.stores[1:]))
    for start in (published("original").plan, Plan((everything, Route("bike", ("2", "nowhere"))))):
        assert not price(instance, start).feasible
        result = solve(instance, method="ga", start=start, iterations=3000)
        assert price(instance, result.plan).feasible


def test_a_large_instance_gets_a_plan_and_a_bound_at_once():
    result = solve(generate(600, seed=2), time_limit=1)
    assert result.status == "feasible"
    assert 0.5 * result.cost < result.lower_bound < result.cost


@pytest.mark.parametrize("method", ["hybrid", "exact", "ga"])
def test_ctrl_c_gives_the_best_plan_so_far(method, ctrl_c_works):
    sent = []

    def interrupt_once(progress):
        if progress.cost is not None and not sent:
            sent.append(progress.cost)
            signal.raise_signal(signal.SIGINT)  # on the solver's thread, not the main one

    usual = signal.getsignal(signal.SIGINT)
    result = solve(
        generate(150, seed=3), method=method, time_limit=None, on_progress=interrupt_once
    )
    assert result.interrupted
    assert result.status == "feasible"
    assert result.cost <= sent[0]
    assert signal.getsignal(signal.SIGINT) is usual


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "quick"}, "hybrid, exact, ga"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
        ({"gap": 5}, "0.01 for 1%"),
        ({"threads": 0}, "threads"),
        ({"threads": 10**6}, "at most"),
        ({"seed": -1}, "seed"),
        ({"iterations": 2.5}, "iterations"),
        ({"solver": "nobody"}, "no MIP solver"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(load("original"), **options)


def test_a_large_hybrid_solve_is_never_worse_than_the_exact_methods_first_plan(monkeypatch):
    monkeypatch.setattr("hybrid.driver.time_sharing.GREEDY_FIRST_STORES", 10)
    monkeypatch.setattr("hybrid.driver.primal_search.PrimalSearch.run", lambda *_: None)
    monkeypatch.setattr("hybrid.driver.primal_search.PrimalSearch.step", lambda _: Step("", 0, ""))
    monkeypatch.setattr("hybrid.driver.dual_bounding.DualBounding.run", lambda *_, **__: None)
    monkeypatch.setattr("hybrid.driver.primal_search.PrimalSearch.insert_greedily", lambda *_: None)
    instance = generate(40, seed=1)
    greedy = nearest_neighbour_tours(to_arrays(instance), Deadline())
    cost = price(instance, to_plan(instance, greedy)).cost
    for threads in (1, 2):
        assert solve(instance, threads=threads).cost == pytest.approx(cost)


def test_a_name_in_place_of_an_instance_is_sent_to_load():
    with pytest.raises(InputError, match=r"not a str; read one with instances\.load"):
        solve("original")
