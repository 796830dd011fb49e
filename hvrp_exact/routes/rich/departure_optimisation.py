"""Branch and bound on the departures of days whose stores, reloads and break are given.

A box holds a window for each trip. Its cost bounds every timetable in it, and its corners are
timetables. Boxes that could still beat the best corner are halved, until none is left.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.rich.day_buffers import AFTER_RELOAD, AFTER_STORE, LABEL, VehicleNetwork
from hvrp_exact.routes.rich.resource_extension import (
    finish,
    leave,
    pay,
    reload,
    rest,
    serve,
)
from hvrp_exact.routes.rich.spoilage_costs import pickup_cost
from hvrp_exact.routes.rich.vehicle_network import last_wait
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.deadline import Deadline
from instances.compiled.jit import Record, Records, as_int, kernel, step
from instances.compiled.opening_times import next_departure
from instances.compiled.rules import NO_STEP, NO_STORE
from instances.fields.records import TOLERANCE

EARLY, LATE = range(2)  # the ends of a trip's window in a box
PRECISION = 2e-8  # of a day's cost
_LEAST_GAIN = PRECISION / 10  # less would creep up to a jump in cost, where rounding decides
_MOST_BOXES, _MOST_ROUNDS = 20_000, 200  # the boxes for each day, and in all
_WORTH_A_SPLIT = 0.02  # of a box's gap; if no trip's halves gain as much, the widest is split


class DayVisits(NamedTuple):
    """One day's row of a `RouteSet`."""

    nodes: np.ndarray
    timing: Records
    loaded: np.ndarray  # [place] when its pickup was taken; minus infinity unless that is aboard


@step
def released_at(w: VehicleNetwork, nodes: np.ndarray, timing: Records, first: int) -> float:
    """The last release of the trip that begins at this place."""
    last, place = w.stops[nodes[first]].released, first + 1
    while nodes[place] and not timing[place].starts_trip:
        last, place = max(last, w.stops[nodes[place]].released), place + 1
    return last


@step
def hand_over(w: VehicleNetwork, label: Record, day: DayVisits, target: int, now: float) -> None:
    """Pay for the pickups that are aboard for a store, or for the depot."""
    for place in range(len(day.nodes) if w.specs.ages_pickups else 0):
        store = as_int(day.nodes[place])
        if day.loaded[place] > -math.inf and w.stops[store].pickup_to == target:
            pay(label, pickup_cost(w, store, day.loaded[place], now)[0])
            day.loaded[place] = -math.inf


@step
def drive(w: VehicleNetwork, label: Record, day: DayVisits, box: np.ndarray, pushes: bool) -> bool:
    """Price a box of [EARLY or LATE, trip], and narrow it to what can be valid.

    If it `pushes`, a trip that cannot leave in its window leaves as soon as it can.
    """
    specs, origin, nodes, timing = w.specs, as_int(0), day.nodes, day.timing
    for place in range(len(nodes)):
        day.loaded[place] = -math.inf
    for place in range(len(nodes)):
        store, visit, trip = as_int(nodes[place]), timing[place], as_int(label.trips)
        if store == 0:
            break
        if visit.starts_trip:
            if trip and not reload(w, label, origin):
                return False
            if trip:
                hand_over(w, label, day, NO_STORE, label.clock - specs.reload_time)
                box[LATE, trip - 1] = min(box[LATE, trip - 1], label.left_by)
            if visit.rest == AFTER_RELOAD and not rest(specs, label):
                return False
            free = max(label.clock, released_at(w, nodes, timing, place))
            box[EARLY, trip] = max(box[EARLY, trip], next_departure(specs.step, free))
            if pushes:
                box[LATE, trip] = box[EARLY, trip]
            if box[EARLY, trip] > box[LATE, trip]:
                return False
            label.began_by, origin = min(label.began_by, box[LATE, trip] - label.duty), as_int(0)
            leave(specs, label, box[EARLY, trip], box[LATE, trip])
        pay(label, w.money[origin, store])
        if label.money == math.inf or not serve(w, label, origin, store):
            return False
        day.loaded[place] = label.clock - w.stops[store].service
        hand_over(w, label, day, store, day.loaded[place])
        if visit.rest == AFTER_STORE and not rest(specs, label):
            return False
        if label.trips == 1:
            label.aboard = max(label.aboard, label.duty)
        origin = store
    pay(label, w.money[origin, 0])
    is_valid = finish(w, label, origin)
    hand_over(w, label, day, NO_STORE, label.clock)
    box[LATE, label.trips - 1] = min(box[LATE, label.trips - 1], label.left_by)
    box[LATE, 0] = min(box[LATE, 0], label.began_by)
    return is_valid


@kernel
def price_boxes(
    w: VehicleNetwork,
    nodes: np.ndarray,
    timing: Records,
    days: np.ndarray,
    boxes: np.ndarray,
    pushes: bool,
    labels: Records,
    loaded: np.ndarray,
    costs: np.ndarray,
) -> None:
    """Bound the cost of each box, without checking loads.

    `labels` holds a blank label and working space, and `loaded` is working space.
    """
    for index, day in enumerate(days):
        labels[1] = labels[0]
        visits = DayVisits(nodes[day], timing[day], loaded)
        is_valid = drive(w, labels[1], visits, boxes[index], pushes)
        costs[index] = labels[1].money if is_valid else math.inf


@dataclass
class _BoxSearch:
    w: VehicleNetwork
    routes: RouteSet
    groups: np.ndarray  # [day] days of a group compete: only the cheapest matters
    best: np.ndarray  # [day] the cost of its best timetable so far
    departs: np.ndarray  # [day, trip] that timetable

    def price(self, days: np.ndarray, boxes: np.ndarray, pushes: bool = False) -> np.ndarray:
        w, labels, costs = self.w, np.zeros(2, LABEL), np.empty(len(days))
        labels["clock"], labels["money"] = w.specs["begins"], w.specs["fixed"]
        nodes, timing = self.routes.nodes, self.routes.timing
        price_boxes(w, nodes, timing, days, boxes, pushes, labels, np.empty(nodes.shape[1]), costs)
        return costs

    def try_times(self, days: np.ndarray, times: np.ndarray) -> None:
        boxes = np.stack([times, times], axis=1)
        costs = self.price(days, boxes, pushes=True)
        order = np.argsort(-costs, kind="stable")
        order = order[costs[order] < self.best[days[order]] * (1 - _LEAST_GAIN)]
        self.best[days[order]], self.departs[days[order]] = costs[order], boxes[order, EARLY]

    def try_corners(self, days: np.ndarray, boxes: np.ndarray) -> None:
        step, late = self.w.specs["step"], boxes[:, LATE]
        self.try_times(days, boxes[:, EARLY])
        # The late corner may lie on the very edge of the tolerance, where rounding would decide.
        late = step * np.floor(late / step + 1e-9) if step else late - TOLERANCE
        self.try_times(days, np.maximum(late, boxes[:, EARLY]))

    def to_beat(self, days: np.ndarray) -> np.ndarray:
        least = np.full(len(self.best), np.inf)
        np.minimum.at(least, self.groups, self.best)
        return least[self.groups[days]]

    def halves(
        self, days: np.ndarray, boxes: np.ndarray, costs: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Split each box at the trip where that raises the costs most."""
        step, (count, _, trips) = self.w.specs["step"], boxes.shape
        # Down to single numbers, as no box closes that spans the start of a closed period.
        middle = np.minimum(boxes.mean(axis=1), np.nextafter(boxes[:, LATE], -np.inf))
        above = np.nextafter(middle, np.inf)
        if step:
            steps = np.floor(middle / step + 1e-9)
            middle, above = step * steps, step * (steps + 1)
        parts, each = np.tile(boxes, (2, trips, 1, 1, 1)), np.arange(trips)
        parts[0, each, :, LATE, each], parts[1, each, :, EARLY, each] = middle.T, above.T
        priced = self.price(np.tile(days, 2 * trips), parts.reshape(-1, 2, trips))
        priced = np.maximum(priced.reshape(2, trips, count), costs)
        gap = np.minimum(self.to_beat(days) - costs, costs + 1.0)
        gains = np.minimum((priced - costs) / gap, 1.0).sum(axis=0)
        widths = _widths(boxes).T
        gains = np.where(gains > _WORTH_A_SPLIT, 1 + gains, widths / widths.max(axis=0))
        chosen = np.where(widths > 0, gains, -1.0).argmax(axis=0), np.arange(count)
        return np.tile(days, 2), np.concatenate(parts[:, *chosen]), priced[:, *chosen].ravel()


def best_timed(w: VehicleNetwork, routes: RouteSet, deadline: Deadline) -> RouteSet:
    """For each set of stores, the best timetable found, with a lower bound as its cost.

    The two agree within `PRECISION`, unless time or boxes ran out. The departures given are not
    read. A set is left out only if none of its days has a valid timetable.
    """
    assert routes.timing is not None
    if not len(routes):
        return routes
    starts, days = routes.timing["starts_trip"], np.arange(len(routes))
    is_trip = np.arange(starts.sum(axis=1).max()) < starts.sum(axis=1)[:, None]
    boxes = np.full((len(days), 2, is_trip.shape[1]), w.specs["begins"] - TOLERANCE * 2)
    earliest = boxes[:, EARLY]
    search = _BoxSearch(w, routes, routes.sets(), np.full(len(days), np.inf), earliest.copy())
    search.try_times(days, earliest)
    lower = search.best.copy()
    if w.specs["step"] != NO_STEP:
        boxes[:, LATE][is_trip] = max(w.stops["latest"].max(), last_wait(w))
        lower = _halve(search, days, boxes, deadline)
    timing, least = routes.timing.copy(), np.full(len(days), np.inf)
    timing["departs"][starts] = search.departs[is_trip]
    np.minimum.at(least, search.groups, np.minimum(lower, search.best))
    order = np.lexsort((lower, search.best))
    chosen = order[np.unique(search.groups[order], return_index=True)[1]]
    timed = replace(routes, costs=least[search.groups], timing=timing)[chosen]
    return timed[timed.costs < np.inf]


def _halve(
    search: _BoxSearch, days: np.ndarray, boxes: np.ndarray, deadline: Deadline
) -> np.ndarray:
    """[day] the least cost of any box at which its halving ended."""
    lower, costs = np.full(len(days), np.inf), search.price(days, boxes)
    for _ in range(_MOST_ROUNDS):
        is_valid = costs < np.inf
        days, boxes, costs = days[is_valid], boxes[is_valid], costs[is_valid]
        search.try_corners(days, boxes)
        is_open = costs < search.to_beat(days) * (1 - PRECISION)
        is_open &= _widths(boxes).any(axis=1)
        if deadline.passed or not 0 < is_open.sum() <= _MOST_BOXES + 4 * len(lower):
            break
        np.minimum.at(lower, days[~is_open], costs[~is_open])
        days, boxes, costs = search.halves(days[is_open], boxes[is_open], costs[is_open])
    np.minimum.at(lower, days, costs)
    return lower


def _widths(boxes: np.ndarray) -> np.ndarray:
    """[box, trip] in hours."""
    return np.maximum(boxes[:, LATE] - boxes[:, EARLY], 0.0)
