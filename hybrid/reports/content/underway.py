"""In words: how far a day under way has come, and what is at risk. Plain text."""

from collections.abc import Iterable, Iterator

from hybrid.reports.content.wording import clocked, count, moment
from instances import Instance, Pricing
from instances.judging.timetable import PricedRoute
from instances.problem.past import Past, Underway

DONE = "done"
_STATES = {"next": "next stop", "delivered": DONE}


def state(underway: Underway, id: str) -> str:
    """A word for a store's row; none if its order is still at the depot."""
    word = underway.states.get(id, "")
    return _STATES.get(word, word)


def outcome(underway: Underway | None, route: PricedRoute, id: str) -> str:
    """For a run sheet: `done`, `failed`, `at risk`, or nothing."""
    if underway and (word := state(underway, id)) in (DONE, "failed"):
        return word
    return "at risk" * any(risk.id == id for risk in route.at_risk)


def risks(routes: Iterable[PricedRoute]) -> list[tuple[str | None, str]]:
    """The store of each risk, if it has one, and a sentence with its times on a clock."""
    return [(k.id, f"Route {k.route}: {clocked(k.reason)}") for r in routes for k in r.at_risk]


def remarks(underway: Underway | None, route: PricedRoute) -> Iterator[str]:
    """What its driver must know beside the stops."""
    past = underway.past_of(route.number) if underway else None
    if past and past.out_of_service:
        yield "This vehicle is out of service."
    elif past and past.undelivered:
        yield f"Bring back the goods for {', '.join(past.undelivered)}."
    yield from (f"At risk: {clocked(risk.reason)}." for risk in route.at_risk)


def sections(instance: Instance, pricing: Pricing) -> dict[str, list[str]]:
    """Lines by their heading; none unless the day is under way."""
    if (underway := pricing.underway) is None:
        return {}
    routes = {route.number: route for route in pricing.routes}
    numbers = sorted({*routes, *(past.number for past in underway.pasts)})
    positions = (
        f"Route {number}: "
        + "; ".join(_position(instance, underway, underway.past_of(number), routes.get(number)))
        for number in numbers
    )
    visits = underway.visits
    return {
        f"At {moment(instance, underway.now)}": list(positions),
        "Failed, and not sent again unless you copy the order under a new id": [
            f"{id}, at {moment(instance, visits[id].leaves)}" for id in underway.failed
        ],
        "At risk": [f"Route {risk.route}: {risk.reason}" for risk in pricing.at_risk],
    }


def _position(
    instance: Instance, underway: Underway, past: Past | None, route: PricedRoute | None
) -> Iterator[str]:
    visits = [visit for trip in past.visits for visit in trip] if past else []
    if done := sum(visit.state != "next" for visit in visits):
        yield f"{count(done, 'stop')} done"
    if past and past.out_of_service:
        yield "out of service"
        return
    if visits and visits[-1].state == "next":
        yield f"next is {visits[-1].id} at {moment(instance, visits[-1].start)}"
    if past and past.aboard:
        yield f"{count(len(past.aboard), 'more order')} aboard"
    if past and past.rides_back:
        yield f"brings back {', '.join(past.rides_back)} (cancelled)"
    if route is None:
        return
    if waiting := route.trips[len(past.departs) if past else 0 :]:
        yield f"leaves{' again' if visits else ''} at {moment(instance, waiting[0].departs)}"
    else:
        verb = "ends" if route.back > underway.now else "ended"
        yield f"{verb} at {moment(instance, route.back)}"
