"""SISR's ruin step: adjacent string removal, from routes that pass near one another."""

import numpy as np

from hvrp_ga.sisr.buffers import UNPLANNED, LinkedPlan, Scratch
from hvrp_ga.sisr.dispatch import either, is_rich
from hvrp_ga.sisr.linked_routes import touch, unlink
from hvrp_ga.sisr.rich.time_slack import hand_over as hand_over_reload
from hvrp_ga.sisr.rng import below, uniform
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, step

MEAN_REMOVED, MEAN_REMOVED_BY_WAGES = 9, 6
LONGEST_STRING, LONGEST_IN_SHORT_TRIPS = 10, 5
SPLIT_CHANCE = 0.5
SPARE_ANOTHER_CHANCE = 0.9

hand_over = either(None, hand_over_reload)


@step
def remove(a: Arrays, plan: LinkedPlan, scratch: Scratch, store: int) -> None:
    """Take a store off its route, to be put back by `recreate`."""
    touch(scratch, plan.visits[store].route)
    hand_over(a, plan, store)
    unlink(a, plan, store)
    scratch.removed[scratch.control.removed_count] = store
    scratch.control.removed_count += 1


@step
def first_visit(scratch: Scratch, number: int) -> bool:
    """Whether this is the first time that a route comes up since the stamp was renewed."""
    mark = scratch.marks[number]
    is_first = mark.stamp != scratch.control.stamp
    mark.stamp = scratch.control.stamp
    return is_first


@step
def string_start(plan: LinkedPlan, control: Record, store: int, length: int) -> int:
    """The first store of a random string of `length` stores that holds `store`."""
    first = last = as_int(store)
    behind = below(control, length)
    for _ in range(length - 1):
        before, after = plan.visits[first].prev, plan.visits[last].next
        if plan.visits[before].node and (behind > 0 or not plan.visits[after].node):
            first = before
            behind -= 1
        else:
            last = after
    return first


@step
def remove_string(a: Arrays, plan: LinkedPlan, scratch: Scratch, store: int, length: int) -> None:
    """Remove `length` stores around `store`, at times sparing some in between (a split string)."""
    control, size = scratch.control, plan.routes[plan.visits[store].route].size
    spared = 0
    if 1 < length < size and uniform(control) < SPLIT_CHANCE:
        spared = 1
        while length + spared < size and uniform(control) < SPARE_ANOTHER_CHANCE:
            spared += 1
    spared_from = 1 + below(control, length - 1)
    index = string_start(plan, control, store, length + spared)
    for place in range(length + spared):
        following = plan.visits[index].next
        if not spared_from <= place < spared_from + spared:
            remove(a, plan, scratch, index)
        index = following


@step
def remove_strings(a: Arrays, plan: LinkedPlan, scratch: Scratch, near: np.ndarray) -> None:
    """Remove one string each from the first few routes that serve the stores in `near`."""
    control = scratch.control
    routes = 0
    for used in plan.used:
        routes += used
    most = LONGEST_IN_SHORT_TRIPS if is_rich(a) and control.has_short_trips else LONGEST_STRING
    longest = min(most, len(scratch.removed) / max(routes, 1))
    mean = MEAN_REMOVED_BY_WAGES if is_rich(a) and control.estimates_wages else MEAN_REMOVED
    # So many strings of half the longest length remove `mean` stores on average.
    strings = 1 + int(uniform(control) * (4 * mean / (1 + longest) - 1))
    control.stamp += 1
    for store in near:
        number = plan.visits[store].route
        if number != UNPLANNED and first_visit(scratch, number):
            size = plan.routes[number].size
            length = min(size, 1 + int(uniform(control) * min(size, longest)))
            remove_string(a, plan, scratch, store, length)
            strings -= 1
            if strings == 0:
                break
