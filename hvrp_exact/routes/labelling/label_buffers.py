"""The labels, graphs, ng-sets and cuts that the labelling kernels work on."""

from typing import NamedTuple

import numpy as np

from instances.compiled.arrays import record_type
from instances.compiled.jit import Record, Records

NONE = -1
STAGES = 256

LABEL = record_type(
    cost=np.float64,  # reduced cost of the path so far
    start=np.float64,  # of service at `node`
    load=np.float64,
    freight=np.float64,  # what each unit that it still delivers pays for the legs so far
    memory=np.uint32,  # bit b: the path may not go on to `NgSets.near[node, b]`
    light_visits=np.int32,
    node=np.uint32,
    parent=np.int32,
    dearer=np.int32,  # the next label of its cell
    queued=np.int32,  # the next label of its stage; once extended, the one extended before it
    lower_bound=np.float64,  # no route that goes on from it has a lower reduced cost
    total=np.float64,  # reduced cost if the path goes home from here
)
CELL = record_type(
    cheapest=np.int64,
    floor=np.float64,  # the least cost in this cell and in all earlier and lighter ones
)
STAGE = record_type(first=np.int64, last=np.int64)
STOP = record_type(
    load=np.float64,  # the demand, or 0 throughout if loads neither bind nor cost
    carriage=np.float64,  # the least that carrying the demand costs, which the legs' costs include
    light=np.int32,  # 1 if a visit uses next to no load or time, so that only counting ends a cycle
    earliest=np.float64,
    latest=np.float64,
)
SCALES = record_type(
    kind=np.int64,
    capacity=np.float64,  # no valid route carries more
    has_freight=np.bool_,
    light_stores=np.int64,
    timed=np.bool_,  # whether the clock matters; if not, it stands still
    day=np.float64,  # hours from opening to the last possible start, and a little more
)
RUN = record_type(
    threshold=np.float64,  # only routes with a lower reduced cost are wanted
    beam=np.int64,  # heuristic: labels per cell, compared on cost, time and load alone; 0 is exact
    capacity=np.float64,  # that of SCALES
    count=np.int64,
    stage=np.int64,
    latest=np.int64,  # the label that was extended last
    work=np.float64,
)


class PricingGraph(NamedTuple):
    """One vehicle type's network under given dual prices."""

    scales: Record  # one SCALES
    stops: Records  # [node] of STOP
    costs: np.ndarray  # [from, to] reduced cost, infinite if not allowed
    freight: np.ndarray  # [from, to] for each unit aboard, if `scales.has_freight`
    successors: np.ndarray  # [node] stores to try next
    degrees: np.ndarray  # [node] how many of them


class NgSets(NamedTuple):
    """The ng-neighbourhoods: which earlier stores a path remembers at each store."""

    near: np.ndarray  # [node, bit] a store
    bit_of: np.ndarray  # [node, store] its bit there, or NONE


class SubsetRowMasks(NamedTuple):
    """The subset-row cuts that have a price, one bit each."""

    member: np.ndarray  # [node, word]
    remembered: np.ndarray  # [node, word] cuts whose count survives a visit
    penalty: np.ndarray  # [word, bit] paid for every second visit to a member


class Labels(NamedTuple):
    """Paths from the depot, filed by node, time and load."""

    run: Record  # one RUN
    items: Records  # [label] of LABEL
    odd: np.ndarray  # [label, word] cuts with a visit that waits for its second
    cells: Records  # [node, time, load] of CELL
    stages: Records  # [stage] of STAGE: labels waiting to be extended
