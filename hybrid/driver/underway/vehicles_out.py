"""A vehicle that is out, as a type of its own whose route must begin with some anchors.

An anchor is a made-up store with a window of one moment. The anchors stand for the fixed part of
the route: they set its departure, take the time that has passed, carry the pickups that are aboard,
and end where the vehicle is next free. What else it has used up comes off its type's limits.
"""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from hybrid.driver.underway.trips_left import fixed_stops
from instances import Instance, Route, Store, VehicleType
from instances.fields.records import TOLERANCE
from instances.judging.past_rules import riding_back
from instances.judging.pricing import price_route
from instances.judging.timetable import PricedRoute
from instances.problem.model import tolerant
from instances.problem.past import Past, Underway


class Anchor(NamedTuple):
    store: Store
    node: int  # the place whose legs it has
    driving: float  # hours, on the leg that leads to it


class VehicleOut:
    """`base` is its route if it takes on nothing more. The `instance` is a reduced one.

    If it `is_open`, the rest of its last trip can change. Otherwise it is next free at its depot.
    """

    def __init__(
        self,
        instance: Instance,
        base: PricedRoute,
        underway: Underway | None,
        *,
        is_open: bool,
        reloads: bool,
    ) -> None:
        self._instance, self.base, self.number = instance, base, base.number
        self.own = own = instance.vehicle_types[instance.kind_of[base.vehicle_type]]
        self.name = _unused(f"{own.name} of route {base.number}", instance.kind_of)
        self._home = instance.home_of(own)
        self._depot = instance.depot_at(self._home).id
        past = underway.past_of(base.number) if underway else None
        self.further_trips = max(0, own.max_trips - len(base.trips)) if reloads else 0
        self.is_open, self.is_exact = is_open, True
        self.type: VehicleType
        self.trips: list[list[Anchor]] = []
        self.aboard: tuple[str, ...] = ()
        self.takes_pickups = False
        self.is_spent = not is_open and self._passes_limits(has_rested=bool(past and past.rest))
        """Whether it has used up more than its type allows, which no reduced limit can say."""
        self._head = base.route
        if is_open:
            assert underway is not None and past is not None
            self._on_the_road(underway, past)
        else:
            self._at_the_depot(underway.now if underway else -math.inf, past)
        self.anchors = [anchor for trip in self.trips for anchor in trip]
        ids = [id for trip in self.trips for id in (self._depot, *(a.store.id for a in trip))]
        self._prefix = tuple(ids[1:])

    def reduced_route(self, route: Route) -> Route:
        """A route that begins as the `base` does, with the anchors in place of its fixed part."""
        head, prefix = self._head, self._prefix
        after = route.break_after
        is_ahead = after is not None and after >= len(head.stops) - 1 and self.type.break_hours
        after = after - len(head.stops) + len(prefix) if after is not None and is_ahead else None
        departs = (*self._departs, *route.departs[len(head.departs) :])
        if self._instance.departure_step is None:
            departs = (*self._departs, *[None] * (len(departs) - len(self._departs)))
        stops = prefix + route.stops[len(head.stops) :]
        return Route(self.name, stops, departs, after, self.number)

    def whole_route(self, route: Route) -> Route:
        """The inverse of `reduced_route`."""
        head, prefix, after = self._head, self._prefix, route.break_after
        tail = tuple(
            id for id in route.stops[len(prefix) :] if id == self._depot or id not in prefix
        )
        if not self.is_open and not tail:
            return self.base.route
        if after is not None:
            after = max(after - len(prefix), -1 if self.is_open else 0) + len(head.stops)
        later = (
            route.departs[len(self.trips) :] if self._instance.departure_step is not None else ()
        )
        after = head.break_after if after is None else after
        return Route(self.own.name, head.stops + tail, head.departs + later, after, self.number)

    def continued_by(self, route: Route) -> Route:
        """The `base`, followed by the route's further trips; the route itself if it begins so."""
        base = self.base.route
        if route.stops[: len(base.stops)] == base.stops:
            return route
        reloads = [place for place, id in enumerate(route.stops) if id == self._depot]
        further = reloads[len(base.departs) - 1 :]
        return replace(base, stops=base.stops + (route.stops[further[0] :] if further else ()))

    def _passes_limits(self, *, has_rested: bool) -> bool:
        base, own = self.base, self.own
        driving = base.stints[-1] if has_rested else max(base.stints)
        rests_after = base.pause.start - base.departs if base.pause and not has_rested else 0.0
        used = (base.km, own.max_km), (driving, own.max_driving), (rests_after, own.break_by)
        return any(amount > limit + TOLERANCE for amount, limit in used)

    def _on_the_road(self, underway: Underway, past: Past) -> None:
        instance, stops = self._instance, fixed_stops(self._instance, past)
        after = past.rest.after if past.rest else None
        self._head = Route(self.own.name, stops, past.departs, after, self.number)
        cut = Underway(underway.now, (replace(past, aboard=(), is_stranded=True),))
        so_far = price_route(instance, self._head, cut)[0]
        assert so_far is not None
        self.aboard = tuple(stop.id for stop in self.base.stops if stop.id in past.aboard)
        self.takes_pickups = not past.undelivered
        departs, last = past.departs[-1], past.visits[-1][-1]
        free = past.rest.end if past.rest and after == len(stops) - 1 else last.leaves
        driving = self._driving_to_replay(so_far.stints[-1], has_rested=bool(past.rest))
        first = departs
        if driving > free - departs and past.departs[1:]:  # an earlier trip takes the rest
            first = self._on_grid(past.departs[0])
            back = max(first, departs - self.own.reload_time)
            self.trips.append([self._stretch("earlier", first, back, driving - free + departs)])
        replayed = sum(anchor.driving for trip in self.trips for anchor in trip)
        self.trips.append(self._last_trip(past, free, driving - replayed))
        self._departs = (first, departs)[2 - len(self.trips) :]
        self._set_type(so_far, first, so_far.stints[-1], has_rested=bool(past.rest))

    def _at_the_depot(self, now: float, past: Past | None) -> None:
        base, own = self.base, self.own
        reloaded, stint, has_rested = base.back + own.reload_time, base.stints[-1], bool(base.pause)
        ready = max(reloaded, now, past.free_from if past else 0.0)
        if own.break_hours and not has_rested:
            self.is_exact = ready == reloaded
            begins = max(reloaded, base.departs + own.break_from)
            is_in_time = begins <= tolerant(base.departs + own.break_by)
            if (past and past.rest) or (is_in_time and begins + own.break_hours <= now):
                ready = max(ready, past.rest.end) if past and past.rest else ready
                self._head = replace(self._head, break_after=len(self._head.stops))
                stint, has_rested = 0.0, True
            elif ready > tolerant(base.departs + own.break_by):
                self.further_trips = 0
        if self._instance.end_of(own) != self._home:
            ready = self._by_way_of_home(ready)
        # A longer reload is exact, but would also delay a third trip.
        idle = ready - own.reload_time - base.back
        back = base.back + (idle if self.further_trips > 1 else 0.0)
        first = self._on_grid(base.departs)
        driving = self._driving_to_replay(stint, has_rested=has_rested)
        self.trips.append([self._stretch("so far", first, max(first, back), driving)])
        self._departs = (first,)
        self._set_type(base, first, stint, has_rested=has_rested)
        self.type = replace(self.type, reload_time=max(0.0, ready - back))

    def _by_way_of_home(self, ready: float) -> float:
        """The `base` ends elsewhere, but before a further trip the vehicle must drive home."""
        instance, last, self.is_exact = self._instance, self.base.stops[-1], False
        node = instance.node_of[last.id]
        leaves = max(last.start + instance.stores[node - 1].service, self.base.back)
        slowest = min([1.0, *(factor for zone in instance.traffic for _, factor in zone.speeds)])
        hours = instance.hours(self.own, node, self._home) / slowest
        if hours == math.inf:
            self.further_trips = 0
            return ready
        return max(ready, leaves + hours + self.own.reload_time)

    def _driving_to_replay(self, stint: float, *, has_rested: bool) -> float:
        """Past driving does not count after a break to come, so the anchors must drive it."""
        is_limited = self.own.max_driving < math.inf
        return stint if is_limited and self.own.break_hours and not has_rested else 0.0

    def _last_trip(self, past: Past, free: float, driving: float) -> list[Anchor]:
        """One anchor, or two around the pickups that still age or are for a store ahead."""
        instance, departs = self._instance, past.departs[-1]
        visits = [(instance.stores[instance.node_of[v.id] - 1], v) for v in past.visits[-1]]
        kept = [
            (store, visit.start)
            for store, visit in visits
            if store.pickup_to in past.aboard or (store.sends_back and instance.pickups(store))
        ]
        marks = [departs, *(start for _, start in kept), free]
        first = self._stretch("so far", departs, marks[1], driving)
        anchors = [first._replace(store=self._with_returns(first.store, past, dict(kept)))]
        leg, driving = 0.0, driving - first.driving
        for (store, _), (start, end) in zip(kept, pairwise(marks[1:]), strict=True):
            hours = min(driving, end - start)
            anchor = Store(
                store.id, None, min(store.ready, start), math.inf, start, end - start - hours
            )
            goods = {n: getattr(store, n) for n in ("pickup", "pickup_sizes", "pickup_to")}
            anchors.append(Anchor(replace(anchor, **goods), self._home, leg))
            leg, driving = hours, driving - hours
        if kept:
            anchors.append(self._stretch("now", free, free, 0.0)._replace(driving=leg))
            anchors[-1] = anchors[-1]._replace(store=replace(anchors[-1].store, released=departs))
        anchors[-1] = anchors[-1]._replace(node=instance.node_of[past.visits[-1][-1].id])
        return anchors

    def _with_returns(self, anchor: Store, past: Past, apart: dict[Store, float]) -> Store:
        """The anchor, which picks up all else that rides to the depot."""
        instance = self._instance
        stores = [instance.stores[instance.node_of[visit.id] - 1] for visit in past.visits[-1]]
        returns = [store for store in stores if store.sends_back and store not in apart]
        amount = math.fsum(store.total_pickup for store in returns)
        if any(instance.stores[instance.node_of[id] - 1].total_pickup for id in past.aboard):
            kept = riding_back(instance, past, self.own.capacity)
            amount, self.is_exact = amount + kept, self.is_exact and not kept
        sizes: Counter[str] = Counter()
        for store in returns:
            sizes.update(store.pickup_sizes)
        return replace(anchor, pickup=amount, pickup_sizes=sizes) if amount or sizes else anchor

    def _stretch(self, label: str, departs: float, until: float, driving: float) -> Anchor:
        """An anchor that is reached after as much of this driving as fits, and left at `until`."""
        driving = max(0.0, min(driving, until - departs))
        id = _unused(f"route {self.number} {label}", self._instance.node_of)
        start = departs + driving
        store = Store(id, 0.0, start, math.inf, start, max(0.0, until - start), released=departs)
        return Anchor(store, self._home, driving)

    def _on_grid(self, departs: float) -> float:
        """A report may imply a departure that no plan could state."""
        step, opens = self._instance.departure_step, self._instance.depot_at(self._home).opens
        if not step or step <= 2 * TOLERANCE:
            return max(departs, opens)
        return step * max(
            math.floor((departs + TOLERANCE) / step), math.ceil(opens / step - TOLERANCE)
        )

    def _set_type(self, done: PricedRoute, first: float, stint: float, *, has_rested: bool) -> None:
        own, on_duty = self.own, first - done.departs
        anchors = [anchor for trip in self.trips for anchor in trip]
        unreplayed = stint - sum(anchor.driving for anchor in anchors)
        rests = bool(own.break_hours) and not has_rested
        self.is_exact &= not (rests and own.max_driving < math.inf and unreplayed > TOLERANCE)
        stops = own.max_stops
        self.type = replace(
            own,
            name=self.name,
            count=1,
            shift_start=first,
            shift_end=max(first, own.shift_end),
            max_hours=max(0.0, own.max_hours - on_duty),
            max_km=max(0.0, own.max_km - done.km),
            max_stops=None if stops is None else max(0, stops - len(done.stops)) + len(anchors),
            max_trips=len(self.trips) + self.further_trips,
            break_hours=own.break_hours if rests else 0.0,
            break_from=max(0.0, own.break_from - on_duty) if rests else 0.0,
            break_by=max(0.0, own.break_by - on_duty) if rests else math.inf,
            overtime_after=max(0.0, own.overtime_after - on_duty),
            max_driving=max(0.0, own.max_driving - max(0.0, unreplayed)),
        )


def _unused(name: str, taken: dict[str, int]) -> str:
    while name in taken:
        name += "'"
    return name
