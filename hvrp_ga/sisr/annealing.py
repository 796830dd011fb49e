"""SISR's main loop: ruin, recreate, and accept or undo by the rule of simulated annealing.

`kept` is the current plan, `trial` its neighbour, and `best` the incumbent.
"""

import math
from collections.abc import Callable
from types import FunctionType
from typing import NamedTuple

import numpy as np

from hvrp_ga.sisr import perturbations
from hvrp_ga.sisr.buffers import LinkedPlan, Scratch
from hvrp_ga.sisr.dispatch import either, is_rich
from hvrp_ga.sisr.linked_routes import copy_route, penalized
from hvrp_ga.sisr.move_costs import count_stayers
from hvrp_ga.sisr.recreate import recreate
from hvrp_ga.sisr.rich import load_segments, optional_stores, trip_perturbations
from hvrp_ga.sisr.rng import below, uniform
from hvrp_ga.sisr.ruin import remove_strings
from hvrp_ga.sisr.term_ledger import Ledger, affords, regroup, shake
from hvrp_ga.sisr.vehicle_assignment import finish, reassign_vehicles, retime
from instances.compiled.arrays import Arrays
from instances.compiled.jit import Record, as_int, kernel, step

AMPLE_ROOM = 10  # mean orders
PENALTY_STEP = 0.05  # relative change in as many rounds as there are stores

perturb = either(perturbations.perturb, trip_perturbations.perturb)
align_skipped = either(None, optional_stores.align_skipped)
copy_loads = either(None, load_segments.copy_loads)
count_skipped = either(None, optional_stores.count_skipped)


class PlanTotals(NamedTuple):
    """A plan's cost, and whether any of its routes is overloaded or late."""

    cost: float
    overloaded: bool
    warped: bool
    charge: float  # for the stores that have moved, which is part of the cost


@step
def totals_of(plan: LinkedPlan, control: Record) -> PlanTotals:
    cost = overload = warp = 0.0
    moved = control.homed
    for number in range(control.slots):
        route = plan.routes[number]
        cost += route.cost
        overload += route.overload
        warp += route.warp
        moved -= route.stayers
    charge, is_overloaded = control.move_cost * moved, overload > 0 or control.misses
    return PlanTotals(cost + control.skipped_cost + charge, is_overloaded, warp > 0, charge)


@step
def cost_delta(trial: LinkedPlan, kept: LinkedPlan, scratch: Scratch) -> float:
    """How much more the trial plan costs than the kept one, penalties included."""
    control = scratch.control
    total: float = control.skip_penalties
    moved = 0
    for number in scratch.touched[: control.touched_count]:
        total += penalized(control, trial.routes[number]) - penalized(control, kept.routes[number])
        moved += kept.routes[number].stayers - trial.routes[number].stayers
    return float(total + control.move_cost * moved)


@step
def spare_capacity_bonus(a: Arrays, plan: LinkedPlan, control: Record) -> float:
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
def align(a: Arrays, source: LinkedPlan, target: LinkedPlan, scratch: Scratch) -> None:
    """Make two plans equal again, which differ only in the touched routes."""
    for number in scratch.touched[: scratch.control.touched_count]:
        copy_route(source, target, number)
        copy_loads(a, source, target, number)
        scratch.marks[number].touched, scratch.marks[number].unsaved = False, True
    scratch.control.touched_count = 0
    for kind in range(len(source.used)):
        target.used[kind] = source.used[kind]


@step
def save(kept: LinkedPlan, best: LinkedPlan, scratch: Scratch) -> None:
    for number in range(scratch.control.slots):
        if scratch.marks[number].unsaved:
            copy_route(kept, best, number)
            scratch.marks[number].unsaved = False


@step
def adapted(control: Record, penalty: float, usual: float, lowest: float) -> float:
    """Keep a penalty within its range. One that passes the top is reset, to free a stuck search."""
    return usual if penalty > control.penalty_range * usual else max(penalty, lowest * usual)


@step
def adapt_penalties(control: Record, now: PlanTotals, factor: float) -> None:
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
    trial: LinkedPlan,
    kept: LinkedPlan,
    scratch: Scratch,
    neighbours: np.ndarray,
    ledger: Ledger,
    allowed: float,
) -> bool:
    """Ruin the trial plan around a random store, unless it was just loaded, and recreate it.

    Return False if it was given up, because its cost rose by more than is `allowed`.
    """
    control, terms = scratch.control, ledger.state
    if not control.fresh:
        near = neighbours[scratch.seeds[below(control, len(scratch.seeds))]]
        is_shaken = terms.callback != 0 and shake(a, trial, scratch, ledger, as_int(near[0]))
        if not is_shaken and not perturb(a, trial, scratch, near):
            remove_strings(a, trial, scratch, near)
        regroup(a, trial, kept, scratch, near, terms)
        allowed += terms.fines + terms.saving_share * terms.charges
    if control.timed or is_rich(a):
        for number in scratch.touched[: control.touched_count]:
            retime(a, trial, control, trial.routes[number])
    if not recreate(a, trial, kept, scratch, neighbours, allowed):
        return False
    for number in scratch.touched[: control.touched_count]:
        finish(a, trial, control, trial.routes[number])
    if control.move_cost:
        count_stayers(trial, scratch)
    if len(a.kinds) > 1 and terms.is_ordinary_round:
        reassign_vehicles(a, trial, scratch)
        if control.move_cost:
            count_stayers(trial, scratch)
    return True


def _anneal(
    a: Arrays,
    neighbours: np.ndarray,
    trial: LinkedPlan,
    kept: LinkedPlan,
    best: LinkedPlan,
    scratch: Scratch,
    ledger: Ledger,
    rounds: int,
    cooling: float,
) -> None:
    """Run `rounds` rounds. `best` gets each valid plan that costs under `control.best_cost`."""
    control, terms = scratch.control, ledger.state
    factor = 1 + PENALTY_STEP / len(scratch.removed)
    now = totals_of(kept, control)
    for _ in range(rounds):
        allowed = -control.temperature * math.log(1 - uniform(control))
        allowed = math.inf if control.fresh else allowed
        # A round may yet save the whole charge, by taking every store home.
        accepted = propose(a, trial, kept, scratch, neighbours, ledger, allowed + now.charge)
        if accepted:
            bonus = spare_capacity_bonus(a, trial, control)
            allowed += bonus - spare_capacity_bonus(a, kept, control)
            delta = cost_delta(trial, kept, scratch)
            accepted = delta < allowed
            if terms.callback:
                accepted = affords(a, trial, kept, scratch, ledger, allowed - delta)
        source, target = (trial, kept) if accepted else (kept, trial)
        align_skipped(a, source, target, scratch)
        align(a, source, target, scratch)
        if accepted:
            count_skipped(a, kept, control)
            now = totals_of(kept, control)
            if now.cost + terms.total < control.best_cost and not (now.overloaded or now.warped):
                control.best_cost = now.cost + terms.total
                save(kept, best, scratch)
        if not control.fresh:
            adapt_penalties(control, now, factor)
        control.temperature *= cooling
        control.fresh = False


def _kernel(name: str) -> Callable[..., None]:
    """Compile the loop under its own name, so that the cache keeps the two variants apart."""
    twin = FunctionType(_anneal.__code__, globals(), name)
    twin.__qualname__ = name
    return kernel(twin)


anneal, anneal_rich = _kernel("anneal"), _kernel("anneal_rich")
