"""One route's past: from its earlier past, its reports and its plan, up to a time of day."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from instances.judging.best_departures import best_departures
from instances.judging.driving import VehicleDay
from instances.judging.route_clock import Times
from instances.problem.model import Instance, tolerant
from instances.problem.past import Past, Report, Rest, Underway, Visit
from instances.problem.plan import Route


class _Pause(NamedTuple):
    start: float
    end: float


@dataclass
class _Trip:
    """A trip while its past is worked out. Its `visits` are its first stores."""

    listed: list[str]  # cancelled orders too
    stores: list[str]
    departs: float | None
    has_left: bool = False
    visits: list[Visit] = field(default_factory=list)


class RouteHistory:
    """Works out one route's `Past`. Call `take_reports`, and then `at`, once each."""

    def __init__(
        self,
        instance: Instance,
        route: Route,
        before: Underway | None,
        stated_times: Mapping[str, tuple[float, float]],
    ) -> None:
        self._instance, self._stated = instance, stated_times
        self._vehicle = instance.vehicle_types[instance.kind_of[route.vehicle_type]]
        self._then = before.now if before else -math.inf
        old = before and before.past_of(route.number)
        self._old = old or Past(route.number or 0, route.vehicle_type)
        self._all_trips = self._split(route)
        self._trips = [trip for trip in self._all_trips if trip.stores]
        self._is_reported = False
        self._reported: set[str] = set()  # cancelled orders too
        # The break follows a store, or the reload after a store. A cancelled one passes it back.
        ids = self._old_stops() if self._old.rest else route.stops
        after = self._old.rest.after if self._old.rest else route.break_after
        earlier = [] if after is None else [id for id in ids[: after + 1] if id in instance.node_of]
        self._rests_after = earlier[-1] if earlier else None
        self._rests_at_depot = after is not None and ids[after] in instance.depot_nodes
        rest = self._old.rest
        self._rest = _Pause(rest.start, rest.end) if rest and earlier else None
        if self._trips:
            day = self._day(self._then)
            stated = [trip.departs if route.departs else None for trip in self._trips]
            departs, after = best_departures(day, stated, self._break_place())
            self._set_break(after)
            for trip, times in zip(self._trips, day.time(departs, after), strict=True):
                trip.departs = times.departs

    def take_reports(self, reports: Mapping[str, Report], now: float, *, is_all: bool) -> None:
        """Let the reports on this route's stores replace its planned past."""
        self._reported = set(reports)
        known = {visit.id: visit for trip in self._trips for visit in trip.visits}
        ids = [id for trip in self._trips for id in trip.stores]
        own = (reports[id] for id in ids if id in reports)
        rows = {each.id: Visit(each.id, 0, 0, each.done, each.outcome) for each in own}
        earlier = {id: v for id, v in known.items() if v.state in ("delivered", "failed")}
        if self._old.out_of_service or not (rows or (is_all and earlier)):
            self._is_reported = bool(earlier) and now == self._then
            return
        if not is_all:  # what an earlier `now` took as done stays so, up to the first new row
            first = min(rows.values(), key=lambda row: row.leaves)
            done = (known[id] for id in ids[: ids.index(first.id)] if id in known)
            earlier |= {v.id: v for v in done if v.state == "done" and v.leaves <= first.leaves}
            rows = earlier | rows
        self._is_reported, self._old = bool(rows), replace(self._old, is_over=False)
        for trip in self._trips:
            reported = (rows[id] for id in trip.stores if id in rows)
            trip.visits = sorted(reported, key=lambda visit: visit.leaves)
            trip.stores = [*(v.id for v in trip.visits), *(i for i in trip.stores if i not in rows)]
            trip.has_left = bool(trip.visits)
        left = sorted((t for t in self._trips if t.visits), key=lambda t: t.visits[0].leaves)
        for trip in left[:-1]:  # its other orders came back to the depot
            del trip.stores[len(trip.visits) :]
        self._trips = left + [trip for trip in self._trips if not trip.visits]
        self._time_reports(known)

    def at(self, now: float, *, out_of_service: bool) -> tuple[Route, Past | None]:
        """The route at this time, and its past if it has one."""
        if not self._is_reported:
            self._take_stated_times(now)
        if self._trips and not self._old.out_of_service:
            self._run_until(now)
        past = self._past(now)
        if out_of_service and not self._old.out_of_service:
            past = self._broken_down(now)
        departs: tuple[float, ...] = ()
        if self._trips:
            day = self._day(now, past)
            departs = tuple(times.departs for times in self._timed(day, -math.inf))
        stops = self._stops(self._trips)
        route = Route(self._vehicle.name, stops, departs, self._break_place(), past.number)
        return route, past if past.departs or past.out_of_service or past.free_from > now else None

    def _split(self, route: Route) -> list[_Trip]:
        """The route's trips. Where it does not keep its earlier past, that wins."""
        old, node_of = self._old, self._instance.node_of
        runs: list[list[str]] = [[]]
        for id in route.stops:
            if id in self._instance.depot_nodes:
                runs.append([])
            else:
                runs[-1].append(id)
        runs += [[] for _ in old.visits[len(runs) :]]
        trips = []
        for k, run in enumerate(runs):
            departs = route.departs[k] if k < len(route.departs) else None
            trip = _Trip([id for id in run if id not in old.held], [], departs)
            if k < len(old.visits):
                is_open = k + 1 == len(old.visits)
                aboard = [*(id for id in run if id in old.aboard or id in trip.listed), *old.aboard]
                fixed = [visit.id for visit in old.visits[k]]
                trip.listed = list(dict.fromkeys([*fixed, *(aboard if is_open else ())]))
                trip.visits = [visit for visit in old.visits[k] if visit.id in node_of]
                trip.departs, trip.has_left = old.departs[k], True
            elif old.is_over:
                break
            trip.stores = [id for id in trip.listed if id in node_of]
            trips.append(trip)
        return trips

    def _time_reports(self, known: Mapping[str, Visit]) -> None:
        """Give each reported stop an arrival and a start, and find out if the break was taken."""
        day, free, first, old_rest = self._day(self._then), 0.0, math.inf, self._rest
        self._rest = None
        for number, trip in enumerate(trip for trip in self._trips if trip.has_left):
            legs, stores = day.legs(number), day.stores(number)
            begins = trip.visits[0].leaves - stores[0].service
            clock = max(trip.departs or 0.0, day.on_grid(free))
            if clock > begins:  # it left sooner than planned
                clock = day.departure(legs[0], begins, day.leg(*legs[0])[1])
                clock = max(0.0, clock - (clock % day.step if day.step else 0.0))
                clock = max(clock, self._trips[number - 1].visits[-1].leaves if number else 0.0)
            trip.departs, first = clock, min(first, clock)
            for place, row in enumerate(trip.visits):
                begins = row.leaves - stores[place].service
                if self._rest and begins < clock == self._rest.end:
                    self._rest = self._rests_after = None  # there was no time for it
                    clock = trip.visits[place - 1].leaves if place else clock
                start = max(clock, begins)
                arrival = min(start, day.arrival(legs[place], clock))
                visit = row._replace(arrival=arrival, start=start, leaves=max(start, row.leaves))
                old = known.get(row.id)
                is_same = old is not None and (old.leaves, old.state) == (row.leaves, row.state)
                kept = old if old and is_same and clock <= tolerant(old.arrival) else None
                trip.visits[place] = visit = kept or visit
                clock = visit.leaves
                if row.id == self._rests_after and not self._rests_at_depot:
                    clock = self._rest_from(clock, first, old_rest if kept else None)
            free = clock if day.target(number) is None else day.arrival(legs[-1], clock)
            free += self._vehicle.reload_time
            is_followed = any(later.has_left for later in self._trips[number + 1 :])
            if self._rests_at_depot and self._rests_after in trip.stores and is_followed:
                free = self._rest_from(free, first, None)

    def _rest_from(self, free: float, first: float, known: _Pause | None) -> float:
        start = max(free, first + self._vehicle.break_from)
        self._rest = known or _Pause(start, start + self._vehicle.break_hours)
        return self._rest.end

    def _take_stated_times(self, now: float) -> None:
        """With a cancelled order, only the plan's own times tell how far the vehicle has come."""
        node_of, stated = self._instance.node_of, self._stated
        ids = [id for trip in self._all_trips for id in trip.listed]
        if all(id in node_of for id in ids) or not all(id in stated for id in ids):
            return
        for trip in self._trips:
            if (trip.departs or 0.0) > tolerant(now):
                return
            trip.has_left = True
            for id in trip.stores[len(trip.visits) :]:
                before = trip.listed[: trip.listed.index(id)]
                is_diverted = bool(before) and before[-1] not in node_of
                is_on_its_way = not trip.visits or trip.visits[-1].leaves <= tolerant(now)
                arrival, start = stated[id]
                if start > tolerant(now) and not (is_diverted and is_on_its_way):
                    return
                leaves = start + self._instance.stores[node_of[id] - 1].service
                trip.visits.append(Visit(id, arrival, start, leaves, "next"))

    def _run_until(self, now: float) -> None:
        """Fix what the plan has done by now. A route with reports has done only what they say."""
        timetable = self._timed(self._day(self._then), now)
        for trip, times in zip(self._trips, timetable, strict=True):
            if not trip.has_left and times.departs > tolerant(now):
                return
            trip.has_left, trip.departs, free = True, times.departs, times.departs
            for place, (id, (arrival, start)) in enumerate(
                zip(trip.stores, times.visits, strict=True)
            ):
                if place == len(trip.visits):
                    if free > tolerant(now):
                        return
                    service = self._instance.stores[self._instance.node_of[id] - 1].service
                    start = max(start, now - service) if self._is_reported else start
                    trip.visits.append(Visit(id, arrival, start, start + service, "next"))
                visit = trip.visits[place]
                if visit.state == "next" and (self._is_reported or start > tolerant(now)):
                    return
                if visit.state == "next":
                    trip.visits[place] = visit._replace(state="done")
                free = visit.leaves
                if times.pause and id == self._rests_after and not self._rests_at_depot:
                    if free > tolerant(now):
                        return
                    self._rest, free = _Pause(times.pause.start, times.pause.end), times.pause.end
            is_reloaded = times.back + self._vehicle.reload_time <= tolerant(now)
            if times.pause and self._rests_at_depot and is_reloaded:
                self._rest = _Pause(times.pause.start, times.pause.end)

    def _timed(self, day: VehicleDay, left_by: float) -> list[Times]:
        """Each trip waits for its vehicle. One that was to leave by then waits for nothing else."""
        timetable: list[Times] = []
        after = self._break_place()
        for number, trip in enumerate(self._trips):
            time, free = trip.departs or 0.0, timetable[-1].free if timetable else day.begins
            if not trip.has_left and time <= tolerant(left_by):
                earliest = day.on_grid(max(free, day.past.free_from))
                time = earliest if number and earliest > tolerant(time) else time
            elif not trip.has_left:
                earliest = day.on_grid(day.loaded(number, free))
                waits = day.step is not None or left_by > -math.inf
                time = max(earliest, day.on_grid(time)) if waits else earliest
            first = timetable[0].departs if timetable else time
            timetable.append(day.time_trip(number, time, first, after))
        return timetable

    def _past(self, now: float) -> Past:
        past, old, instance = self._fixed(), self._old, self._instance
        out = [t for t in self._all_trips if t.has_left or (not t.stores and self._is_due(t, now))]
        if not out or old.out_of_service:
            return past
        trip, served = out[-1], self._served_by(now)
        cancelled = [id for id in trip.listed if id not in instance.node_of and id not in served]
        is_same_trip = len(past.departs) <= len(old.departs)
        rides_back = (*(old.rides_back if is_same_trip else ()), *cancelled)
        past = replace(past, rides_back=tuple(dict.fromkeys(rides_back)))
        last = trip.visits[-1] if trip.visits else None
        if past.aboard or (last and (last.state == "next" or last.leaves > tolerant(now))):
            return past
        if trip.listed and trip.listed[-1] not in instance.node_of and not self._is_reported:
            past = replace(past, free_from=max(past.free_from, self._turned_back(trip, now)))
        is_last = bool(past.departs) and len(past.departs) == len(self._trips)
        ends_away = instance.end_of(self._vehicle) != instance.home_of(self._vehicle)
        return replace(past, is_over=past.is_over or (is_last and ends_away))

    def _is_due(self, trip: _Trip, now: float) -> bool:
        """Whether a trip whose orders are all cancelled had left."""
        is_first = trip is self._all_trips[0] and self._instance.departure_step is None
        depot = self._instance.depot_at(self._instance.home_of(self._vehicle))
        if trip.departs is None and is_first:
            trip.departs = max(depot.opens, self._vehicle.shift_start, self._then)
        return bool(trip.listed) and trip.departs is not None and trip.departs <= tolerant(now)

    def _served_by(self, now: float) -> set[str]:
        done = {v.id for trip in self._old.visits for v in trip if v.state != "next"}
        stated = {} if self._is_reported else self._stated
        return done | self._reported | {id for id, (_, start) in stated.items() if start <= now}

    def _turned_back(self, trip: _Trip, now: float) -> float:
        """When a vehicle bound for cancelled orders is ready, if it goes back as it came."""
        instance, vehicle = self._instance, self._vehicle
        home = instance.home_of(vehicle)
        place = instance.node_of[trip.stores[-1]] if trip.stores else home
        left = trip.visits[-1].leaves if trip.visits else trip.departs or 0.0
        legs = [instance.hours(vehicle, place, node) for node in range(len(instance.nodes))]
        farthest = max((hours for hours in legs if hours < math.inf), default=0.0)
        stated = self._stated.get(trip.listed[-1], (math.inf,))[0] - left
        away = max(0.0, min(now - left, stated if stated < math.inf else farthest or math.inf))
        way_home = legs[home] if place != home and legs[home] < math.inf else 0.0
        return left + 2 * away + way_home + vehicle.reload_time

    def _broken_down(self, now: float) -> Past:
        """Cut the route after its last served stop, or after the way home if that is driven."""
        whole = self._timed(self._day(now), -math.inf) if self._trips else []
        trips, is_back = [], False
        for trip, times in zip(self._trips, whole, strict=True):
            if served := [visit for visit in trip.visits if visit.state != "next"]:
                is_back = len(served) == len(trip.stores) and times.back <= tolerant(now)
                trips.append(replace(trip, stores=[v.id for v in served], visits=served))
        ends_at_home = self._instance.end_of(self._vehicle) == self._instance.home_of(self._vehicle)
        is_back &= ends_at_home or len(trips) == len(self._trips)
        self._trips = trips
        if not self._rest or self._rest.start > now or self._break_place() is None:
            self._rest = self._rests_after = None
        past = replace(self._fixed(), rides_back=(), is_stranded=not is_back)
        return replace(past, is_over=True, out_of_service=True)

    def _fixed(self) -> Past:
        left = [trip for trip in self._trips if trip.has_left]
        place = self._break_place()
        if place is None and self._rest and self._rests_after in self._stops(left)[-1:]:
            place = len(self._stops(left))  # at a reload that no trip follows any more
        return replace(
            self._old,
            departs=tuple(trip.departs or 0.0 for trip in left),
            visits=tuple(tuple(trip.visits) for trip in left),
            aboard=tuple(id for trip in left[-1:] for id in trip.stores[len(trip.visits) :]),
            rest=Rest(place, *self._rest) if self._rest and place is not None else None,
        )

    def _day(self, now: float, past: Past | None = None) -> VehicleDay:
        nodes = [[self._instance.node_of[id] for id in trip.stores] for trip in self._trips]
        return VehicleDay(self._instance, self._vehicle, nodes, now, past or self._fixed())

    def _stops(self, trips: list[_Trip]) -> tuple[str, ...]:
        depot = self._instance.depot_at(self._instance.home_of(self._vehicle)).id
        return tuple(id for trip in trips for id in (depot, *trip.stores))[1:]

    def _old_stops(self) -> list[str]:
        depot = self._instance.depot.id
        return [id for trip in self._old.visits for id in (*(v.id for v in trip), depot)]

    def _break_place(self) -> int | None:
        stops = self._stops(self._trips)
        if self._rests_after not in stops:
            return None
        place = stops.index(self._rests_after)
        reloads = (k for k in range(place, len(stops)) if stops[k] in self._instance.depot_nodes)
        return next(reloads, None) if self._rests_at_depot else place

    def _set_break(self, after: int | None) -> None:
        if after is not None:
            stops = self._stops(self._trips)
            self._rests_at_depot = stops[after] in self._instance.depot_nodes
            self._rests_after = stops[after - self._rests_at_depot]
