"""Every cut and every split is checked against all the plans of small crowded cases."""

from collections import Counter
from functools import cache

import numpy as np
import pytest

from hvrp_exact.routes.branching.branching_rules import fleet_split, leg_splits
from hvrp_exact.routes.branching.strong_branching import strong_branch
from hvrp_exact.routes.lp.capacity_cuts import LEAST_VIOLATION, separate_capacity_cuts
from hvrp_exact.routes.lp.master_rows import coefficients, fleet_cuts, load_rows
from hvrp_exact.routes.lp.restricted_master import RestrictedMaster
from hvrp_exact.routes.lp.subset_row_cuts import separate_subset_row_cuts
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour
from tests.oracle import all_routes, crowded_instance


@cache
def fractional_cases():
    """Arrays, the LP over all routes, its solution, and [plan, route] for many random plans."""
    found = []
    for seed in range(40):
        instance, rng = crowded_instance(seed), np.random.default_rng(seed)
        kinds = enumerate(instance.vehicle_types)
        tours = [Tour(k, nodes) for k, each in kinds for nodes, _ in all_routes(instance, each)]
        a = to_arrays(instance)
        routes = RouteSet.of(a, [tour for tour in tours if a.kinds["available"][tour.kind]])
        master = RestrictedMaster(len(instance.stores), np.median(routes.costs), (), routes)
        lp = master.solve(Deadline())
        if not lp.uses_artificials and not lp.is_plan:
            found.append((a, master, lp, random_plans(routes, master.stores, rng)))
    return found


def random_plans(routes, stores, rng):
    """They may use more vehicles than there are, which no cut relies on."""
    serves, plans = routes.visits(stores).toarray() > 0, []
    for _ in range(60):
        plan, served = np.zeros(len(routes)), np.zeros(stores, dtype=bool)
        while len(free := np.flatnonzero(~serves[:, served].any(axis=1))):
            plan[route := rng.choice(free)] = 1
            served |= serves[route]
        if served.all():
            plans.append(plan)
    return np.array(plans).reshape(-1, len(routes))


def excess(row, routes, amounts):
    return row.sense * (row.limit - amounts @ coefficients([row], routes)[:, 0])


@pytest.mark.thorough
def test_cuts_hold_for_plans_and_not_for_the_lp():
    sorts = Counter()
    for a, master, lp, plans in fractional_cases():
        subsets = [
            separate_subset_row_cuts(lp, Deadline(), full_memory=full) for full in (False, True)
        ]
        for cut in (*separate_capacity_cuts(a, lp, Deadline()), *subsets[0], *subsets[1]):
            assert excess(cut, lp.routes, lp.amounts) > LEAST_VIOLATION / 2
            assert (excess(cut, master.routes, plans) <= 1e-9).all()
            sorts[len(getattr(cut, "members", ()))] += len(plans) > 0
        for row in (*fleet_cuts(a), *load_rows(a)):
            assert (excess(row, master.routes, plans) <= 1e-9).all()
    assert min(sorts[0], sorts[3], sorts[5]) >= 10, sorts


def test_separation_stops_at_the_deadline():
    for a, _, lp, _ in fractional_cases():
        assert separate_capacity_cuts(a, lp, Deadline(0)) == []
        assert separate_subset_row_cuts(lp, Deadline(0), full_memory=True) == []


def test_each_plan_is_in_one_half_of_a_split_and_the_lp_in_neither():
    checked = 0
    for a, master, lp, plans in fractional_cases():
        for split in filter(None, [fleet_split(a, lp), *leg_splits(a, lp)]):
            assert all(excess(half, lp.routes, lp.amounts) > 0 for half in split)
            children = sum(excess(half, master.routes, plans) <= 0 for half in split)
            assert (children == 1).all()
            checked += len(plans)
    assert checked >= 10_000


@pytest.mark.thorough
def test_the_chosen_split_lifts_more_than_the_usual_one():
    ranks = []
    for a, master, lp, _ in fractional_cases():
        splits = leg_splits(a, lp)
        chosen = splits.index(strong_branch(splits, master, lp, Deadline()))
        lifts = [min(master.value_with(half, 999, Deadline()) for half in each) for each in splits]
        ranks.append(np.mean(np.array(lifts) > lifts[chosen] + master.tolerance))
    assert np.mean(ranks) < 0.15
