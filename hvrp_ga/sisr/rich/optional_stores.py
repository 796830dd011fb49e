"""Optional stores, as in prize-collecting routing: leaving them out, and trying them again.

A store that must be served is left out only if no vehicle may take it. That counts as an overload.
"""

import math

import numpy as np

from hvrp_ga.sisr.buffers import UNPLANNED, LinkedPlan, Scratch
from hvrp_ga.sisr.dispatch import rules_of
from hvrp_ga.sisr.insertion_cost import LEFT_OUT, Choice
from hvrp_ga.sisr.rng import below, uniform
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, step

MOST_RECALLED = 16
MISSING_WEIGHT = 4  # times its order and a mean one
# A cluster of stores can be worth a detour that none of them is worth alone.
BONUS_CHANCE, MOST_FAVOURED, MOST_BONUS = 0.3, 3, 8  # the last in short legs


@step
def skip_penalty(a: Arrays, control: Record, store: int) -> float:
    """What a plan pays for leaving a store out."""
    cost: float = rules_of(a).orders[store].skip_cost + control.skip_surcharge
    if cost == math.inf:
        cost = control.load_penalty * MISSING_WEIGHT * (a.nodes[store].demand + control.mean_order)
    return cost


@step
def is_waiting(scratch: Scratch, store: int) -> bool:
    for place in range(scratch.control.removed_count):  # noqa: SIM110, as numba has no `any`
        if scratch.removed[place] == store:
            return True
    return False


@step
def recall(a: Arrays, kept: LinkedPlan, scratch: Scratch, near: np.ndarray) -> None:
    """Add a few of the nearest stores that are left out to those that this round inserts."""
    control = scratch.control
    wanted = 1 + below(control, MOST_RECALLED) if control.skipped_count else 0
    for store in near:
        if not wanted:
            break
        if kept.visits[store].route == UNPLANNED and not is_waiting(scratch, store):
            order = rules_of(a).orders[store]
            for end in (as_int(store), order.pickup_to + order.pickup_from):
                if end:
                    scratch.removed[control.removed_count] = end
                    control.removed_count += 1
                    control.skip_penalties -= skip_penalty(a, control, end)
            wanted -= 1
    control.favoured = 0
    if uniform(control) < BONUS_CHANCE:
        control.favoured = 1 + below(control, MOST_FAVOURED)
        control.bonus = MOST_BONUS * control.short_leg * uniform(control)


@step
def first_choice(a: Arrays, control: Record, store: int) -> Choice:
    """The choice that every insertion must beat: leaving the store out.

    If that is dear, it is marked as a surcharge, so that far routes are tried too.
    """
    orders = rules_of(a).orders
    price, receiver = orders[store].skip_cost + control.skip_surcharge, orders[store].pickup_to
    price += orders[receiver].skip_cost + control.skip_surcharge if receiver else 0.0
    if control.favoured:
        price += control.bonus
        control.favoured -= 1
    return Choice(price, LEFT_OUT, 0, price if price > control.dearest else 0.0, 0, 0)


@step
def leave_out(a: Arrays, control: Record, store: int) -> None:
    receiver = rules_of(a).orders[store].pickup_to
    control.skip_penalties += skip_penalty(a, control, store)
    control.skip_penalties += skip_penalty(a, control, receiver) if receiver else 0.0


@step
def align_skipped(a: Arrays, source: LinkedPlan, target: LinkedPlan, scratch: Scratch) -> None:
    """Leave out of the target what the source leaves out. This comes before routes are copied."""
    control = scratch.control
    control.recount = False
    for store in scratch.removed[: control.listed]:
        is_out = source.visits[store].route == UNPLANNED
        control.recount |= is_out != (target.visits[store].route == UNPLANNED)
        if is_out:
            target.visits[store].route = UNPLANNED
    control.skip_penalties = 0.0


@step
def count_skipped(a: Arrays, kept: LinkedPlan, control: Record) -> None:
    """Total the skip costs from scratch: a prohibitive one would leave rounding errors behind."""
    if not (control.recount or control.fresh):
        return
    orders, cost, count, misses = rules_of(a).orders, 0.0, 0, False
    for store in range(1, len(orders)):
        if kept.visits[store].route == UNPLANNED:
            is_needed = orders[store].skip_cost == math.inf
            cost += 0.0 if is_needed else orders[store].skip_cost
            count, misses = count + 1, misses or is_needed
    control.skipped_cost, control.skipped_count, control.misses = cost, count, misses
