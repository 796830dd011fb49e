"""The compiled side of users' terms: the search calls back into Python, and only where it must.

A term is Python code, and a call takes as long as dozens of rounds. So the search asks only about
a change that it would accept if the routes which it replaces lost some of their charges.
"""

import ctypes
import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from hvrp_ga.sisr.buffers import LinkedPlan, Scratch
from hvrp_ga.sisr.dispatch import either
from hvrp_ga.sisr.linked_routes import touch
from hvrp_ga.sisr.perturbations import move
from hvrp_ga.sisr.rich import trip_perturbations
from hvrp_ga.sisr.rng import uniform
from hvrp_ga.sisr.ruin import hand_over, remove
from instances.compiled.arrays import Arrays, record_type
from instances.compiled.jit import Record, as_index, as_int, routine, step

CALLBACK = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int64, ctypes.c_double)
AFFORDS, SHAKE = range(2)  # the questions: see `TermAccounts`
MOVED, AFTER = range(2)  # the columns of `Ledger.moves`
TAKE_OUT = 0  # in place of the visit that a moved store is to follow
SHAKE_CHANCE, IDLE_SHAKE_CHANCE = 0.2, 0.01  # around a store on a charged route, and on any other
ORDINARY_CHANCE = 0.5  # of a round that may also change types and serve skipped stores
SAVING_SKEW = 6  # the power of a uniform number that gives `saving_share`, which is mostly small
LEAVE_OUT = -1e30  # a bonus on the skip cost that no insertion can beat

LEDGER = record_type(
    callback=np.int64,  # the address of a CALLBACK; 0 without terms
    total=np.float64,  # what the terms add to the kept plan; infinite if they forbid a route
    fines=np.float64,  # the penalties of its forbidden routes
    charges=np.float64,  # the charges of its other routes
    saving_share=np.float64,  # the share of those charges that this round may expect to save
    is_ordinary_round=np.bool_,  # if not, no route is retyped and no skipped store is tried again
    leaves_out=np.bool_,  # whether the optional stores that this round removes stay out
)
ACCOUNT = record_type(fine=np.float64, charge=np.float64)  # of one route; one of them is 0


class Ledger(NamedTuple):
    """What the terms add to the kept plan. Python writes it, and the search reads it."""

    state: Record  # one LEDGER
    accounts: Any  # [route] of ACCOUNT
    moves: np.ndarray  # [move] a store and the visit that it is to follow


def empty_ledger(stores: int) -> Ledger:
    state = np.zeros(1, LEDGER)[0]
    state["is_ordinary_round"] = True
    return Ledger(state, np.zeros(stores + 1, ACCOUNT), np.zeros((stores, 2), np.int64))


def ask(callback: int, question: int, value: float) -> float:
    """Call the CALLBACK at this address. It takes the GIL for as long as it runs."""
    return float(CALLBACK(int(callback))(question, value))


@type_callable(ask)
def _type_ask(_: Any) -> Any:
    return lambda callback, question, value: types.float64


@lower_builtin(ask, types.Integer, types.Integer, types.float64)
def _lower_ask(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    double = ir.DoubleType()
    pointer = ir.FunctionType(double, [ir.IntType(64), double]).as_pointer()
    return builder.call(builder.inttoptr(arguments[0], pointer), arguments[1:])


@step
def is_timed_alike(a: Arrays, one: Record, other: Record) -> bool:
    return (one.loads == other.loads) & (one.rests == other.rests) & (one.departs == other.departs)


@step
def regroup_under_terms(
    a: Arrays, trial: LinkedPlan, kept: LinkedPlan, scratch: Scratch, near: Any, state: Record
) -> None:
    """As `regroup`, but some rounds leave optional stores out, as insertion ignores charges."""
    control = scratch.control
    skipped = control.skipped_count
    control.skipped_count *= state.is_ordinary_round
    trip_perturbations.regroup(a, trial, kept, scratch, near)
    control.skipped_count = skipped
    if state.leaves_out:
        control.favoured, control.bonus = control.removed_count, LEAVE_OUT


evict = either(None, trip_perturbations.evict)
regroup = either(None, regroup_under_terms)
has_same_timing = either(True, is_timed_alike)


@routine
def shake(a: Arrays, trial: LinkedPlan, scratch: Scratch, ledger: Ledger, store: int) -> bool:
    """Draw this round's settings, and at times let Python move stores. Return whether it did."""
    control, state = scratch.control, ledger.state
    state.saving_share = uniform(control) ** SAVING_SKEW
    state.is_ordinary_round = uniform(control) < ORDINARY_CHANCE
    state.leaves_out, account = False, ledger.accounts[trial.visits[store].route]
    if uniform(control) >= (SHAKE_CHANCE if account.fine + account.charge else IDLE_SHAKE_CHANCE):
        return False
    count = int(ask(state.callback, SHAKE, float(store)))
    for place in range(count):
        moved, after = ledger.moves[place, MOVED], ledger.moves[place, AFTER]
        if after == TAKE_OUT:
            remove(a, trial, scratch, moved)
        else:
            touch(scratch, trial.visits[moved].route)
            touch(scratch, trial.visits[after].route)
            hand_over(a, trial, moved)
            move(a, trial, as_index(moved), as_index(after))
    for number in scratch.touched[: control.touched_count]:
        evict(a, trial, scratch, trial.routes[number])
    return count > 0


@routine
def affords(
    a: Arrays, trial: LinkedPlan, kept: LinkedPlan, scratch: Scratch, ledger: Ledger, room: float
) -> bool:
    """Whether the terms add less than `room` more to the trial plan than to the kept one."""
    state, saving, is_same = ledger.state, 0.0, room < math.inf
    for number in scratch.touched[: scratch.control.touched_count]:
        saving += ledger.accounts[number].fine + state.saving_share * ledger.accounts[number].charge
        route = trial.routes[number]
        is_same &= route.kind == kept.routes[number].kind
        index = as_int(route.depot)
        for _ in range(route.size + 1):
            visit, before = trial.visits[index], kept.visits[index]
            is_same &= (visit.next == before.next) & has_same_timing(a, visit, before)
            index = as_int(visit.next)
    if is_same:
        return room > 0
    return room + saving > 0 and ask(state.callback, AFFORDS, room) > 0
