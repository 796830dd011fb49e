"""In words: how far a day under way has come, and what is at risk. Plain text."""

from collections.abc import Iterator

from hybrid.reports.content.wording import count, moment
from instances import Instance, Pricing
from instances.judging.timetable import PricedRoute
from instances.problem.past import Past, Underway

_STATES = {"next": "next stop", "delivered": "done"}


def state(underway: Underway, id: str) -> str:
    """A word for a store's row; none if its order is still at the depot."""
    word = underway.states.get(id, "")
    return _STATES.get(word, word)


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
        "Failed, and not sent again": [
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
