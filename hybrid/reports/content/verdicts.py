"""What every report says of a plan as a whole: its status, its warnings, and what it breaks."""

from hybrid.findings import Findings
from hybrid.reports.content.wording import count, may_skip

_STATUS = {
    "optimal": "No plan costs less.",
    "feasible": "A valid plan, not proved to be the cheapest.",
    "infeasible": "Proved: no plan keeps every rule.",
    "unknown": "No plan was found in time, though one may exist.",
}
_LOCKED_OUT = "No plan was found that keeps the locked routes; one without them may exist."


def violations(result: Findings) -> tuple[str, ...]:
    """The rules that the plan breaks. A solve leaves none, but an edit by hand may."""
    return result.pricing.violations if result.pricing else ()


def status(result: Findings) -> str:
    return "invalid" if violations(result) else result.status


def warnings(result: Findings) -> tuple[str, ...]:
    """The warnings about the input, and then those about the solve."""
    return (*result.instance.warnings, *result.warnings)


def verdict(result: Findings) -> str:
    """What the status means."""
    if broken := violations(result):
        return f"This plan breaks {count(len(broken), 'rule')}."
    paid_for = set(result.pricing.skipped if result.pricing else ())
    others = sum(left.id not in paid_for for left in result.unserved) if result.pricing else 0
    sentences = ["Interrupted."] if result.interrupted else []
    if others:
        sentences.append(f"{count(others, 'store')} left out; the figures are for the rest.")
    if paid_for:
        sentences.append(f"{count(len(paid_for), 'store')} skipped, as part of the cost.")
    if others and result.status == "optimal":
        stores = "stores that have no skip_cost" if may_skip(result.instance) else "stores"
        sentences.append(f"No plan serves more {stores}, and none that serves as many costs less.")
    elif result.status == "unknown" and result.now is not None:
        sentences.append("No plan was found for the rest of the day.")
    elif result.status == "unknown" and result.restricted and result.restricted.locked:
        sentences.append(_LOCKED_OUT)
    else:
        sentences.append(_STATUS[result.status])
    return " ".join(sentences)


def caution(result: Findings, number: int | None) -> str:
    """For the run sheet of a plan that breaks rules: which of them this route breaks."""
    if not (broken := violations(result)):
        return ""
    prefix = f"route {number}: "
    own = "; ".join(each.removeprefix(prefix) for each in broken if each.startswith(prefix))
    return verdict(result) + (f" On this route: {own}." if own else "")
