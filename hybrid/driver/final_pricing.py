"""The last step of every solve: price its plan against the user's own instance.

The solvers may have worked on a variant, with vehicles pooled, routes locked, or stores left out
or made optional. What they say of a variant's cost never reaches the user unchecked.
"""

from dataclasses import replace

from hybrid.findings import OPTIMAL_GAP
from hybrid.reports.content.wording import skipped
from hybrid.result import Result
from instances import Instance
from instances.judging.pricing import as_driven, price_part
from instances.judging.undercuts import is_undercut, report_undercut

_INVALID = "the plan that was found breaks a rule, which is a fault in hvrp; please report it: "


def priced_against(instance: Instance, result: Result) -> Result:
    """With the cost that `check` gives the plan, and only a bound and status that agree with it."""
    result = replace(result, instance=instance)
    if result.plan is None:
        return result
    left_out = {store.id for store in result.unserved}
    pricing = price_part(instance, result.plan, left_out)
    if pricing.violations:
        reasons = tuple(_INVALID + violation for violation in pricing.violations)
        nothing = replace(result, plan=None, pricing=None, lower_bound=None, unserved=())
        return replace(nothing, status="unknown", reasons=reasons)
    optional = (store for store in skipped(instance, pricing) if store.id not in left_out)
    bound, warnings = checked_bound(result.lower_bound, pricing.cost)
    result = replace(
        result,
        plan=as_driven(instance, pricing),
        pricing=pricing,
        lower_bound=bound,
        unserved=(*result.unserved, *optional),
        warnings=(*result.warnings, *warnings),
    )
    is_proved = result.gap is not None and result.gap <= OPTIMAL_GAP
    return result if is_proved else replace(result, status="feasible")


def checked_bound(bound: float | None, cost: float) -> tuple[float | None, tuple[str, ...]]:
    """The bound, less any rounding above the cost; or none and a warning, if it is undercut."""
    if bound is not None and is_undercut(bound, cost):
        return None, (report_undercut(bound, cost),)
    return None if bound is None else min(bound, cost), ()
