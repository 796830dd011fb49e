"""The least rate at which goods lose value, so that a line of that slope stays below their loss.

For a convex loss that is its tangent at age 0. A loss by `share` with exponential decay is slowest
at the greatest age at which the goods can be handed over, and a quality curve on its flattest piece
before that age.
"""

import numpy as np

from hvrp_exact.routes.rich.day_buffers import CARGO
from instances.compiled.jit import Record, Records
from instances.compiled.rules import Rules

_SPARE_HOURS = 1e-6  # for the tolerance on departures, and for rounding


def cargo_of(rules: Rules, specs: Record, stops: Records) -> Records:
    """The rows of the goods, for a type whose windows have been narrowed."""
    cargo, products = np.zeros(len(rules.goods), CARGO), rules.products[rules.goods["product"]]
    cargo["product"], cargo["value"] = rules.goods["product"], rules.goods["value"]
    oldest = np.minimum(_oldest(rules, specs, stops), products["shelf_life"])
    is_concave = products["share"] & products["exponential"]
    falls = products["decay_rate"] * np.exp(-products["decay_rate"] * oldest * is_concave)
    has_curve = products["first_point"] < products["end_point"]
    for row in np.flatnonzero(has_curve):
        points = rules.curves[products["first_point"][row] : products["end_point"][row]]
        falls[row] = points["fall"][points["age"] <= oldest[row]].min()
    cargo["is_convex"] = ~(is_concave | has_curve)
    cargo["least_growth"] = cargo["value"] * -products["beta"] * falls
    return cargo


def ages_aboard(rules: Rules) -> np.ndarray:
    """[row of the goods] whether it is a delivery that ages from its trip's departure."""
    keeps = rules.products["ages_from_departure"][rules.goods["product"]]
    return np.asarray(keeps & is_delivery(rules))


def owners(rules: Rules) -> np.ndarray:
    """[row of the goods] its store."""
    orders = rules.orders
    return np.repeat(np.arange(len(orders)), orders["end_pickup"] - orders["first_delivery"])


def is_delivery(rules: Rules) -> np.ndarray:
    """[row of the goods] whether it is delivered, and not picked up."""
    return np.asarray(np.arange(len(rules.goods)) < rules.orders["first_pickup"][owners(rules)])


def _oldest(rules: Rules, specs: Record, stops: Records) -> np.ndarray:
    """[row of the goods] no day that is worth driving hands it over at a greater age."""
    stop = stops[owners(rules)]
    last = np.maximum(stop["latest"], specs["begins"])
    aboard = specs["decay_factor"] * np.minimum(last - specs["begins"], specs["max_hours"])
    others = np.where(
        is_delivery(rules), last - stop["born"], specs["last_end"] - stop["pickup_born"]
    )
    return np.asarray(np.where(ages_aboard(rules), aboard, others).clip(0) + _SPARE_HOURS)
