"""The data and the buffers of the kernels for days."""

from typing import Any, NamedTuple

import numpy as np

from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records

SERVED, LEAVING, PARKED = range(3)  # where a path is: at its last store, or at the depot
NO_REST, AFTER_STORE, AFTER_RELOAD = range(3)

SPECS = record_type(  # one vehicle type's rates and limits
    fixed=np.float64,
    duty_cost=np.float64,
    overtime_after=np.float64,
    overtime_cost=np.float64,
    overtime_from=np.float64,  # on the clock: whenever the day began, later hours are overtime
    per_load_km=np.float64,
    door=np.float64,  # for each unit that stays aboard, and each hour of service
    capacity=np.float64,
    most_load=np.float64,  # that a trip can deliver
    max_driving=np.float64,
    max_km=np.float64,
    max_hours=np.float64,
    max_counted=np.int64,  # the most that `STOP.counts` may add up to
    max_trips=np.int64,
    reload_time=np.float64,
    break_hours=np.float64,
    break_from=np.float64,
    break_by=np.float64,
    begins=np.float64,
    reloads_by=np.float64,
    ends_by=np.float64,
    span=np.float64,  # hours from `begins` to the last start of a service, and a little more
    step=np.float64,  # of departures, if above 0
    last_end=np.float64,  # no trip worth making ends later
    decay_factor=np.float64,
    home=np.int64,  # the row of its depot in the instance's matrices
    end=np.int64,  # the row of the depot where its day ends, or NOWHERE
    per_hour=np.float64,  # of driving
    top_factor=np.float64,  # a leg's `money` is for driving at this rate
    safety_factor=np.float64,
    room_per_variance=np.float64,  # the least that the service level takes of the capacity
    shortage_cost=np.float64,
    ages_aboard=np.bool_,  # whether any age counts from the departure, and matters
    ages_released=np.bool_,  # whether any counts from the release, and matters
    ages_pickups=np.bool_,
    has_transfers=np.bool_,
    prices_load=np.bool_,  # whether any cost grows with the load aboard
    peak_binds=np.bool_,  # whether the capacity is the last of `VehicleNetwork.limits`
    has_duty=np.bool_,  # whether anything depends on the hours since the first departure
    limits_duty=np.bool_,  # whether a rule, the break or overtime does
    timed=np.bool_,  # whether anything depends on the clock
    counts_trips=np.bool_,  # whether their limit can bind, or is needed to end cycles
)
STOP = record_type(
    demand=np.float64,
    load=np.float64,  # the demand, or 0 throughout if the capacity is of no account
    variance=np.float64,
    pickup=np.float64,
    counts=np.int64,  # 1 if `max_stops` can bind, or if nothing else would end a cycle through it
    ready=np.float64,
    due=np.float64,
    late_rate=np.float64,
    earliest=np.float64,  # this and the next: its window, tightened by the legs
    latest=np.float64,
    service=np.float64,
    released=np.float64,
    born=np.float64,
    pickup_born=np.float64,
    least_ride=np.float64,  # hours from the depot, by the quickest path
    least_back=np.float64,  # likewise from its start of service to the end of a trip
    least_haul=np.float64,  # the least cost of carrying a unit from the depot to it
    least_haul_back=np.float64,  # and from it to the end of a trip
    ageing=np.float64,  # what an hour aboard costs at least, for goods that age from the departure
    transfer=np.int64,  # the number, from 1, of the one that it sends or gets
    first_period=np.int64,  # these eight are as in `Rules.orders`
    end_period=np.int64,
    first_delivery=np.int64,
    first_pickup=np.int64,
    end_pickup=np.int64,
    pickup_to=np.int64,
    pickup_from=np.int64,
    sends_back=np.bool_,
    reload_hours=np.float64,  # this and the next two: the leg to the type's own depot
    reload_km=np.float64,
    reload_cost=np.float64,
)
CARGO = record_type(
    product=np.int64,  # this and the next are as in `Rules.goods`
    value=np.float64,
    is_convex=np.bool_,  # its loss, in the age
    least_growth=np.float64,  # of its loss per hour, at any age that it can be handed over at
)
WINDOW = record_type(
    early=np.float64,
    late=np.float64,
    covers=np.float64,  # the last release that a trip in it may carry
    owes=np.float64,  # the trip must carry an order released no sooner, or it would have left
)
LABEL = record_type(
    rank=np.float64,  # no label of a higher rank dominates it
    dearer=np.int32,  # the next label of its cell
    memory=np.uint32,
    load=np.float64,  # this and the next: of what this trip has delivered
    variance=np.float64,
    clock=np.float64,  # the vehicle is free no sooner
    clock_by=np.float64,  # and no later; infinite if that is not followed
    delay=np.float64,  # what the later of those drove longer, since any could have had to wait
    cost=np.float64,  # reduced, and like `money` without the hours of duty
    duty=np.float64,  # no fewer hours have passed since the first departure
    began_by=np.float64,  # which was no later
    rest_from=np.float64,  # the break begins no sooner
    aboard=np.float64,  # no fewer hours have passed since this trip's departure
    left_from=np.float64,  # which was between these two
    left_by=np.float64,
    covers=np.float64,
    owes=np.float64,
    returns_rate=np.float64,  # its returns will lose returns_rate x the trip's end - returns_paid
    returns_paid=np.float64,
    haul=np.float64,  # what it has cost to carry a unit from the depot to its last store
    picked_up=np.float64,  # the load aboard that did not come from the depot
    driven=np.float64,  # no fewer hours, since the first departure or the break
    km=np.float64,
    money=np.float64,
    lower_bound=np.float64,  # no day that goes on from it has a lower reduced cost
    total=np.float64,  # this and the next: the reduced and the real cost if the day ends here
    price=np.float64,
    excess=np.float64,  # every completion costs it at least so much more than its `stand_in`
    key=np.uint64,  # a hash of its stores
    node=np.int32,  # the last store, also at the depot
    parent=np.int32,
    stand_in=np.int32,  # the label that dominates it, or 0
    queued=np.int32,  # the next label of its stage
    counted=np.int32,
    trips=np.int32,
    phase=np.int8,
    rested=np.bool_,
    has_returns=np.bool_,
)
CELL = record_type(first=np.int64, floor=np.float64)
RUN = record_type(
    threshold=np.float64,  # only days with a lower reduced cost are wanted
    greed=np.float64,  # if above 0, the threshold falls to this share of the best one found
    slots=np.int64,  # this and the next: the cells of a node, by time and by load
    bands=np.int64,
    rivals=np.int64,  # only so many of a cell's labels are tested for dominating another
    beam=np.bool_,  # heuristic: each cell keeps only the label with the lowest `lower_bound`
    enumerating=np.bool_,  # paths repeat no store, and rivals have the same stores
    compares=np.bool_,  # whether any label may dominate another
    strictly=np.bool_,  # in enumeration: only if it is cheaper
    keeps_dominated=np.bool_,  # such labels are stored, though never extended
    one_trip=np.bool_,  # the table stands in for all further trips
    count=np.int64,
    stage=np.int64,
    work=np.float64,
)
VISIT = record_type(departs=np.float64, starts_trip=np.bool_, rest=np.int8)
"""What a day does at a store: whether and when a trip leaves for it, and a break next to it."""


class TrafficArrays(NamedTuple):
    """The fields of the `Rules` that `compiled.traffic` reads."""

    speeds: Records
    zones: np.ndarray
    has_traffic: bool


class VehicleNetwork(NamedTuple):
    """One vehicle type's legs, stops and limits. Row 0 leaves its depot; column 0 ends its day."""

    specs: Record  # one SPECS
    stops: Records  # [node] of STOP
    hours: np.ndarray  # [from, to] in free flow
    km: np.ndarray  # [from, to], or zeros if neither a limit nor the load's cost needs them
    money: np.ndarray  # [from, to], infinite if no day can use the leg
    sizes: np.ndarray  # [node, limit] for the limits that can bind; with pickups, the capacity too
    gains: np.ndarray  # [node, limit] its pickup less the transfer that it gets; or no columns
    limits: np.ndarray  # [limit]
    periods: Records
    goods: Records  # of CARGO
    products: Records
    curves: Records
    traffic: Any  # a `TrafficArrays`


class DepartureWindows(NamedTuple):
    """When trips leave. A window stands for every departure in it at once."""

    firsts: Records  # of WINDOW, in order
    laters: Records
    releases: np.ndarray  # in order, from minus infinity
    at_once_from: float  # a vehicle that is free after this may also leave without a window
    is_forced: bool  # whether an early return can do harm, by forcing an early departure
    pays_delays: bool  # whether paths pay for all the hours that traffic adds to their driving
    is_exact: bool  # whether each path is a valid day, at its true cost


class DayLabels(NamedTuple):
    """Paths from the depot."""

    run: Record  # one RUN
    items: Records  # [label] of LABEL
    sizes: np.ndarray  # [label, limit] the trip's peak; then its pickups aboard, as in `gains`
    awaited: np.ndarray  # [label, word] a bit for each store whose transfer is aboard
    odd: np.ndarray  # [label, word] cuts with a visit that waits for its second
    stores: np.ndarray  # [label, word] in enumeration, one bit for each node
    keys: np.ndarray  # [node] random bits
    cells: Records  # of CELL
    stages: Records  # of STAGE: labels waiting to be extended
    firsts: np.ndarray  # [node] the least bound on a day that serves it first
