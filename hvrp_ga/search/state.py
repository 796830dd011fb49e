"""The buffers that the compiled search works in.

A route is a ring of visits linked by `prev` and `next`. Visit `k` is store `k`; each route also has
a visit of its own that stands for the depot at both ends.

Routes may be overloaded, and may miss deadlines: a late vehicle is put back to the deadline and the
hours count as *warp* (Nagata, Braysy and Dullaert, 2010). Both are paid for with penalties.
"""

from typing import NamedTuple

import numpy as np

from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records

UNPLANNED = NO_TYPE = -1

VISIT = record_type(
    node=np.uint32,
    route=np.int32,
    prev=np.uint32,
    next=np.uint32,
    km=np.float64,  # of the leg to the next visit
    span=np.float64,
    start=np.float64,
    latest=np.float64,  # the last start that adds no warp further on
    warp_before=np.float64,  # up to and including this visit
    warp_after=np.float64,  # what the rest of the route has even after the earliest start
    spoilage=np.float64,
    spoilage_rate=np.float64,
    delay_rate=np.float64,  # cost per hour of a later start, here and at all the visits it delays
)
ROUTE = record_type(
    depot=np.uint32,
    kind=np.uint32,
    size=np.int64,
    load=np.float64,
    km=np.float64,
    span=np.float64,
    stop_costs=np.float64,
    warp=np.float64,
    overload=np.float64,  # weighted by `overload_weight`
    cost=np.float64,
)
CONTROL = record_type(
    random=np.uint64,
    timed=np.bool_,  # whether any deadline or cost depends on the clock
    symmetric=np.bool_,
    fresh=np.bool_,  # the trial plan was just loaded and is not priced yet
    temperature=np.float64,
    load_penalty=np.float64,
    warp_penalty=np.float64,
    usual_load_penalty=np.float64,
    usual_warp_penalty=np.float64,
    lowest_load_penalty=np.float64,  # relative to the usual one
    penalty_range=np.float64,  # the highest penalties, relative to the usual ones
    load_per_cost=np.float64,  # what the usual vehicle carries, over what it costs to run
    room_weight=np.float64,  # of the bonus for spare capacity, in temperatures
    total_demand=np.float64,
    favourite=np.int64,  # the type of any route opened in this round, or `NO_TYPE`
    slots=np.int64,  # no route has a higher number
    removed_count=np.int64,
    touched_count=np.int64,
    stamp=np.int64,
    best_cost=np.float64,
)
MARK = record_type(
    touched=np.bool_,
    unsaved=np.bool_,  # the route may differ from the best plan's
    stamp=np.int64,
)


class Solution(NamedTuple):
    """A plan in the making."""

    visits: Records  # [store, then one per route] of VISIT
    routes: Records  # [route] of ROUTE
    used: np.ndarray  # [vehicle type] number of routes that are not empty


class Scratch(NamedTuple):
    """What one round of ruin and recreate notes down."""

    control: Record  # one CONTROL
    removed: np.ndarray  # stores waiting to be put back
    order: np.ndarray  # sort keys of `removed`
    touched: np.ndarray  # routes that differ from the kept plan
    marks: Records  # [route] of MARK


def empty_solution(stores: int, kinds: int, opens: float, closes: float) -> Solution:
    """No store planned, and as many empty routes as there are stores, plus one to spare."""
    routes = np.zeros(stores + 1, ROUTE)
    visits = np.zeros(stores + 1 + len(routes), VISIT)
    own, depots = visits[: stores + 1], visits[stores + 1 :]
    own["node"], own["route"] = np.arange(stores + 1), UNPLANNED
    routes["depot"] = depots["prev"] = depots["next"] = np.arange(stores + 1, len(visits))
    depots["route"], depots["start"], depots["latest"] = np.arange(len(routes)), opens, closes
    return Solution(visits, routes, np.zeros(kinds, np.int64))


def empty_scratch(stores: int) -> Scratch:
    return Scratch(
        control=np.zeros(1, CONTROL)[0],
        removed=np.zeros(stores, np.uint32),
        order=np.zeros(stores),
        touched=np.zeros(stores + 1, np.uint32),
        marks=np.zeros(stores + 1, MARK),
    )
