"""The buffers that the compiled search works in.

A route is a ring of visits linked by `prev` and `next`. Visit `k` is store `k`; each route also has
a visit of its own that stands for the depot at both ends.

Routes may be overloaded, and may miss deadlines: a late vehicle is put back to the deadline and the
hours count as *time warp* (Nagata, Braysy and Dullaert, 2010). Both are paid for with penalties.
"""

from typing import NamedTuple

import numpy as np

from instances.compiled.arrays import Arrays, record_type
from instances.compiled.homes import NO_HOME
from instances.compiled.jit import Record, Records

UNPLANNED = NO_TYPE = -1
NO_REST, AFTER_SERVICE, AFTER_RELOAD = range(3)
LOADS_BEFORE, LOADS_AFTER, LOADS_BOTH = 1, 2, 3  # where trips begin: the bits of `Choice.loads`


def _fields(**fields: type) -> dict[str, type]:
    return fields


_VISIT = _fields(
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
)
VISIT = record_type(
    **_VISIT,
    spoilage=np.float64,
    spoilage_rate=np.float64,
    delay_rate=np.float64,  # cost per hour of a later start, here and at all the visits it delays
    km_before=np.float64,  # from the depot; these three are kept only if `control.hauls`
    service_before=np.float64,  # including its own
    load_onward=np.float64,  # as it leaves
)
RICH_VISIT = record_type(  # its leg leads through the depot, if it `loads`
    loads=np.bool_,  # a trip begins after it, as always after the depot
    rests=np.int8,  # whether the break follows it
    may_split=np.bool_,  # no transfer is aboard as it leaves
    departs=np.float64,  # the trip that begins after it
    hours=np.float64,  # of the leg, with any reload
    onward=np.float64,  # of the leg from the depot on; minus infinity if no trip begins
    service=np.float64,
    busy=np.float64,  # hours from the first departure until it is served, waits aside
    ride=np.float64,  # likewise from its trip's departure
    aim=np.float64,  # the last start that makes no store late, from here on
    late_rate=np.float64,  # of the store that sets the aim
    leaves_from=np.float64,  # its trip's earliest departure, by the time slack
    leaves_by=np.float64,  # and the last one that makes no store late
    released=np.float64,  # when all the goods of its trip are released
    load_before=np.float64,  # from here on, they are of its trip and include the visit itself
    load_after=np.float64,
    ageing_after=np.float64,  # the value that deliveries lose in an hour
    released_after=np.float64,
    ageing_before=np.float64,  # and the pickups that are aboard as it leaves
    variance_before=np.float64,
    variance_after=np.float64,
    ride_after=np.float64,  # hours until the trip is over
    picked=np.float64,  # the pickups aboard as it leaves; these three only if `control.hauls`
    price_before=np.float64,  # of a unit that stays aboard from the depot until then
    price_after=np.float64,  # and of one that stays from its arrival to the trip's end
    **_VISIT,
)
ABOARD = record_type(  # of one limit, if the trip ended with the visit, or began with it
    peak_before=np.float64,
    last=np.float64,
    first=np.float64,
    peak_after=np.float64,
)
NOTE = record_type(  # of a store, while its route is being walked
    start=np.float64,
    trip=np.int64,
    place=np.int64,
)
_ROUTE = _fields(
    depot=np.uint32,
    kind=np.uint32,
    size=np.int64,
    load=np.float64,  # of its heaviest trip
    km=np.float64,
    span=np.float64,
    stop_costs=np.float64,  # and the duty's
    warp=np.float64,
    overload=np.float64,  # weighted by `overload_weight`
    cost=np.float64,
    stayers=np.int64,  # stores at home, when it was last priced; see `move_costs`
    load_km=np.float64,  # the sum of km x aboard; these three are kept only if `control.hauls`
    load_hours=np.float64,  # the sum of service x what stays aboard
    service=np.float64,
)
ROUTE = record_type(**_ROUTE)
RICH_ROUTE = record_type(
    trips=np.int64,
    leaves=np.float64,  # its first departure; this and `duty` are by its timetable
    duty=np.float64,
    busy=np.float64,
    leaves_by=np.float64,  # the last departure that adds no warp; these three are by the slack
    ends=np.float64,  # at the earliest
    least_warp=np.float64,
    **_ROUTE,  # last, or numba would take it for a subtype of ROUTE, and warn
)
TRIP = record_type(  # of the route whose timetable is sought
    head=np.int64,  # the visit that it follows
    tail=np.int64,  # its last store
    place=np.int64,  # of its depot, among the route's stores and reloads
    size=np.int64,
    signature=np.uint64,  # a hash of its type, its stores and its target
    target=np.int64,  # the depot that it leads to
    back_by=np.float64,
    reload=np.float64,  # hours at its target
    may_wait=np.bool_,  # whether it can gain by leaving later than it could
    waits=np.bool_,  # for a store, as it was driven last
    leeway=np.float64,  # this and `overdue` are of that drive too; see `Timing`
    overdue=np.float64,
    released=np.float64,
    hold=np.float64,  # it leaves no earlier
    tried=np.float64,
    departs=np.float64,
)
DRIVEN = record_type(  # a trip that left at a given time
    key=np.uint64,
    free=np.float64,  # when the vehicle could leave again
    cost=np.float64,
    warp=np.float64,
    waited=np.float64,
    slack=np.float64,  # by so much it could leave later, and be no later for any limit
    overdue=np.float64,  # and by so much it had better leave earlier
    driving=np.float64,  # hours, since the break if it took that
    pause=np.int32,  # the stop that the break followed, if any
    is_late=np.bool_,
)
CANDIDATE = record_type(  # a place whose price is only estimated; see `Choice`
    estimate=np.float64,
    untimed=np.float64,  # the part of it that is exact
    after=np.int64,
    kind=np.int64,
    surcharge=np.float64,
    loads=np.int64,
    then=np.int64,
)
LONGEST_SHORTLIST = 32
MEMO_SIZE = 1 << 13  # a power of two
CONTROL = record_type(
    random=np.uint64,
    timed=np.bool_,  # whether any deadline or cost depends on the clock
    symmetric=np.bool_,
    hauls=np.bool_,  # whether any type pays for its load, or for hours of service
    fresh=np.bool_,  # the trial plan was just loaded and is not priced yet
    temperature=np.float64,
    concavity=np.float64,  # the decay rate if spoilage is concave in time, and else 0
    load_penalty=np.float64,
    warp_penalty=np.float64,
    usual_load_penalty=np.float64,
    usual_warp_penalty=np.float64,
    lowest_load_penalty=np.float64,  # relative to the usual one
    lowest_warp_penalty=np.float64,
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
    move_cost=np.float64,
    homed=np.int64,  # the stores that have a home
    # The rest is used only by the rich variant.
    intricate=np.bool_,  # whether time has rules or costs that a route's slack does not know
    step=np.float64,
    stride=np.float64,  # the first shift that is tried on a departure
    horizon=np.float64,  # nothing is worth waiting for beyond this time
    lingers=np.bool_,  # whether a later trip can gain by waiting at the depot
    prices_cargo=np.bool_,  # whether a trip's pickups or shortage bear on its timetable's price
    has_short_trips=np.bool_,
    upgrades=np.bool_,  # whether capacities differ
    mean_order=np.float64,  # the overload that a stop too many counts as
    load_per_km=np.float64,  # and a km too many
    estimates_wages=np.bool_,  # whether duty is paid and estimated well; see `least_costs`
    short_leg=np.float64,  # its cost
    dearest=np.float64,
    candidates=np.int64,  # on the shortlist
    ageing_weight=np.float64,  # in this round's estimates
    reassigns=np.bool_,  # whether this round's routes get their best types
    listed=np.int64,  # the stores that waited in this round
    favoured=np.int64,  # so many of them are yet to get the bonus
    bonus=np.float64,  # on top of the skip cost
    skip_surcharge=np.float64,  # likewise for every store, while the heat lasts
    skip_penalties=np.float64,  # what the trial plan pays more for the stores left out
    recount=np.bool_,  # whether it leaves out others than the kept plan
    skipped_cost=np.float64,  # these three are of the kept plan
    skipped_count=np.int64,
    misses=np.bool_,  # whether it leaves out a store that must be served
)
MARK = record_type(
    touched=np.bool_,
    unsaved=np.bool_,  # the route may differ from the best plan's
    stamp=np.int64,
)


class LinkedPlan(NamedTuple):
    """A plan as doubly linked lists of visits, with what is cached about its routes."""

    visits: Records  # [store, then one per route] of VISIT
    routes: Records  # [route] of ROUTE
    used: np.ndarray  # [vehicle type] number of routes that are not empty
    aboard: Records  # [node, limit] of ABOARD; from here on, None unless rich
    notes: Records  # [node] of NOTE
    trips: Records  # of TRIP
    memo: Records  # of DRIVEN, by hash
    shortlist: Records  # of CANDIDATE, the cheapest first


class Scratch(NamedTuple):
    """The search's parameters, and the working memory of one round of ruin and recreate."""

    control: Record  # one CONTROL
    removed: np.ndarray  # stores waiting to be put back
    order: np.ndarray  # sort keys of `removed`
    touched: np.ndarray  # routes that differ from the kept plan
    marks: Records  # [route] of MARK
    seeds: np.ndarray  # the stores around which to ruin, all equally likely
    homes: np.ndarray  # [node] the route on which it costs no move, or NO_HOME
    home_kinds: np.ndarray  # [route] the type that it needs for that


def empty_solution(a: Arrays) -> LinkedPlan:
    """No store planned, and as many empty routes as there are stores, plus one to spare."""
    stores, opens, closes = len(a.nodes) - 1, a.opens, a.nodes[0]["deadline"]
    routes = np.zeros(stores + 1, ROUTE if a.rules is None else RICH_ROUTE)
    visits = np.zeros(stores + 1 + len(routes), VISIT if a.rules is None else RICH_VISIT)
    own, depots = visits[: stores + 1], visits[stores + 1 :]
    own["node"], own["route"] = np.arange(stores + 1), UNPLANNED
    routes["depot"] = depots["prev"] = depots["next"] = np.arange(stores + 1, len(visits))
    depots["route"], depots["start"], depots["latest"] = np.arange(len(routes)), opens, closes
    used = np.zeros(len(a.kinds), np.int64)
    if a.rules is None:
        return LinkedPlan(visits, routes, used, None, None, None, None, None)
    depots["loads"], visits["may_split"], visits["departs"] = True, True, -np.inf
    depots["released"] = depots["released_after"] = -np.inf
    return LinkedPlan(
        visits,
        routes,
        used,
        aboard=np.zeros(a.rules.sizes.shape, ABOARD),
        notes=np.zeros(stores + 1, NOTE),
        trips=np.zeros(stores + 1, TRIP),
        memo=np.zeros(MEMO_SIZE, DRIVEN),
        shortlist=np.zeros(LONGEST_SHORTLIST, CANDIDATE),
    )


def empty_scratch(stores: int) -> Scratch:
    return Scratch(
        control=np.zeros(1, CONTROL)[0],
        removed=np.zeros(stores, np.uint32),
        order=np.zeros(stores),
        touched=np.zeros(stores + 1, np.uint32),
        marks=np.zeros(stores + 1, MARK),
        seeds=np.arange(1, stores + 1, dtype=np.uint32),
        homes=np.full(stores + 1, NO_HOME, np.int32),
        home_kinds=np.full(stores + 1, NO_TYPE, np.int32),
    )
