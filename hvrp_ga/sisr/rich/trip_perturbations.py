"""Changes to trips, departures and the break that greedy insertion would never make."""

import numpy as np

from hvrp_ga.sisr import perturbations
from hvrp_ga.sisr.buffers import (
    AFTER_RELOAD,
    AFTER_SERVICE,
    LOADS_BEFORE,
    NO_REST,
    UNPLANNED,
    LinkedPlan,
    Scratch,
)
from hvrp_ga.sisr.dispatch import rules_of
from hvrp_ga.sisr.insertion_cost import Choice
from hvrp_ga.sisr.linked_routes import empty_route, is_free, join, set_kind, touch
from hvrp_ga.sisr.perturbations import move_tail
from hvrp_ga.sisr.rich.exact_insertion import place
from hvrp_ga.sisr.rich.optional_stores import recall
from hvrp_ga.sisr.rich.pickup_delivery import evict_strays, is_received
from hvrp_ga.sisr.rng import below, uniform
from hvrp_ga.sisr.ruin import remove
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_index, as_int, routine, step

# The chances per round, added up, where the rules give such a move a use.
_TIMETABLE, _RELOAD, _TRIP = np.cumsum([0.03, 0.05, 0.12])
_OPEN = 0.04
# Goods lose value faster than when fresh. Any one weight for that would hide some places for good.
_LIGHTEST, _HEAVIEST = 0.7, 1.6
_BARE = 0.5  # with no ruin after


@step
def shake_timetable(a: Arrays, plan: LinkedPlan, control: Record, store: int) -> None:
    """Draw a route's departures anew, and put its break beside this store."""
    route = plan.routes[plan.visits[store].route]
    visit, earliest = plan.visits[route.depot], rules_of(a).shifts[route.kind].leaves_from
    for _ in range(route.size):
        after = plan.visits[visit.next]
        if visit.loads and uniform(control) < 0.7:
            latest = max(earliest, min(after.latest, control.horizon + route.busy))
            visit.departs = earliest + (latest - earliest) * uniform(control) - control.step
        after.rests = NO_REST
        visit = after
    visit = plan.visits[store]
    visit.rests = AFTER_RELOAD if visit.loads and uniform(control) < 0.7 else AFTER_SERVICE


@step
def toggle_reload(plan: LinkedPlan, store: int) -> None:
    """Split a trip behind a store, or join the two that meet there."""
    visit = plan.visits[store]
    visit.loads, visit.departs = not visit.loads, -np.inf


@step
def trip_end(plan: LinkedPlan, index: int) -> int:
    """The last store of the trip that follows or holds a visit."""
    index = as_int(plan.visits[index].next)
    while not plan.visits[index].loads and plan.visits[plan.visits[index].next].node:
        index = as_int(plan.visits[index].next)
    return index


@step
def gap_near(plan: LinkedPlan, route: Record, time: float) -> int:
    """The depot, or the last store of a trip: the last of them to be served by this time."""
    gap = as_int(route.depot)
    while plan.visits[gap].next != route.depot:
        end = trip_end(plan, gap)
        if plan.visits[end].start > time:
            break
        gap = end
    return gap


@step
def exchange_trips(a: Arrays, plan: LinkedPlan, scratch: Scratch, store: int) -> None:
    """Give a store's trip to any vehicle, or swap it or the rest of the day for the other's."""
    control, mine = scratch.control, plan.routes[plan.visits[store].route]
    number = below(control, control.slots)
    theirs, kind = plan.routes[number], below(control, len(a.kinds))
    if theirs.depot == mine.depot or not (theirs.size or is_free(a, plan, kind)):
        return
    touch(scratch, number)
    set_kind(plan, theirs, as_int(theirs.kind) if theirs.size else kind)
    cut = as_int(plan.visits[store].prev)
    while not plan.visits[cut].loads:
        cut = as_int(plan.visits[cut].prev)
    gap, draw = gap_near(plan, theirs, plan.visits[store].start), below(control, 3)
    my_first, their_first = as_int(plan.visits[cut].next), as_int(plan.visits[gap].next)
    my_end, their_end = as_int(mine.depot), as_int(theirs.depot)
    if draw:
        my_end = as_int(plan.visits[trip_end(plan, cut)].next)
        swaps = draw == 1 and their_first != their_end
        their_end = as_int(plan.visits[trip_end(plan, gap)].next) if swaps else their_first
    for route in (mine, theirs):
        plan.visits[plan.visits[route.depot].prev].loads = True
    one, other = plan.visits[cut], plan.visits[gap]
    one.departs, other.departs = other.departs, one.departs
    for first, end, after in ((my_first, my_end, gap), (their_first, their_end, cut)):
        move_tail(a, plan, as_index(first), as_index(end), as_index(after))


@step
def evict(a: Arrays, plan: LinkedPlan, scratch: Scratch, route: Record) -> None:
    """Remove the stores that a route's type may not serve, and the reloads it may not make."""
    rules, index = rules_of(a), as_int(plan.visits[route.depot].next)
    while index != route.depot:
        store, index = index, as_int(plan.visits[index].next)
        if not rules.allowed[route.kind, store]:
            remove(a, plan, scratch, store)
    spare = rules.shifts[route.kind].max_trips - 1
    for _ in range(route.size):
        index = as_int(plan.visits[index].next)
        visit = plan.visits[index]
        visit.loads = visit.loads and spare > 0
        spare -= visit.loads
        join(a, plan, route, as_index(index), visit.next)  # the leg may have led through the depot


@routine
def perturb(a: Arrays, plan: LinkedPlan, scratch: Scratch, near: np.ndarray) -> bool:
    """Now and then, make one of these moves or a plain one. Return whether the ruin is skipped."""
    control, store = scratch.control, as_int(near[0])
    number = plan.visits[store].route
    if number == UNPLANNED:
        return False
    control.ageing_weight = _LIGHTEST + (_HEAVIEST - _LIGHTEST) * uniform(control)
    draw, is_bare = uniform(control), uniform(control) < _BARE
    reloads = rules_of(a).shifts[plan.routes[number].kind].max_trips > 1
    if draw < _TIMETABLE and control.intricate:
        touch(scratch, number)
        shake_timetable(a, plan, control, store)
        is_bare = True
    elif _TIMETABLE <= draw < _TRIP and reloads:
        touch(scratch, number)
        if draw < _RELOAD:
            toggle_reload(plan, store)
        else:
            exchange_trips(a, plan, scratch, store)
    else:
        is_bare = perturbations.perturb(a, plan, scratch, near)
    for touched in scratch.touched[: control.touched_count]:
        evict(a, plan, scratch, plan.routes[touched])
    return is_bare


@routine
def regroup(
    a: Arrays, trial: LinkedPlan, kept: LinkedPlan, scratch: Scratch, near: np.ndarray
) -> None:
    """After a ruin, remove broken transfers, recall skipped stores, and at times open a route."""
    control = scratch.control
    for number in scratch.touched[: control.touched_count if rules_of(a).has_transfers else 0]:
        evict_strays(a, trial, scratch, trial.routes[number])
    recall(a, kept, scratch, near)
    control.listed = control.removed_count
    if not control.listed or uniform(control) >= _OPEN:
        return
    store, kind = as_int(scratch.removed[control.listed - 1]), below(control, len(a.kinds))
    if is_free(a, trial, kind) and rules_of(a).allowed[kind, store] and not is_received(a, store):
        control.removed_count -= 1
        number = empty_route(trial)
        touch(scratch, number)
        depot = as_int(trial.routes[number].depot)
        place(a, trial, control, store, Choice(0.0, depot, kind, 0.0, LOADS_BEFORE, store))
