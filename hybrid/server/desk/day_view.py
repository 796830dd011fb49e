"""All that the page shows of a day. Figures come as text, so the page computes none."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hybrid.reports.content import changes, wording
from hybrid.reports.maps.colouring import route_colours
from hybrid.server.desk.day_index import DayIndex
from hybrid.server.desk.day_log import DayLog
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.day_status import figures, summary
from hybrid.server.desk.route_view import route_view
from hybrid.server.desk.underway_view import underway_view
from hybrid.server.page_words import page_words
from instances.errors import listed

_CUT_OFF = "the server stopped while it was planning; the best plan until then was kept"


def day_view(index: DayIndex, state: DayState, is_solving: bool) -> dict[str, Any]:
    found, step, driven = state.findings, state.step, state.driven
    labels = [each["label"] for each in index.steps]
    cut_off = [_CUT_OFF] if index.solving and not is_solving else []
    return {
        **summary(state),
        **figures(found),
        "name": index.name,
        "date": index.date,
        "revision": index.revision,
        "pulse": driven.pulse if driven else DayLog().pulse(),
        "handout": driven and {"version": driven.handout.version, "differing": state.differing},
        "orders": step.orders,
        "on_roads": index.on_roads,
        "undo": labels[index.at] if index.at else None,
        "redo": next(iter(labels[index.at + 1 :]), None),
        "has_plan": step.plan is not None,
        "is_valid": found.pricing is None or found.pricing.feasible,
        "leaves_out": bool(step.unserved),
        "served": sum(len(route.stops) for route in found.routes),
        "km": f"{sum(route.km for route in found.routes):.0f} km",
        "co2": wording.kg(state.pricing.co2) if wording.emits(state.instance) else None,
        "routes": _routes(state),
        "unplanned": list(_unplanned(state)),
        "cancelled": step.cancelled,
        "fleet": list(_fleet(state)),
        "changes": _changes(state),
        "underway": underway_view(state),
        "usual_drivers": changes.usual_drivers(found),
        "trouble": [*index.trouble, *cut_off],
        "broken": state.broken,
        "newly_broken": index.newly_broken,
        "warnings": [
            *_early_taps(state),
            *map(page_words, state.instance.warnings),
            *(w for w in found.warnings if w not in index.trouble),
        ],
        "notes": list(map(page_words, state.instance.notes)),
    }


def _early_taps(state: DayState) -> Iterator[str]:
    """A warning that drivers are at work on a day which the dispatcher has not started."""
    taps = state.driven.log.early_taps if state.driven and not state.underway else ()
    outcomes = {tap.stop: tap.outcome for tap in taps}
    said = [
        f"{listed(ids)} as {outcome}"
        for outcome in ("delivered", "failed")
        if (ids := [id for id, last in outcomes.items() if last == outcome])
    ]
    if said:
        yield f"drivers have reported {', and '.join(said)}; press “Start the day” to count that"


def _changes(state: DayState) -> dict[str, Any]:
    """Nothing once the drivers have this very plan, or if it has only been locked or restored."""
    found = replace(state.findings, changes=state.changes, usual_drivers=None)  # said apart
    lines = changes.route_lines(found)
    is_news = state.differing if state.driven else lines or state.findings.changes
    summary = changes.summary(found) if is_news else ""
    return {"summary": summary, "lines": lines, "coverage": changes.coverage(found)}


def _routes(state: DayState) -> list[dict[str, Any]]:
    found = state.findings
    states = {change.number: change.state for change in state.changes or ()}
    return [
        route_view(state, route) | {"colour": colour, "change": states.get(route.number)}
        for route, colour in zip(found.routes, route_colours(found).values(), strict=True)
    ]


def _unplanned(state: DayState) -> Iterator[dict[str, Any]]:
    served, pricing = state.step.served, state.findings.pricing
    skipped = wording.skipped(state.instance, pricing) if pricing else ()
    reasons = {each.id: page_words(each.reason) for each in skipped} | state.step.unserved
    for store in state.instance.stores:
        if store.id not in served:
            yield {
                "id": store.id,
                "amount": wording.quantity(store.total_demand),
                "reason": reasons.get(store.id),
                "is_optional": store.is_optional,
            }


def _fleet(state: DayState) -> Iterator[dict[str, Any]]:
    used = state.vehicles_used
    for vehicle in state.instance.vehicle_types:
        yield {
            "name": vehicle.name,
            "capacity": wording.amount(state.instance, vehicle.capacity),
            "count": vehicle.count,
            "used": used[vehicle.name],
        }
