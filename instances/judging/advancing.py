"""Moving a plan on to a later time of day, with no solve: what has left, is done or is aboard."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from instances.errors import InputError, listed, refuse, shown
from instances.judging.past_rules import cut_off
from instances.judging.pricing import as_driven, price
from instances.judging.reason_wording import time_text
from instances.judging.route_history import RouteHistory
from instances.messages import Fault, Option, say
from instances.problem.model import Instance, tolerant
from instances.problem.past import Report, Underway
from instances.problem.plan import Plan, Route


def advance(
    instance: Instance,
    plan: Plan,
    now: float,
    *,
    progress: Iterable[Report] = (),
    out_of_service: Collection[int] = (),
    is_all_progress: bool = False,
) -> Plan:
    """The plan as it stands at `now`, with its past in `Plan.underway`. `price` gives its times.

    Cancelled orders go, and trips that have not left wait for their vehicles. The orders of a route
    that is `out_of_service` and those that are new are on no route. The `progress` adds to the
    plan's earlier reports, or with `is_all_progress` takes their place.
    """
    before = plan.underway
    routes = {route.number or 0: route for route in _numbered(instance, plan)}
    reports = {report.id: report for report in _distinct(progress)}
    refuse(_faults(instance, routes, before, now, reports, out_of_service))
    if before and now < before.now:
        then, asked = time_text(instance, before.now), time_text(instance, now)
        what = f"the plan is already at {then}, after {asked}"
        raise InputError(Fault("now", what, "give a later time, or start from an earlier plan"))
    kept, pasts = [], []
    for number, route in routes.items():
        if route.vehicle_type not in instance.kind_of:
            kept.append(route)
            continue
        history = RouteHistory(instance, route, before, plan.stated_times)
        history.take_reports(reports, now, is_all=is_all_progress)
        later, past = history.at(now, out_of_service=number in out_of_service)
        kept += [later] if later.stops else []
        pasts += [past] if past else []
    advanced = Plan(tuple(kept), Underway(now, tuple(pasts)))
    times = as_driven(instance, price(instance, advanced)).stated_times
    return replace(advanced, stated_times=times)


def _numbered(instance: Instance, plan: Plan) -> Iterator[Route]:
    """The routes in order, with each store only once. A past that has lost its route gets one."""
    pasts = plan.underway.pasts if plan.underway else ()
    routes = {past.number: Route(past.vehicle_type, ()) for past in pasts}
    routes |= {n: route for n, route in zip(plan.numbers, plan.routes, strict=True) if route.stops}
    owner = {id: past.number for past in pasts for id in past.held}
    owner |= dict.fromkeys(cut_off(instance, pasts), 0)
    types = {past.number: past.vehicle_type for past in pasts}
    for number, route in sorted(routes.items()):
        places, seen = [], set()
        for place, id in enumerate(route.stops):
            if id in instance.depot_nodes or (
                owner.setdefault(id, number) == number and id not in seen
            ):
                places.append(place)
            seen.add(id)
        after = places.index(route.break_after) if route.break_after in places else None
        stops = tuple(route.stops[place] for place in places)
        yield Route(types.get(number, route.vehicle_type), stops, route.departs, after, number)


def _distinct(progress: Iterable[Report]) -> list[Report]:
    reports = list(dict.fromkeys(progress))
    twice = [id for id, rows in Counter(report.id for report in reports).items() if rows > 1]
    refuse(Fault("progress", f"store {shown(id)} has two rows", "keep one") for id in twice)
    return reports


def _faults(
    instance: Instance,
    routes: Mapping[int, Route],
    before: Underway | None,
    now: float,
    reports: Mapping[str, Report],
    out_of_service: Collection[int],
) -> Iterator[str]:
    has = f"its routes are {listed(list(routes))}" if routes else "it has no routes"
    for number in out_of_service:
        if number not in routes:
            yield Fault("out of service", f"the start has no route {number}", has)
    for number, route in routes.items():
        # A route without a type has been given no vehicle, and so has not left.
        if route.vehicle_type and route.vehicle_type not in instance.kind_of:
            what = f"its type {shown(route.vehicle_type)} is not in the fleet"
            remedy = say("keep the type, and use {}", Option(f"--out-of-service {number}"))
            yield Fault(f"route {number} of the start", f"{what}, so its past is unknown", remedy)
    planned = {id for r in routes.values() if r.vehicle_type for id in r.stops}
    planned |= {id for past in (before.pasts if before else ()) for id in past.held}
    for id, report in reports.items():
        if id in instance.depot_nodes:
            yield Fault("progress", f"{shown(id)} is a depot", "give rows for stores only")
        elif id not in planned and not (before and id not in instance.node_of):
            what = f"store {shown(id)} is on no route of the start"
            yield Fault("progress", what, "delete its row")
        elif report.done > tolerant(now):
            done, asked = time_text(instance, report.done), time_text(instance, now)
            what = f"store {shown(id)} is done at {done}, but it is now {asked}"
            yield Fault("progress", what, "correct either")
