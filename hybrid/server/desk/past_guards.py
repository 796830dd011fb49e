"""What a planner may no longer do on a day under way. Each guard raises `InputError`."""

from collections.abc import Iterable, Iterator

from hybrid.server.desk.day_state import DayState
from hybrid.server.page_words import page_words
from instances import InputError, Plan, price
from instances.errors import shown

SERVED = ("done", "delivered", "failed")


def require_not_served(state: DayState, ids: Iterable[str]) -> None:
    for id in ids:
        if state.progress_of(id) == "failed":
            raise InputError(f"the order {shown(id)} has failed; use Send again")
        if state.progress_of(id) in SERVED:
            raise InputError(f"the order {shown(id)} is done")


def require_movable(state: DayState, ids: tuple[str, ...], route: int | None) -> None:
    """Let the orders move to a trip of this `route` that it has now, or with None elsewhere."""
    require_not_served(state, ids[:1])
    for past in state.pasts:
        if ids[0] in past.held and ids[0] not in past.aboard:
            raise InputError(f"route {past.number} is on its way to {shown(ids[0])}")
        for id in ids:
            if id in past.held and route != past.number:
                raise InputError(
                    f"the order {shown(id)} has left with route {past.number} and stays aboard"
                )


def require_no_breach(state: DayState, plan: Plan) -> None:
    if state.underway:
        breaches = price(state.instance, Plan(plan.routes, state.underway)).breaches
        for breach in breaches:
            if breach not in state.pricing.breaches:
                raise InputError(page_words(breach))


def require_not_overtaken(present: DayState, other: DayState, verb: str) -> None:
    """Let undo or redo lead to the `other` step, unless the day has since gone another way."""
    known = set(_overtaken(present))
    for fact in _overtaken(other):
        if fact not in known:
            raise InputError(f"that can no longer be {verb}, as {fact}")


def _overtaken(state: DayState) -> Iterator[str]:
    """What has happened, and is otherwise in the state's drafted plan."""
    step = state.drafted
    underway = state.driven.plan(step.breakdowns).underway if state.driven else None
    if underway is None or state.underway is None:
        return
    for number in underway.out_of_service:
        if number not in step.breakdowns:
            yield f"the drivers have the plan without the vehicle of route {number}"
    route_of = {id: route.number for route in step.routes for id in route.stops}
    for past in underway.pasts:
        # A report may come in after its route was cut short.
        unlisted = past.number if past.out_of_service else None
        for id in past.held:
            if id not in state.instance.node_of and underway.states[id] in SERVED:
                yield f"the order {shown(id)} is done"
            elif id in state.instance.node_of and route_of.get(id, unlisted) != past.number:
                yield f"the order {shown(id)} has left with route {past.number}"
    for id in sorted(route_of.keys() & state.instance.node_of.keys() - state.step.served):
        if route_of[id] not in step.breakdowns:
            yield f"route {route_of[id]} has left without {shown(id)}"
