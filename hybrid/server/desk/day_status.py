"""A day's status, in a word and a sentence. Nothing is claimed that was not proved."""

from typing import Any

from hybrid.findings import Findings
from hybrid.reports.content import verdicts, wording
from hybrid.server.desk.day_state import DayState
from hybrid.server.desk.past_guards import SERVED


def summary(state: DayState) -> dict[str, Any]:
    """The status and the figures that the list of days and the top of the page show."""
    found, (label, tone, sentence) = state.findings, _status(state)
    return {
        "status": {"label": label, "tone": tone, "sentence": sentence},
        "cost": None if found.cost is None else wording.money(found.cost),
        "stores": len(state.instance.stores),
        "route_count": len(found.routes),
    }


def figures(found: Findings) -> dict[str, str | None]:
    """The cost, the bound and the gap, as text."""
    return {
        "cost": None if found.cost is None else wording.money(found.cost),
        "bound": None if found.lower_bound is None else wording.money(found.lower_bound),
        "gap": None if found.gap is None else wording.percent(found.gap),
    }


def _status(state: DayState) -> tuple[str, str, str]:
    """The label, the tone and the sentence of the day's status."""
    found = state.findings
    if found.pricing is None:
        return "Not planned", "", f"{wording.size(state.instance)}."
    if state.broken:
        broken = wording.count(len(state.broken), "rule")
        return "Breaks a rule", "bad", f"{broken} broken. Move a stop, undo, or plan again."
    if missing := len(found.pricing.violations):
        orders = wording.count(missing, "order")
        return "Incomplete", "warn", f"{orders} on no route. Drag to a route, or plan again."
    left = len(state.step.unserved)
    rest = f" {wording.count(left, 'store')} left out." if left else ""
    if state.underway:
        done = sum(each in SERVED for each in state.underway.states.values())
        stops = sum(len(route.stops) for route in found.routes)
        return "Under way", "warn" if left else "", f"{done} of {stops} stops done.{rest}"
    if state.step.result is None:
        sentence = f"Keeps every rule.{rest} A cheaper plan may exist."
        return "Edited", "warn" if left else "", sentence
    sentence = verdicts.verdict(found)
    if found.restricted and found.status != "optimal":
        sentence = "Planned around the earlier plan. One made afresh may cost less."
    if state.step.unserved:
        return "Some left out", "warn", sentence
    return ("Optimal", "good", sentence) if found.status == "optimal" else ("Valid", "", sentence)
