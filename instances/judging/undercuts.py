"""A dual bound that a valid plan undercuts is false. That is never passed over in silence."""

import math
import warnings

UNDERCUT = "a valid plan undercuts a lower bound"
"""How the warning begins. The tests turn a warning that begins so into an error."""
_RELATIVE_NOISE, _ABSOLUTE_NOISE = 1e-6, 1e-9


def is_undercut(bound: float, cost: float) -> bool:
    """Whether a bound is above a plan's cost by more than rounding explains."""
    return bound > cost * (1 + _RELATIVE_NOISE) + _ABSOLUTE_NOISE


def report_undercut(bound: float, cost: float) -> str:
    """Issue a `RuntimeWarning` that asks for a report, and return its text for the result."""
    claim = "no plan exists" if bound == math.inf else f"none costs less than {bound:.10g}"
    message = (
        f"{UNDERCUT}: it costs {cost:.10g}, after a proof that {claim}. The plan stands and that"
        " bound is dropped. This is a fault in hvrp or in its MIP solver; please report it, with"
        " the input and the options"
    )
    warnings.warn(message, RuntimeWarning, stacklevel=2)
    return message
