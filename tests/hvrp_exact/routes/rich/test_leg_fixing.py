"""Legs fixed by reduced cost, beside a list of every valid day. No pool can hide a fault."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from instances.compiled.deadline import Deadline
from tests.hvrp_exact.routes.rich.test_day_pricer import COARSE, NOISE, SMALL, problems
from tests.oracle import Countdown


def fixed_below(problem, limits, share, work=math.inf, deadline=None):
    """Check a room just above this share of the days. Count the legs left, needed and given."""
    below = np.quantile([low for *_, low in problem.days], share, method="lower") + 2 * NOISE
    pricer = problem.pricer(limits)
    allowed, pool = pricer.fix_and_enumerate(problem.duals, below, 0, work, deadline or Deadline())
    needed = np.zeros_like(allowed)
    for tour, _, low in problem.days:
        for origin, target in pairwise((0, *tour.stores, 0)) if low < below - NOISE else ():
            needed[tour.kind, origin, target] = True
    assert pool is None
    assert allowed[needed].all(), problem.instance.name
    driving = len(problem.instance.vehicle_types)
    return np.array([legs[:driving].sum() for legs in (allowed, needed, pricer.allowed)])


@pytest.mark.thorough
@pytest.mark.parametrize("share", [0.15, 0.5])
@pytest.mark.parametrize("limits", [SMALL, COARSE])
@pytest.mark.ci_every(2)
def test_no_leg_of_a_day_below_the_room_is_fixed_and_many_others_are(limits, share):
    left, needed, given = sum(fixed_below(each, limits, share) for each in problems() if each.days)
    assert given - left > (given - needed) / 3


@pytest.mark.thorough
def test_a_run_that_is_cut_short_fixes_nothing_falsely():
    for number, problem in enumerate(each for each in problems() if each.days):
        fixed_below(problem, SMALL, 0.5, work=300 * number)
        fixed_below(problem, replace(SMALL, day_labels=80 + number), 0.5)
        fixed_below(problem, SMALL, 0.5, deadline=Countdown(1 + number % 40))
