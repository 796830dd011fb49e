"""What goods lose on the way, and what a shortage costs. None of it falls with time or load.

Each cost is infinite if the goods are too old.
"""

import math

from hvrp_exact.routes.rich.day_buffers import VehicleNetwork
from instances.compiled.jit import Record, routine, step
from instances.compiled.steps import lateness, product_loss
from instances.compiled.uncertainty import expected_shortage


@step
def loss_at(w: VehicleNetwork, row: int, age: float) -> tuple[float, float]:
    """The spoilage cost of one row of the goods at this age, and the least it grows per hour."""
    goods = w.goods[row]
    product = w.products[goods.product]
    if age > product.shelf_life:
        return math.inf, 0.0
    loss, growth = product_loss(w.curves, product, goods.value, max(age, 0.0))
    return loss, growth if goods.is_convex else goods.least_growth


@routine
def stop_cost(
    w: VehicleNetwork, store: int, start: float, left_from: float, aboard: float
) -> float:
    """Lateness and spoilage at a stop, on a trip that left no sooner and took no fewer hours."""
    stop, factor = w.stops[store], w.specs.decay_factor
    left, cost = max(left_from, stop.born), lateness(stop, start)
    since_release = left - stop.born + factor * max(start - left, 0.0)
    for row in range(stop.first_delivery, stop.first_pickup):
        keeps = w.products[w.goods[row].product].ages_from_departure
        cost += loss_at(w, row, factor * aboard if keeps else since_release)[0]
    return cost


@step
def first_handover(stop: Record, start: float) -> float:
    """The earliest time at which a store's pickup can be handed over."""
    return float(start + (stop.least_back if stop.sends_back else stop.service))


@routine
def pickup_cost(
    w: VehicleNetwork, store: int, start: float, handed_over: float
) -> tuple[float, float]:
    """The spoilage cost of a store's pickup, and the least that each further hour aboard adds."""
    stop, factor = w.stops[store], w.specs.decay_factor
    age = max(start - stop.pickup_born, 0.0) + factor * (handed_over - start)
    cost = rate = 0.0
    for row in range(stop.first_pickup, stop.end_pickup):
        loss, growth = loss_at(w, row, age)
        cost, rate = cost + loss, rate + factor * growth
    return cost, rate


@step
def shortage(specs: Record, load: float, variance: float) -> float:
    if not specs.shortage_cost:
        return 0.0
    return specs.shortage_cost * expected_shortage(load, variance, specs.capacity)
