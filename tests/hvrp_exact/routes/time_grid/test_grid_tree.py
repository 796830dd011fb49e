"""The tree with the time grid as its first stage, against the brute force and on a town day."""

import math
from dataclasses import replace

import pytest

from benchmarks.common import folder_of
from hvrp_exact.routes.effort_limits import DayResolution, Limits
from hvrp_exact.routes.rich.route_space import RichRouteSpace
from hybrid import solve
from instances import generate, load
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from tests.day_oracle import best_plan
from tests.marks import beyond_ci, thorough
from tests.proving import assert_proved, prover, run_tree, unhurried_day

# Labelling gets a node only after the top rung, its branches and its cuts.
GRID_FIRST = Limits(
    grid_stores=0,
    labelled_stores=0,
    hopeful_stores=0,
    day_rungs=(DayResolution(16, 30, 1, 1), DayResolution(32, 150, 2, 8)),
    day_labels=200_000,
)


@pytest.mark.parametrize("seeds", [range(3), thorough(range(3, 20)), beyond_ci(range(20, 60))])
def test_no_bound_on_the_way_passes_the_optimum_which_is_then_proved(seeds):
    on_grid = 0
    for seed in seeds:
        day = unhurried_day(seed, None, 4)
        optimum = best_plan(day)[0]
        judge, work = run_tree(day, optimum, GRID_FIRST)
        on_grid += work.grid_bound is not None
        if optimum < math.inf:
            assert_proved(judge)
    assert on_grid >= len(seeds) / 3


def test_labelling_takes_over_without_the_prices_of_the_cuts_on_trips():
    day = unhurried_day(20, None, 4)
    judge, work = run_tree(day, best_plan(day)[0], GRID_FIRST)
    assert work.grid_bound is not None
    assert_proved(judge)


def has_grid(instance):
    space = RichRouteSpace(to_arrays(instance), 0.0, Limits(), Deadline())
    return space.ladder.lowest is not None


def test_long_trips_and_many_stores_start_on_the_grid_and_short_trips_do_not():
    assert has_grid(generate(30, style="pharmacy"))
    assert has_grid(generate(30, style="wholesaler"))
    assert has_grid(replace(generate(210, style="D"), departure_step=0))
    assert not has_grid(generate(30, style="D"))
    assert not has_grid(load(folder_of("days") / "D25.json"))
    assert not has_grid(load(folder_of("days") / "F25.json"))
    assert not has_grid(generate(8, style="pharmacy"))


@pytest.mark.thorough
def test_the_grid_alone_bounds_a_bakery_closely():
    day = generate(40, seed=1, style="bakery")
    cost = solve(day, method="ga", iterations=20_000, threads=1).cost
    (judge, proving), deadline = prover(day, cost, Limits()), Deadline()
    note = judge.raise_bound

    def stop_when_close_or_labelled(bound):
        note(bound)
        if bound > 0.93 * cost or proving.work.first_bound is not None:
            deadline.cancel()

    judge.raise_bound = stop_when_close_or_labelled
    proving.run(deadline, find_plans=False)
    assert judge.bound > 0.93 * cost
    assert proving.work.first_bound is None
