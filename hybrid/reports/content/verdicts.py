"""What every report says of a plan as a whole: its status, its warnings, and what it breaks."""

from hybrid.findings import Findings, Unserved
from hybrid.reports.content.wording import count, may_skip, skipped
from instances import Instance, Plan, Pricing
from instances.judging.pricing import price_part

_STATUS = {
    "optimal": "No plan costs less.",
    "feasible": "A valid plan, not proved to be the cheapest.",
    "infeasible": "Proved: no plan keeps every rule.",
    "unknown": "No plan was found in time, though one may exist.",
}
UNPLANNED = "on no route"
"""The reason for a store that was not left out on purpose, which breaks a rule."""
_LOCKED_OUT = "No plan was found that keeps the locked routes; one without them may exist."


def violations(result: Findings) -> tuple[str, ...]:
    """The rules that the plan breaks. A solve leaves none, but an edit by hand may."""
    return result.pricing.violations if result.pricing else ()


def off_routes(result: Findings) -> dict[str, str]:
    """By id, why each store is on no route of the plan, in words that give no cost away."""
    if result.pricing is None:
        return {}
    served = {stop.id for route in result.routes for stop in route.stops}
    reasons = {left.id: left.reason for left in result.unserved}
    reasons |= dict.fromkeys(result.pricing.skipped, "skipped, as it is optional")
    return {id: reasons.get(id, UNPLANNED) for id in result.instance.node_of if id not in served}


def failed(result: Findings) -> tuple[str, ...]:
    return result.pricing.underway.failed if result.pricing and result.pricing.underway else ()


def attention(result: Findings) -> list[str]:
    """For a file without a place of its own for them: what is broken, left out or at risk."""
    left = [id for id, why in off_routes(result).items() if why != UNPLANNED]
    return [
        *(f"Broken rule: {violation}" for violation in violations(result)),
        *([f"Not served: {', '.join(left)}"] if left else []),
        *([f"Failed: {', '.join(failed(result))}"] if failed(result) else []),
        *(f"At risk: {risk.reason}" for route in result.routes for risk in route.at_risk),
    ]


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
    """For the run sheet of a plan that breaks rules: those of this route, and of the fleet."""
    if not (broken := violations(result)):
        return ""
    prefix = f"route {number}: "
    own = "; ".join(each.removeprefix(prefix) for each in broken if each.startswith(prefix))
    missed = {f"store '{id}' is not visited" for id in result.instance.node_of}
    shared = "; ".join(e for e in broken if not e.startswith("route ") and e not in missed)
    own = own or ("none" if number else "")
    parts = {"On this route": own, "In the whole plan": shared}
    return verdict(result) + "".join(f" {where}: {text}." for where, text in parts.items() if text)


def judged(instance: Instance, plan: Plan) -> tuple[Pricing, tuple[Unserved, ...]]:
    """The pricing, and the stores that are skipped or that the plan leaves out on purpose."""
    pricing = price_part(instance, plan, plan.left_out)
    others = instance.node_of.keys() - {id for route in plan.routes for id in route.stops}
    others -= set(pricing.skipped)
    left = (Unserved(id, why) for id, why in plan.left_out.items() if id in others)
    return pricing, (*skipped(instance, pricing), *left)
