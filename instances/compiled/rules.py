"""The rules of a rich problem, as arrays. Upper limits include the tolerance."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from instances.fields.records import TOLERANCE, Product, Store, VehicleType
from instances.problem.model import Instance, tolerant

NOWHERE = -1
"""The `end` of a route that ends with its last stop."""
NO_STEP = -1.0
"""The `step` of an instance without a `departure_step`: trips leave as early as they can."""
NO_STORE = 0
"""The other end of a transfer, for a store that has none."""
NO_ZONE = -1
"""A leg that is driven in the zones of its two places."""
_DEPOT = Store("")  # node 0 has no order


def record_type(**fields: type) -> np.dtype:
    """A structured dtype. Kernels read its fields by name, as in `nodes[k].ready`."""
    return np.dtype(list(fields.items()), align=True)


ORDER = record_type(
    released=np.float64,  # minus infinity: when the route's depot opens
    skip_cost=np.float64,  # infinite if it must be served
    first_period=np.int64,  # its `closed` periods are these rows of `Rules.periods`
    end_period=np.int64,
    first_delivery=np.int64,  # its deliveries are the rows of `Rules.goods` from here
    first_pickup=np.int64,  # to here, and its pickups go on from there
    end_pickup=np.int64,
    pickup=np.float64,  # all that it hands in, whether that keeps or not
    pickup_to=np.int64,  # the node that this is for, or NO_STORE for the depot
    pickup_from=np.int64,  # the node whose pickup is unloaded here, or NO_STORE
    sends_back=np.bool_,  # it has a pickup for the depot, so its trip cannot end NOWHERE
    variance=np.float64,  # of its demand
)
PRODUCT = record_type(  # the `product` of `steps.product_loss`
    decay_rate=np.float64,  # 0 with a curve
    beta=np.float64,  # -1 with `share`
    shelf_life=np.float64,  # the greatest age that keeps the quality
    exponential=np.bool_,
    ages_from_departure=np.bool_,  # for deliveries; a pickup ages from its store's opening
    share=np.bool_,  # whether the loss is `value x (1 - q)`
    first_point=np.int32,  # its quality curve is these rows of `Rules.curves`; none without one
    end_point=np.int32,
)
POINT = record_type(  # of a quality curve, whose first is at age 0
    age=np.float64,
    quality=np.float64,
    fall=np.float64,  # in each hour from here to the next point; 0 after the last
)
GOODS = record_type(
    product=np.int64,  # a row of `Rules.products`
    value=np.float64,  # amount x unit value; at 0 the shelf life still holds
)
SPEED = record_type(start=np.float64, end=np.float64, factor=np.float64)
PERIOD = record_type(start=np.float64, end=np.float64)  # a start of service may equal `start`
SHIFT = record_type(
    home=np.int64,  # a row of the matrices
    end=np.int64,  # likewise, or NOWHERE
    opens=np.float64,  # its depot
    leaves_from=np.float64,  # the later of that and the start of its shift
    reloads_by=np.float64,  # the last arrival at its depot
    ends_by=np.float64,  # the shift's end, or the closing of the depot where it ends
    max_hours=np.float64,
    max_km=np.float64,
    max_stops=np.int64,  # this and the trips are never more than there are stores
    max_trips=np.int64,
    duty_cost=np.float64,
    reload_time=np.float64,
    break_hours=np.float64,  # 0 without a break
    break_from=np.float64,
    break_by=np.float64,  # infinite without a break, or if only `max_driving` calls for it
    decay_factor=np.float64,
    overtime_after=np.float64,  # infinite without overtime
    overtime_cost=np.float64,
    max_driving=np.float64,  # before the break, and again after it
)


class Rules(NamedTuple):
    orders: Any  # [node] of ORDER
    shifts: Any  # [vehicle type] of SHIFT
    periods: Any  # of PERIOD, merged and in order for each store
    allowed: np.ndarray  # [vehicle type, node]
    sizes: np.ndarray  # [node, limit] of the delivery; a compartment is one more limit
    limits: np.ndarray  # [vehicle type, limit], infinite where the type has none
    step: float  # of departures; 0 is any moment, or NO_STEP
    ages_from_departure: bool  # this and the next are those of `sole_product`
    shelf_life: float  # the greatest age that keeps the quality
    pickup_sizes: np.ndarray  # [node, limit], as `sizes`
    products: Any  # [product] of PRODUCT
    goods: Any  # of GOODS, store by store, without those that do not decay
    # [zone, period] of SPEED: in order, from minus infinity to infinity, and then that one again
    speeds: Any
    # The last row has the zone of each row of the matrices. With `leg_zones`, the rows before it
    # are [from, to], or NO_ZONE. `compiled.traffic` reads this and `speeds`.
    zones: np.ndarray
    curves: Any  # of POINT, product by product
    profiles: np.ndarray  # [profile, 0 for km and 1 for span, from, to], infinite where closed
    top_factor: float  # at least 1, and no factor is greater
    safety_factor: float  # a trip's demand + this x its standard deviation must fit
    shortage_cost: float
    has_traffic: bool
    by_product: bool  # only `goods` tell what spoils, as `sole_product` then keeps
    has_pickups: bool  # of any kind, transfers included
    has_ageing_pickups: bool
    has_transfers: bool
    is_uncertain: bool  # whether variances bear on what fits, or on costs


def sole_product(instance: Instance) -> Product:
    """What every store gets, if that is all that decays. Otherwise, a product that keeps."""
    return Product() if _is_by_product(instance) else instance.product


def loss_exponent(product: Product) -> float:
    """Its `beta`, or -1 for a loss by share: fresh goods lose `-beta x decay_rate` an hour."""
    return -1.0 if product.loss == "share" else float(product.beta)


def profile_users(instance: Instance) -> dict[str | None, VehicleType]:
    """For the name of each profile in use, in the order of `Rules.profiles`, a type that has it."""
    return {each.profile: each for each in instance.vehicle_types if each.profile is not None}


def to_rules(instance: Instance) -> Rules:
    stores, fleet, product = instance.stores, instance.vehicle_types, sole_product(instance)
    names = sorted({name for vehicle in fleet for name in vehicle.limits})
    limits = [[tolerant(v.limits.get(name, math.inf)) for name in names] for v in fleet]
    orders, periods, goods = _orders(instance)
    minds_variance = instance.safety_factor > 0 or instance.shortage_cost > 0
    has_transfers = bool(instance.sender_to)
    products, curves = _products(instance)
    return Rules(
        orders=orders,
        shifts=np.array([_shift(instance, vehicle) for vehicle in fleet], SHIFT),
        periods=periods,
        allowed=np.array([[True, *(store.allows(v) for store in stores)] for v in fleet]),
        sizes=_sizes(names, map(instance.delivery_sizes, stores)),
        limits=np.array(limits, np.float64),
        step=_step(instance.departure_step),
        ages_from_departure=product.ages_from == "departure",
        shelf_life=float(product.shelf_life),
        pickup_sizes=_sizes(names, map(instance.pickup_sizes, stores)),
        products=products,
        goods=goods,
        speeds=_speeds(instance),
        zones=_zones(instance),
        curves=curves,
        profiles=_profiles(instance),
        top_factor=float(instance.top_factor),
        safety_factor=float(instance.safety_factor),
        shortage_cost=float(instance.shortage_cost),
        has_traffic=any(factor != 1 for zone in instance.traffic for _, factor in zone.speeds),
        by_product=_is_by_product(instance),
        has_pickups=has_transfers or bool(orders["sends_back"].any()),
        has_ageing_pickups=bool((orders["first_pickup"] < orders["end_pickup"]).any()),
        has_transfers=has_transfers,
        is_uncertain=bool(minds_variance and orders["variance"].any()),
    )


def _step(given: float | None) -> float:
    """Every moment is within the tolerance of a multiple of a step that is smaller than that."""
    if given is None:
        return NO_STEP
    return float(given) if given > 2 * TOLERANCE else 0.0


def _is_by_product(instance: Instance) -> bool:
    if any(each.quality_curve and each.decays for each in instance.all_products):
        return True
    if not instance.extensions or not any(each.decay_rate for each in instance.all_products):
        return False
    return "products" in instance.rules or any(store.demand is None for store in instance.stores)


def _orders(instance: Instance) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The `ORDER` of each node, and the rows of `PERIOD` and `GOODS` that these point to."""
    row_of = {product.name: row for row, product in enumerate(instance.all_products)}
    periods: list[tuple[float, float]] = []
    goods: list[tuple[int, float]] = []

    def add(amounts: list[tuple[Product, float]]) -> int:
        goods.extend((row_of[p.name], size * p.unit_value) for p, size in amounts if p.decays)
        return len(goods)

    orders = []
    for store in (_DEPOT, *instance.stores):
        first = len(periods)
        periods += [(start + TOLERANCE, end) for start, end in store.closed_periods()]
        released = -math.inf if store.released is None else store.released
        rows = len(goods), add(instance.deliveries(store)), add(instance.pickups(store))
        sender = instance.sender_to.get(store.id)
        target = NO_STORE if store.pickup_to is None else instance.node_of[store.pickup_to]
        origin = NO_STORE if sender is None else instance.node_of[sender.id]
        pickup = store.total_pickup, target, origin, store.sends_back
        variance = store.demand_sd**2
        orders.append((released, store.skip_cost, first, len(periods), *rows, *pickup, variance))
    return np.array(orders, ORDER), np.array(periods, PERIOD), np.array(goods, GOODS)


def _sizes(names: list[str], stores: Iterable[Mapping[str, float]]) -> np.ndarray:
    return np.array([[each.get(name, 0) for name in names] for each in ({}, *stores)], np.float64)


def _products(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """The `PRODUCT` of each product, and the rows of `POINT` that these point to."""
    products: list[tuple[float, ...]] = []
    points: list[tuple[float, float, float]] = []
    for each in instance.all_products:
        first = len(points)
        points += _points(each.curve) if each.quality_curve else []
        decay = each.decay_rate, loss_exponent(each), each.shelf_life, each.decay_order == 1
        keeps, share = each.ages_from == "departure", each.loss == "share"
        products.append((*decay, keeps, share, first, len(points)))
    return np.array(products, PRODUCT), np.array(points, POINT)


def _points(corners: Sequence[tuple[float, float]]) -> list[tuple[float, float, float]]:
    falls = [(high - low) / (end - start) for (start, high), (end, low) in pairwise(corners)]
    return [(*corner, fall) for corner, fall in zip(corners, [*falls, 0.0], strict=True)]


def _profiles(instance: Instance) -> np.ndarray:
    legs = [(instance.km_of(v), instance.span_of(v)) for v in profile_users(instance).values()]
    return np.array(legs, np.float64) if legs else np.zeros((0, 2, 0, 0))


def _speeds(instance: Instance) -> np.ndarray:
    zones = [list(zone.periods) for zone in instance.traffic] or [[(-math.inf, math.inf, 1.0)]]
    most = max(map(len, zones))
    return np.array([zone + zone[-1:] * (most - len(zone)) for zone in zones], SPEED)


def _zones(instance: Instance) -> np.ndarray:
    legs = instance.node_leg_zones
    named = [] if legs is None else [np.where(np.isinf(legs), NO_ZONE, legs).astype(np.int8)]
    return np.ascontiguousarray(np.vstack([*named, np.array([instance.node_zones], np.int8)]))


def _shift(instance: Instance, vehicle: VehicleType) -> tuple[float, ...]:
    home, end, stores = instance.home_of(vehicle), instance.end_of(vehicle), len(instance.stores)
    depot = instance.depot_at(home)
    closes = math.inf if end is None else instance.depot_at(end).closes
    return (
        home,
        NOWHERE if end is None else end,
        depot.opens,
        max(depot.opens, vehicle.shift_start),
        tolerant(depot.closes),
        tolerant(min(closes, vehicle.shift_end)),
        tolerant(vehicle.max_hours),
        tolerant(vehicle.max_km),
        stores if vehicle.max_stops is None else min(vehicle.max_stops, stores),
        min(vehicle.max_trips, max(stores, 1)),
        vehicle.duty_cost,
        vehicle.reload_time,
        vehicle.break_hours,
        vehicle.break_from,
        tolerant(vehicle.break_by) if vehicle.break_hours else math.inf,
        vehicle.decay_factor,
        vehicle.overtime_after,
        vehicle.overtime_cost,
        tolerant(vehicle.max_driving),
    )
