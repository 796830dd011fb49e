"""The checker's rules of time and decay, for all days at once."""

import numpy as np

from hybrid.simulation.chance import Daily
from instances import Product, Store, Zone
from instances.fields.goods import SLIGHT_DECAY
from instances.fields.records import TOLERANCE


def arrival(zone: Zone, leaves: Daily, hours: Daily) -> Daily:
    """As `Zone.arrival`, by way of the free-flow hours that a vehicle gets through from time 0."""
    starts, factors = np.array([(0.0, 1.0), *zone.speeds]).T
    done = np.concatenate([[0.0], np.cumsum(np.diff(starts) * factors[:-1])])
    first = np.searchsorted(starts[1:], leaves, side="right")
    goal = done[first] + (leaves - starts[first]) * factors[first] + hours
    last = np.searchsorted(done[1:], goal, side="right")
    return np.where(
        first == last,
        leaves + hours / factors[first],
        starts[last] + (goal - done[last]) / factors[last],
    )


def service_start(store: Store, arrives: Daily) -> Daily:
    start = np.maximum(arrives, store.ready)
    for shuts, reopens in store.closed_periods():
        start = np.where((shuts + TOLERANCE < start) & (start < reopens), reopens, start)
    return start


def quality(product: Product, age: Daily) -> Daily:
    if product.curve:
        ages, qualities = np.array(product.curve).T
        return np.interp(age, ages, qualities)
    decay = product.decay_rate * age
    return np.exp(-decay) if product.decay_order == 1 else 1 - decay


def loss(product: Product, amount: float, age: Daily) -> Daily:
    """What an amount has lost at an age. By `power`, fully spoilt goods cost infinity."""
    if not (amount and product.unit_value and (product.beta or product.loss == "share")):
        return np.zeros(1)
    with np.errstate(divide="ignore", over="ignore"):
        return amount * product.unit_value * _share_lost(product, age)


def _share_lost(product: Product, age: Daily) -> Daily:
    """`q^beta - 1` or `1 - q`, to full precision even where the decay is slight."""
    left, decay = np.maximum(quality(product, age), 0.0), product.decay_rate * age
    if product.curve:
        return 1 - left if product.loss == "share" else left**product.beta - 1
    log_quality = -decay if product.decay_order == 1 else np.log1p(-np.minimum(decay, 1.0))
    if product.loss == "share":
        return -np.expm1(log_quality)
    is_slight = decay * min(1.0, -product.beta) < SLIGHT_DECAY
    return np.where(is_slight, np.expm1(product.beta * log_quality), left**product.beta - 1)
