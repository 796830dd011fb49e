"""A tap that arrives after its stop has gone to another route, or to none.

The driver was there, so the stop returns to that driver's route and nobody else goes. That makes a
new version of the plan that the drivers have, to which the dispatcher's plan is then fitted.
"""

from dataclasses import replace
from pathlib import Path

from hybrid.reports.content.itinerary import store_of
from hybrid.server.desk.day_log import StopReport, changing_log
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.driven_day import waiting
from hybrid.server.desk.saved_day import cached_day
from hybrid.server.drivers.links import DriverLink
from instances import Plan
from instances.judging.advancing import advance
from instances.problem.past import Outcome, Past, Report, Visit


def give_back(
    folder: Path, link: DriverLink, id: str, outcome: Outcome, reason: str, seconds_ago: float
) -> str | None:
    """Record the stop on the link's route, or say why that cannot be."""
    with changing_log(folder) as log:
        handed, done = cached_day(folder).handed_out, log.now(seconds_ago)
        if handed is None or log.handout is None or done is None:
            return "the day's start was taken back"
        if id in log.reports:
            return "it has been reported on another route"
        if id not in handed.instance.node_of:
            return "the order has been cancelled"
        kinds = {route.number: route.vehicle_type for route in handed.step.routes}
        if id in handed.instance.partner_of or kinds.get(link.number, link.vehicle) != link.vehicle:
            return "it is no longer on your route"
        plan, old = _with_visit(handed, link, Report(id, done, outcome)), log.handout
        changed = {link.number, old.route_of.get(id, link.number)}
        step = old.step.changed(old.step.label, plan=plan)
        log = log.with_version(step, changed, handed.instance.node_of)
        report = StopReport(done, outcome, " ".join(reason.split()))
        replace(log, reports=log.reports | {id: report}).write(folder)
    return None


def _with_visit(handed: DayState, link: DriverLink, report: Report) -> Plan:
    """The drivers' plan with this stop in the past of the link's route, and on no other."""
    assert handed.driven
    instance = handed.instance
    others = instance.subset(instance.node_of.keys() - {report.id})
    plan = handed.driven.plan_for(others, handed.step.breakdowns)
    underway = plan.underway
    assert underway
    past = underway.past_of(link.number) or Past(link.number, link.vehicle)
    *earlier, last = past.visits or ((),)
    node = instance.node_of[report.id]
    vehicle = instance.vehicle_types[instance.kind_of[link.vehicle]]
    start = max(0.0, report.done - store_of(instance, report.id).service)
    departs = max(0.0, start - instance.hours(vehicle, instance.home_of(vehicle), node))
    visits = [*last, Visit(report.id, start, start, report.done, report.outcome)]
    past = replace(
        past,
        departs=past.departs or (departs,),
        visits=(*earlier, tuple(sorted(visits, key=lambda visit: visit.leaves))),
        is_stranded=past.out_of_service,
    )
    pasts = (*(each for each in underway.pasts if each.number != past.number), past)
    plan = waiting(replace(plan, underway=replace(underway, pasts=pasts)))
    return advance(instance, plan, underway.now, progress=[report])
