"""How a day stands, in a word and a sentence. Nothing is claimed that was not proved."""

from typing import Any

from hybrid.reports.content import verdicts, wording
from hybrid.server.desk.day_state import DayState


def summary(state: DayState) -> dict[str, Any]:
    """Enough for the list of days, and for the top of the page."""
    found, (label, tone, sentence) = state.findings, _standing(state)
    return {
        "status": {"label": label, "tone": tone, "sentence": sentence},
        "cost": None if found.cost is None else wording.money(found.cost),
        "stores": len(state.instance.stores),
        "route_count": len(found.routes),
    }


def _standing(state: DayState) -> tuple[str, str, str]:
    found = state.findings
    if found.pricing is None:
        return "Not planned", "", f"{wording.size(state.instance)}."
    if state.broken:
        broken = wording.count(len(state.broken), "rule")
        return "Breaks a rule", "bad", f"{broken} broken. Move a stop, undo, or plan again."
    if missing := len(found.pricing.violations):
        orders = wording.count(missing, "order")
        return "Incomplete", "warn", f"{orders} on no route. Drag to a route, or plan again."
    if state.step.result is None:
        left = len(state.step.unserved)
        rest = f" {wording.count(left, 'store')} left out." if left else ""
        sentence = f"Keeps every rule.{rest} A cheaper plan may exist."
        return "Edited", "warn" if left else "", sentence
    sentence = verdicts.verdict(found)
    if found.restricted and found.status != "optimal":
        sentence = "Planned around the earlier plan. One made afresh may cost less."
    if state.step.unserved:
        return "Some left out", "warn", sentence
    return ("Optimal", "good", sentence) if found.status == "optimal" else ("Valid", "", sentence)
