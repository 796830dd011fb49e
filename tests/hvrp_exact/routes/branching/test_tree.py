"""Each path of the tree is forced on small awkward cases, and must agree with the brute force."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from hvrp_exact.routes.branching.closing import Closer
from hvrp_exact.routes.branching.tree import Tree
from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.network import build_network
from hvrp_exact.routes.pricers.shares import least_shares
from hvrp_exact.solvers import Solver
from instances import price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import to_plan
from tests.oracle import brute_force, crowded_instance, random_instance

NO_POOL = Limits(labels=100_000, routes=0, first_try_routes=0, first_memory=2)
POOL_ONLY = Limits(labels=100_000, probed_routes=0, closed_routes=0, first_memory=3)


class Judge:
    """A hub that fails on any bound above the optimum, even one that its best plan would hide."""

    def __init__(self, instance, optimum):
        self.instance, self.optimum = instance, math.inf if optimum is None else optimum
        self.best, self.bound = (math.inf, None), 0.0

    def offer(self, tours):
        tours = tuple(tours)
        pricing = price(self.instance, to_plan(self.instance, tours))
        if pricing.feasible and pricing.cost < self.best[0]:
            self.best = pricing.cost, tours

    def raise_bound(self, bound):
        self.bound = max(self.bound, min(bound, self.best[0]))
        assert self.bound <= self.optimum * (1 + 1e-7) + 1e-9, self.instance.name


class Countdown(Deadline):
    """Passes after a number of looks, so that a time-out can be put anywhere."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def left(self):
        self.looks -= 1
        return math.inf if self.looks > 0 else 0.0


@cache
def cases(count):
    instances = [random_instance(seed, fewest_stores=4) for seed in range(count)]
    instances += [crowded_instance(seed) for seed in range(count)]
    return [(instance, brute_force(instance)) for instance in instances]


def run_tree(instance, optimum, limits, deadline=None, model="routes"):
    arrays, judge = to_arrays(instance), Judge(instance, optimum)
    shares = least_shares(instance, arrays, build_network(arrays).layers)
    judge.raise_bound(shares.sum())
    if judge.bound == math.inf:
        return judge, None
    closer = Closer(instance, Solver(), model)
    tree = Tree(build_network(arrays), shares, judge, closer, limits, find_plans=False)
    tree.run(deadline or Deadline(60))
    return judge, tree.work


@pytest.mark.parametrize(
    ("limits", "paths"),
    [
        (Limits(labels=100_000), ["closings"]),
        (NO_POOL, ["fleet branches", "capacity cuts", "subset-row cuts"]),
        (replace(NO_POOL, fleet_first=False), ["capacity cuts", "subset-row cuts"]),
        (replace(NO_POOL, cut_rounds=0), ["fleet branches", "leg branches"]),
        (replace(NO_POOL, cut_rounds=0, first_memory=1), ["leg branches"]),
        (
            replace(NO_POOL, cut_rounds=1, fleet_first=False, routes=12),
            ["closings", "leg branches"],
        ),
        (replace(NO_POOL, set_labels=12), ["closings"]),
        (POOL_ONLY, ["fleet branches", "subset-row cuts"]),
        (replace(POOL_ONLY, cut_rounds=0), ["leg branches"]),
        (replace(POOL_ONLY, cut_rounds=1, closed_routes=1000, fleet_first=False), ["closings"]),
    ],
)
def test_every_path_ends_at_the_optimum(limits, paths):
    taken = Counter()
    for instance, optimum in cases(60):
        judge, work = run_tree(instance, optimum, limits)
        expected = pytest.approx(judge.optimum, rel=1e-6, abs=1e-9)
        assert (judge.best[0], judge.bound) == (expected, expected), instance.name
        if work:
            taken += work.counts + Counter(closings=len(work.screenings))
    assert all(taken[path] >= 3 for path in paths), taken


@pytest.mark.parametrize("labels", [1, 12, 30])
def test_the_label_cap_gives_a_valid_bound_and_says_so(labels):
    capped = 0
    for instance, optimum in cases(60):
        judge, work = run_tree(instance, optimum, replace(NO_POOL, labels=labels))
        if judge.bound < judge.optimum * (1 - 1e-6):
            assert work.capped, instance.name
            capped += 1
    assert capped >= 5


def test_a_time_out_anywhere_leaves_a_valid_bound():
    unfinished = 0
    for instance, optimum in cases(60)[::4]:
        for looks in (2, 5, 9, 14, 20, 27, 35, 45, 60, 80, 110, 150, 220):
            judge, _ = run_tree(instance, optimum, NO_POOL, Countdown(looks))
            unfinished += judge.bound < judge.optimum * (1 - 1e-6)
    assert unfinished >= 50
