"""What has happened on a day under way, and how a plan at the desk is fitted to that.

Vehicles follow the plan that their drivers have. So a change at the desk has no past of its own:
its new trips wait until it is handed out, and where the day has overtaken it, the day wins.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from hybrid.reports.content.itinerary import store_of
from hybrid.server.desk.day_log import DayLog
from instances import Instance, Plan, Route
from instances.judging.advancing import advance
from instances.judging.past_rules import can_join
from instances.judging.pricing import price_route
from instances.problem.past import Past, Report, Underway


class DrivenDay:
    """A day's log at one minute. `instance` is that of the plan which was handed out."""

    def __init__(self, log: DayLog, instance: Instance) -> None:
        assert log.handout and log.handout.step.plan
        self.log, self.handout, self.instance = log, log.handout, instance
        self.now = log.now()
        self.pulse = log.pulse(self.now)
        self._handed = log.handout.step.plan
        self._plans: dict[tuple[tuple[int, float], ...], Plan] = {}

    def plan(self, breakdowns: Mapping[int, float] | None = None) -> Plan:
        """The drivers' plan as it stands now, if these routes broke down at these times."""
        known = self._handed.underway.out_of_service if self._handed.underway else ()
        times = sorted((breakdowns or {}).items(), key=lambda each: each[1])
        key = tuple((n, at) for n, at in times if n in self._handed.numbers and n not in known)
        if key not in self._plans:
            self._plans[key] = self._advanced(key)
        return self._plans[key]

    def plan_for(self, instance: Instance, breakdowns: Mapping[int, float]) -> Plan:
        """The same, less the orders that the desk's instance no longer has."""
        plan = self.plan(breakdowns)
        if self.now is None or self.instance.node_of.keys() <= instance.node_of.keys():
            return plan
        return advance(instance, waiting(plan), self.now)

    def _advanced(self, breakdowns: tuple[tuple[int, float], ...]) -> Plan:
        plan, route_of = self._handed, self.handout.route_of
        if self.now is None:
            return plan
        for number, at in (*breakdowns, (None, self.now)):
            at = min(max(at, plan.underway.now if plan.underway else 0.0), self.now)
            planned = {id for route in plan.routes for id in route.stops}
            # What a broken-down vehicle has served, it served before, whenever that was reported.
            reports = [
                Report(id, min(report.done, at), report.outcome)
                for id, report in self.log.reports.items()
                if id in planned and (report.done <= at or route_of[id] == number)
            ]
            broken = [number] if number and number in plan.numbers else []
            plan = advance(
                self.instance,
                plan,
                at,
                progress=reports,
                out_of_service=broken,
                is_all_progress=True,
            )
        return plan


def waiting(plan: Plan) -> Plan:
    """A start for `advance` or a solve, which would take a trip that is due just now as gone."""
    underway = plan.underway
    assert underway is not None
    soon, routes = underway.now + 1e-4, []
    for route in plan.routes:
        left = past.departs if (past := underway.past_of(route.number)) else ()
        later = (max(time or 0.0, soon) for time in route.departs[len(left) :])
        routes.append(replace(route, departs=(*left, *later)))
    return replace(plan, routes=tuple(routes))


def fitted(instance: Instance, routes: tuple[Route, ...], driven: Plan) -> Iterator[Route]:
    """The routes with the past of the `driven` plan. An order that missed its trip is on none."""
    underway = driven.underway
    assert underway is not None
    own, theirs = ({route.number or 0: route for route in each} for each in (routes, driven.routes))
    for number in sorted({*own, *(past.number for past in underway.pasts)}):
        past = underway.past_of(number) or Past(number, own[number].vehicle_type)
        route = own.get(number, Route(past.vehicle_type, ()))
        if stops := _stops(instance, route, past, underway):
            yield _timed(instance, route, stops, past, theirs.get(number), underway)


def takes_pickups(past: Past, underway: Underway | None) -> bool:
    """Whether a stop that needs nothing from the depot can still join the trip that has left."""
    last, now = past.visits[-1][-1], underway.now if underway else 0.0
    is_running = bool(past.aboard) or last.state == "next" or last.leaves > now
    return is_running and not past.is_over and not past.undelivered


def trips_of(instance: Instance, stops: tuple[str, ...]) -> list[list[str]]:
    trips: list[list[str]] = [[]]
    for id in stops:
        if id in instance.depot_nodes:
            trips.append([])
        else:
            trips[-1].append(id)
    return trips


def _stops(instance: Instance, route: Route, past: Past, underway: Underway) -> tuple[str, ...]:
    """The stops of the past, then the orders aboard in the desk's order, then its later trips."""
    planned, held = trips_of(instance, route.stops), underway.states
    trips = [[visit.id for visit in trip] for trip in past.visits]
    if trips:
        open_trip = planned[len(trips) - 1] if len(trips) <= len(planned) else []
        joining = open_trip if takes_pickups(past, underway) else []
        pickups = [
            id
            for id in joining
            if id not in held and can_join(instance, store_of(instance, id), past.departs[-1])
        ]
        ahead = (id for id in route.stops if id in past.aboard or id in pickups)
        trips[-1] += dict.fromkeys([*ahead, *past.aboard])
    if not past.is_over:
        gone = {id for trip in trips for id in trip} | held.keys()
        # Reports may show that the trips were driven in another order.
        later = (t for k, t in enumerate(planned) if k >= len(past.visits) or gone.isdisjoint(t))
        trips += filter(None, [[id for id in trip if id not in gone] for trip in later])
    vehicle = instance.vehicle_types[instance.kind_of[past.vehicle_type]]
    depot = instance.depot_at(instance.home_of(vehicle)).id
    return tuple(id for trip in trips for id in (depot, *trip))[1:]


def _timed(
    instance: Instance,
    route: Route,
    stops: tuple[str, ...],
    past: Past,
    driven: Route | None,
    underway: Underway,
) -> Route:
    """With the times that the driver has, or else those of the desk, or else the best."""
    is_same = driven and (driven.vehicle_type, driven.stops) == (past.vehicle_type, stops)
    bare = Route(past.vehicle_type, stops, number=past.number)
    options = [driven] if driven and is_same else []
    if route.stops == stops:
        departs = (*past.departs, *route.departs[len(past.departs) :])
        after = past.rest.after if past.rest else route.break_after
        options.append(replace(bare, departs=departs, break_after=after))
    tried = []
    for option in options if is_same else [*options, bare]:
        priced, faults = price_route(instance, option, underway)
        timed = replace(priced.route, number=past.number) if priced else option
        if not faults:
            return timed
        tried.append(timed)
    return tried[0 if is_same else -1]
