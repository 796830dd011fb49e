"""Numbers and sentences that read the same in the terminal, the page and the sheets."""

import math
import re
from dataclasses import asdict

from hybrid.findings import Findings
from instances import Instance, Pricing
from instances.judging.pricing import PricedRoute

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_STATUS = {
    "optimal": "No plan costs less.",
    "feasible": "A valid plan, not proved to be the cheapest.",
    "infeasible": "Proved: no plan keeps every rule.",
    "unknown": "No plan was found in time, though one may exist.",
}


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey and XML cannot hold."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def money(amount: float) -> str:
    return f"{amount:.2f}" if math.isfinite(amount) else "infinite"


def quantity(amount: float) -> str:
    """A load or a distance, without the noise of binary fractions."""
    return f"{amount:.10g}"


def percent(share: float) -> str:
    """A gap. A small one must not read as none."""
    return "<0.01%" if 1e-6 < share < 1e-4 else f"{max(share, 0):.2%}"


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "s")


def clock(hours: float) -> str:
    """8.5 as 08:30. Past midnight the hours go on: 25:10."""
    whole, minutes = divmod(round(hours * 60), 60)
    return f"{whole:02}:{minutes:02}"


def moment(instance: Instance, hours: float) -> str:
    """A time as the input gave it: on a clock, or in hours. Empty for no limit."""
    if math.isinf(hours):
        return ""
    return clock(hours) if instance.clock_times else f"{hours:.2f} h"


def delay(instance: Instance, hours: float) -> str:
    """How late a stop is. Empty when it is on time."""
    if hours <= 1e-9:
        return ""
    return f"{math.ceil(hours * 60 - 1e-6)} min" if instance.clock_times else f"{hours:.2f} h"


def size(instance: Instance) -> str:
    fleet = count(len(instance.vehicle_types), "vehicle type")
    return f"{count(len(instance.stores), 'store')}, {fleet}"


def cost_terms(priced: Pricing | PricedRoute) -> dict[str, float]:
    return asdict(priced.costs)


def left_out(result: Findings) -> list[str]:
    """One line for each unserved store, which names it once."""
    return [
        left.reason if repr(left.id) in left.reason else f"{left.id}: {left.reason}"
        for left in result.unserved
    ]


def verdict(result: Findings) -> str:
    """What the status means."""
    sentence = _STATUS[result.status]
    if result.unserved and result.plan is not None:
        stores = count(len(result.unserved), "store")
        sentence = f"{stores} left out; the figures are for the rest. {sentence}"
    return f"Interrupted. {sentence}" if result.interrupted else sentence
