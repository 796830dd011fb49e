"""The search loop: ruin, recreate, and accept or undo."""

import math
from collections.abc import Callable
from types import FunctionType
from typing import NamedTuple

import numpy as np

from hvrp_ga.search import jolts
from hvrp_ga.search.chance import below, uniform
from hvrp_ga.search.day import jolts as day_jolts
from hvrp_ga.search.day import loads, skipping
from hvrp_ga.search.fleet import finish, refit, retime
from hvrp_ga.search.recreate import recreate
from hvrp_ga.search.routes import copy_route, penalized
from hvrp_ga.search.ruin import remove_strings
from hvrp_ga.search.state import Scratch, Solution
from hvrp_ga.search.staying import count_stayers
from hvrp_ga.search.variants import either, has_rules
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, kernel, step

AMPLE_ROOM = 10  # mean orders
PENALTY_STEP = 0.05  # relative change in as many rounds as there are stores

jolt = either(jolts.jolt, day_jolts.jolt)
regroup = either(None, day_jolts.regroup)
align_skipped = either(None, skipping.align_skipped)
copy_loads = either(None, loads.copy_loads)
count_skipped = either(None, skipping.count_skipped)


class Tally(NamedTuple):
    """A plan's cost, and whether any of its routes is overloaded or late."""

    cost: float
    overloaded: bool
    warped: bool
    charge: float  # for the stores that have moved, which is part of the cost


@step
def tally(plan: Solution, control: Record) -> Tally:
    cost = overload = warp = 0.0
    moved = control.homed
    for number in range(control.slots):
        route = plan.routes[number]
        cost += route.cost
        overload += route.overload
        warp += route.warp
        moved -= route.stayers
    charge, is_overloaded = control.move_cost * moved, overload > 0 or control.misses
    return Tally(cost + control.skipped_cost + charge, is_overloaded, warp > 0, charge)


@step
def rise(trial: Solution, kept: Solution, scratch: Scratch) -> float:
    """How much more the trial plan costs than the kept one, penalties included."""
    control = scratch.control
    total: float = control.forfeits
    moved = 0
    for number in scratch.touched[: control.touched_count]:
        total += penalized(control, trial.routes[number]) - penalized(control, kept.routes[number])
        moved += kept.routes[number].stayers - trial.routes[number].stayers
    return float(total + control.move_cost * moved)


@step
def elbow_room(a: Arrays, plan: Solution, control: Record) -> float:
    """A bonus for spare capacity, most for the first few orders' worth, that fades with the heat.

    While routes are still rough, a fleet with no room to spare looks as good as any other, and a
    search that takes it can hardly move a store again.
    """
    spare = -control.total_demand
    for kind in range(len(a.kinds)):
        spare += plan.used[kind] * a.kinds[kind].capacity
    orders = max(0.0, spare) / control.total_demand * (len(a.nodes) - 1)
    return control.room_weight * control.temperature * math.log1p(min(orders, AMPLE_ROOM))


@step
def align(a: Arrays, source: Solution, target: Solution, scratch: Scratch) -> None:
    """Make two plans equal again, which differ only in the touched routes."""
    for number in scratch.touched[: scratch.control.touched_count]:
        copy_route(source, target, number)
        copy_loads(a, source, target, number)
        scratch.marks[number].touched, scratch.marks[number].unsaved = False, True
    scratch.control.touched_count = 0
    for kind in range(len(source.used)):
        target.used[kind] = source.used[kind]


@step
def save(kept: Solution, best: Solution, scratch: Scratch) -> None:
    for number in range(scratch.control.slots):
        if scratch.marks[number].unsaved:
            copy_route(kept, best, number)
            scratch.marks[number].unsaved = False


@step
def adapted(control: Record, penalty: float, usual: float, lowest: float) -> float:
    """A search that even the highest penalty cannot mend is stuck, and is let loose again."""
    return usual if penalty > control.penalty_range * usual else max(penalty, lowest * usual)


@step
def adapt_penalties(control: Record, now: Tally, factor: float) -> None:
    """Raise each penalty while its rule is broken, and lower it otherwise."""
    load = control.load_penalty * (factor if now.overloaded else 1 / factor)
    warp = control.warp_penalty * (factor if now.warped else 1 / factor)
    lowest = control.lowest_load_penalty
    control.load_penalty = adapted(control, load, control.usual_load_penalty, lowest)
    lowest = control.lowest_warp_penalty
    control.warp_penalty = adapted(control, warp, control.usual_warp_penalty, lowest)


@step
def propose(
    a: Arrays,
    trial: Solution,
    kept: Solution,
    scratch: Scratch,
    neighbours: np.ndarray,
    allowed: float,
) -> bool:
    """Ruin the trial plan around a random store, unless it is fresh, and try to recreate it."""
    control = scratch.control
    if not control.fresh:
        near = neighbours[scratch.seeds[below(control, len(scratch.seeds))]]
        if not jolt(a, trial, scratch, near):
            remove_strings(a, trial, scratch, near)
        regroup(a, trial, kept, scratch, near)
    if control.timed or has_rules(a):
        for number in scratch.touched[: control.touched_count]:
            retime(a, trial, control, trial.routes[number])
    if not recreate(a, trial, kept, scratch, neighbours, allowed):
        return False
    for number in scratch.touched[: control.touched_count]:
        finish(a, trial, control, trial.routes[number])
    if control.move_cost:
        count_stayers(trial, scratch)
    if len(a.kinds) > 1:
        refit(a, trial, scratch)
        if control.move_cost:
            count_stayers(trial, scratch)
    return True


def _anneal(
    a: Arrays,
    neighbours: np.ndarray,
    trial: Solution,
    kept: Solution,
    best: Solution,
    scratch: Scratch,
    rounds: int,
    cooling: float,
) -> None:
    """Run `rounds` rounds. `best` gets each valid plan that costs under `control.best_cost`."""
    control = scratch.control
    factor = 1 + PENALTY_STEP / len(scratch.removed)
    now = tally(kept, control)
    for _ in range(rounds):
        allowed = -control.temperature * math.log(1 - uniform(control))
        allowed = math.inf if control.fresh else allowed
        # A round may yet save the whole charge, by taking every store home.
        accepted = propose(a, trial, kept, scratch, neighbours, allowed + now.charge)
        if accepted:
            allowed += elbow_room(a, trial, control) - elbow_room(a, kept, control)
            accepted = rise(trial, kept, scratch) < allowed
        source, target = (trial, kept) if accepted else (kept, trial)
        align_skipped(a, source, target, scratch)
        align(a, source, target, scratch)
        if accepted:
            count_skipped(a, kept, control)
            now = tally(kept, control)
            if now.cost < control.best_cost and not (now.overloaded or now.warped):
                control.best_cost = now.cost
                save(kept, best, scratch)
        if not control.fresh:
            adapt_penalties(control, now, factor)
        control.temperature *= cooling
        control.fresh = False


def _kernel(name: str) -> Callable[..., None]:
    """Each variant has a name of its own, so that the cache tells which of them it has."""
    twin = FunctionType(_anneal.__code__, globals(), name)
    twin.__qualname__ = name
    return kernel(twin)


anneal, anneal_by_rules = _kernel("anneal"), _kernel("anneal_by_rules")
