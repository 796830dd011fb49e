"""The best that can be done beside its limit, as the reasons for having no plan word them."""

import math
from collections.abc import Iterable

from instances.checking.notation import clock_text
from instances.fields.records import Product, Store
from instances.messages import say
from instances.problem.model import Instance


def quality_at_best(product: Product, age: float, joint: str = "; ") -> str:
    best, least = apart(max(0.0, product.quality(age)), product.min_quality)
    rule = f"the minimum is {least}" if product.min_quality else "it must stay above 0"
    what = f"{product.name} at " if product.name else ""
    return f"gets {what}quality {best} at best{joint}{rule}"


def less_margin(clause: str, instance: Instance, kept: float | None = None) -> str:
    """The clause ends on a limit as the user gave it. `kept` is how much of the margin applies."""
    kept = instance.margin if kept is None else kept
    return say("{}, less a {margin} of {:.6g} h", clause, kept) if kept > 0 else clause


def beside_margin(clause: str, instance: Instance) -> str:
    """The clause ends on "in time", which allows for the margin."""
    margin = instance.margin
    return say("{} with a {margin} of {:.6g} h", clause, margin) if margin else clause


def latest_less_margin(clause: str, instance: Instance, store: Store) -> str:
    return less_margin(clause, instance, min(instance.margin, store.latest - store.ready))


def quoted(words: Iterable[str]) -> str:
    return " and ".join(f"'{word}'" for word in words)


def time_text(instance: Instance, hours: float) -> str:
    return clock_text(hours) if instance.clock_times else f"{hours:g} h"


def times_apart(instance: Instance, best: float, limit: float) -> tuple[str, str]:
    if instance.clock_times and (limit == math.inf or clock_text(best) != clock_text(limit)):
        return clock_text(best), "never" if limit == math.inf else clock_text(limit)
    first, second = apart(best, limit)
    return f"{first} h", f"{second} h"


def apart(best: float, limit: float) -> tuple[str, str]:
    """Both numbers, the first with enough digits to tell it from the second."""
    digits = next((n for n in range(4, 17) if f"{best:.{n}g}" != f"{limit:.{n}g}"), 4)
    return f"{best:.{digits}g}", f"{limit:.12g}"
