"""A weak lower bound that takes no time: the least that each store adds to any route."""

from collections.abc import Iterable

import numpy as np

from hvrp_exact.reach import shortest
from hvrp_exact.routes.network import Layer
from instances import Instance
from instances.compiled.arrays import Arrays


def least_shares(instance: Instance, a: Arrays, layers: Iterable[Layer]) -> np.ndarray:
    """A number per store such that every route costs at least the sum over its stores.

    Their total bounds every plan, and they are feasible dual prices to start from. A store that no
    type can serve gets infinity.

    A route pays each store's spoilage and lateness at no less than its earliest start. Hire and
    driver can be shared by load, as the loads add up to at most the capacity. Transport is at least
    each store's cheapest leg in; it is also at least the dearest of the stores' cheapest round
    trips, which can be shared by load too. The better of the two totals is returned.
    """
    by_legs, by_trips = np.full((2, len(instance.stores)), np.inf)
    for layer in layers:
        legs, trips = _type_shares(instance, a, layer)
        by_legs, by_trips = np.minimum(by_legs, legs), np.minimum(by_trips, trips)
    return max(by_legs, by_trips, key=np.sum)


def _type_shares(instance: Instance, a: Arrays, layer: Layer) -> tuple[np.ndarray, np.ndarray]:
    vehicle, stores = a.kinds[layer.kind], a.nodes[1:]
    round_trips = (shortest(layer.costs) + shortest(layer.costs.T))[1:]
    served = np.isfinite(round_trips)
    start = np.where(served, layer.earliest[1:], a.opens)
    product = instance.product
    loss = np.array([product.loss(product.quality(time - a.opens)) for time in start])
    stop_costs = stores["demand"] * np.minimum(loss, 1e100)
    stop_costs += stores["late_rate"] * np.maximum(0.0, start - stores["due"])
    load_share = stores["demand"] / vehicle["capacity"]
    first_legs = np.maximum(layer.costs[0, 1:] - vehicle["fixed"], 0.0)
    cheapest_in = np.minimum(first_legs, layer.costs[1:, 1:].min(axis=0))
    by_legs = stop_costs + load_share * vehicle["fixed"] + cheapest_in
    by_trips = stop_costs + load_share * np.where(served, round_trips, 0.0)
    return np.where(served, by_legs, np.inf), np.where(served, by_trips, np.inf)
