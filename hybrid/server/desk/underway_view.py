"""The clock of a day under way, and the stops that the dispatcher must see to."""

from collections.abc import Iterator
from typing import Any

from hybrid.reports.content import wording
from hybrid.reports.content.itinerary import store_of
from hybrid.reports.content.navigation import with_phones
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.late_order import second_name
from hybrid.server.desk.past_guards import SERVED
from hybrid.server.page_words import page_words
from instances import Store
from instances.judging.timetable import Stop
from instances.problem.model import tolerant

_LATE = (
    "Your delivery today is running late. We now expect to be with you at about {}. We are sorry."
)
_MISSED = (
    "We cannot reach you by {} today, and now expect to be with you at about {}. We are sorry."
    " Can you still take the delivery then?"
)
_UNPLANNED = "We are sorry: we may not be able to deliver your order today. We will be in touch."


def underway_view(state: DayState) -> dict[str, Any] | None:
    """None until the day is started."""
    if state.underway is None:
        return None
    alerts = list(_alerts(state))
    return {
        "clock": wording.clock(state.underway.now),
        "alerts": alerts,
        "risks": list(_other_risks(state, {alert["id"] for alert in alerts})),
        "failed": list(_failed(state)),
        "out_of_service": state.underway.out_of_service,
    }


def _alerts(state: DayState) -> Iterator[dict[str, Any]]:
    """Each order that will be late or missed, the one that was promised soonest first."""
    served = state.step.served
    stops = {stop.id: (r.number, stop) for r in state.pricing.routes for stop in r.stops}
    promised = state.driven.handout.route_of if state.driven else {}
    for store in sorted(state.instance.stores, key=lambda store: min(store.due, store.latest)):
        if store.id not in served and (store.id in promised or not store.is_optional):
            missed = {"kind": "missed", "text": "On no route", "message": _UNPLANNED}
            yield {**_contact(store), "route": None, **missed}
        elif store.id in stops and state.progress_of(store.id) not in SERVED:
            number, stop = stops[store.id]
            if lateness := _lateness(store, stop):
                yield {**_contact(store), "route": number, **lateness}


def _lateness(store: Store, stop: Stop) -> dict[str, str] | None:
    expected = wording.clock(stop.start)
    if stop.start > tolerant(store.latest):
        closes = wording.clock(store.latest)
        text, message = f"Expected {expected}, closes {closes}", _MISSED.format(closes, expected)
        return {"kind": "missed", "text": text, "message": message}
    if stop.start > tolerant(store.due):
        text = f"Expected {expected}, due {wording.clock(store.due)}"
        return {"kind": "late", "text": text, "message": _LATE.format(expected)}
    return None


def _other_risks(state: DayState, listed: set[str]) -> Iterator[str]:
    assert state.driven
    for risk in state.pricing.at_risk:
        if risk.id not in listed:
            yield f"route {risk.route}: {page_words(risk.reason)}"
    for id, report in state.driven.log.reports.items():
        if id in state.step.cancelled and report.outcome == "delivered":
            yield f"the order '{id}' was delivered before its driver knew of the cancellation"


def _failed(state: DayState) -> Iterator[dict[str, Any]]:
    assert state.underway and state.driven
    reports, instance = state.driven.log.reports, state.instance
    for id in state.underway.failed:
        store = store_of(instance, id)
        is_open = state.underway.now < store.latest < float("inf")
        yield _contact(store) | {
            "time": wording.clock(state.underway.visits[id].leaves),
            "reason": reports[id].reason if id in reports else "",
            "again": second_name(id) if second_name(id) in state.orders.node_of else None,
            "latest": wording.clock(store.latest) if is_open else "",
        }


def _contact(store: Store) -> dict[str, Any]:
    pieces = (piece for note in store.info.items() for piece in with_phones(*note))
    phone = next(({"text": text, "link": link} for text, link in pieces if link), None)
    name = next((text for key, text in store.info.items() if "name" in key.lower()), "")
    return {"id": store.id, "name": name, "phone": phone}
