"""Strong branching on the restricted master, without pricing. Any choice is valid."""

import numpy as np
from scipy import linalg, sparse

from hvrp_exact.routes.branching.branching_rules import Disjunction
from hvrp_exact.routes.lp.master_rows import coefficients, columns_of
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.lp.restricted_master import RestrictedMaster
from instances.compiled.deadline import Deadline

TRIALS = 6
STEPS = 150  # of the simplex method, for each half of each
_NEARLY_FREE = 70  # per cent of the known routes count as about equally easy to use


def strong_branch(
    splits: list[Disjunction], master: RestrictedMaster, lp: MasterSolution, deadline: Deadline
) -> Disjunction:
    """Shortlist a few candidates by an estimate, and choose by the LP values of their children."""
    if len(splits) > TRIALS:
        # Candidates with equal estimates are mostly the same disjunction, so one is kept.
        estimates = np.log(_estimates(splits, master, lp)).round(2)
        splits = [splits[k] for k in np.unique(-estimates, return_index=True)[1][:TRIALS]]
    if len(splits) == 1:
        return splits[0]
    value = master.solve_value(deadline) or lp.value
    return max(splits, key=lambda split: _score(master, value, split, deadline))


def _estimates(
    splits: list[Disjunction], master: RestrictedMaster, lp: MasterSolution
) -> np.ndarray:
    """[candidate] how far its count must move to be whole, divided by how freely it can."""
    rows = [below for below, _ in splits]
    fractions = lp.amounts @ coefficients(rows, lp.routes) % 1
    nearest = np.maximum(np.minimum(fractions, 1 - fractions), 1e-9)
    freedom = _freedom(coefficients(rows, master.routes), master, lp)
    return nearest**1.5 * (1 - nearest) / np.maximum(freedom, 1e-9)


def _freedom(counts: np.ndarray, master: RestrictedMaster, lp: MasterSolution) -> np.ndarray:
    """[split] how much of `counts[route, split]` the LP's tight rows leave unexplained.

    This is the residual of a least-squares fit in which routes and slacks weigh more the less they
    cost to use. One factorization serves for all splits.
    """
    tight = lp.duals.prices != 0
    rows = [row for row, is_tight in zip(lp.duals.rows, tight, strict=True) if is_tight]
    columns, prices = columns_of(master.stores, rows, master.routes), lp.duals.prices[tight]
    reduced = np.maximum(master.routes.costs - columns @ np.append(lp.duals.stores, prices), 0.0)
    small = max(np.percentile(reduced, _NEARLY_FREE), master.tolerance)
    weights, slacks = ((1 + abs(costs) / small) ** -2 for costs in (reduced, prices))
    weighted = (sparse.diags_array(weights) @ columns).T
    normal = (weighted @ columns).toarray()
    normal += np.diag(np.append(np.zeros(master.stores), slacks) + 1e-7 * (1 + normal.diagonal()))
    fitted = weighted @ counts
    explained = fitted * linalg.cho_solve(linalg.cho_factor(normal), fitted)
    return weights @ counts**2 - explained.sum(axis=0)


def _score(
    master: RestrictedMaster, before: float, split: Disjunction, deadline: Deadline
) -> float:
    """Multiply the children's gains in LP value, with more weight on the smaller one."""
    gains = (master.value_with(row, STEPS, deadline) - before for row in split)
    low, high = sorted(min(max(gain, master.tolerance), 0.02 * abs(before)) for gain in gains)
    return low**1.5 * high
