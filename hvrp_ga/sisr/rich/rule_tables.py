"""The rules' arrays, in the form that suits the search."""

import numpy as np

from instances.compiled.arrays import Arrays
from instances.compiled.rules import NOWHERE, ORDER, Rules, record_type

SEARCHED_ORDER = record_type(
    **{name: ORDER[name].type for name in ORDER.names or ()},
    ageing=np.float64,  # the value that its delivery loses in an hour, while it is fresh
    ageing_in_store=np.float64,  # likewise before it is loaded
    pickup_ageing=np.float64,
    least_spoilage=np.float64,  # of its delivery, by the time that it opens
    least_cost=np.float64,  # that and the wages for its service, or its skip cost if less
)


def bulks(a: Arrays) -> np.ndarray:
    """[node] the most room that its goods take."""
    demand: np.ndarray = a.nodes["demand"]
    return demand if a.rules is None else np.maximum(demand, a.rules.orders["pickup"])


def partners(rules: Rules) -> np.ndarray:
    """[node] the other end of its transfer, or else itself."""
    others = rules.orders["pickup_to"] + rules.orders["pickup_from"]
    return np.where(others, others, np.arange(len(others)))


def prepared(a: Arrays, rules: Rules) -> Rules:
    """The rules with ageing rates added, a transfer's ends made alike, and limits rescaled."""
    if rules.orders.dtype == SEARCHED_ORDER:
        return rules
    orders, other = _with_ageing(a, rules), partners(rules)
    orders["skip_cost"][np.isinf(orders["skip_cost"][other])] = np.inf
    _set_least_costs(a, rules, orders)
    never_back = (rules.shifts["end"] == NOWHERE) & (rules.shifts["max_trips"] == 1)
    allowed = rules.allowed & ~np.outer(never_back, orders["sends_back"])
    allowed = np.ascontiguousarray(allowed & allowed[:, other])
    return _with_sizes_as_loads(a, rules._replace(orders=orders, allowed=allowed))


def _with_ageing(a: Arrays, rules: Rules) -> np.ndarray:
    orders = np.zeros(len(rules.orders), SEARCHED_ORDER)
    orders[list(ORDER.names or ())] = rules.orders
    products = rules.products[rules.goods["product"]]
    decay = np.array([_usual_decay(a, rules, product) for product in rules.products])
    rates = -rules.goods["value"] * products["beta"] * decay[rules.goods["product"]]
    rows = orders[["first_delivery", "first_pickup", "end_pickup"]].tolist()
    orders["ageing"] = [rates[first:end].sum() for first, end, _ in rows]
    in_store = np.where(products["ages_from_departure"], 0.0, rates)
    orders["ageing_in_store"] = [in_store[first:end].sum() for first, end, _ in rows]
    orders["pickup_ageing"] = [rates[first:end].sum() for _, first, end in rows]
    return orders


def _usual_decay(a: Arrays, rules: Rules, product: np.void) -> float:
    """Its decay rate. For a curve, which may start flat, the mean fall over a day's ages."""
    points = rules.curves[product["first_point"] : product["end_point"]]
    if not len(points):
        return float(product["decay_rate"])
    day = a.nodes["deadline"][1:].max(initial=a.opens) - a.opens
    age = min(product["shelf_life"], points["age"][-1], day)
    return float((1 - np.interp(age, points["age"], points["quality"])) / age) if age > 0 else 0.0


def _set_least_costs(a: Arrays, rules: Rules, orders: np.ndarray) -> None:
    shifts = rules.shifts
    born = np.where(orders["released"] > -np.inf, orders["released"], shifts["opens"].max())
    age = np.maximum(0.0, a.nodes["ready"] - born) * min(1.0, shifts["decay_factor"].min())
    is_concave = rules.products["share"] & rules.products["exponential"]
    is_convex = not (len(rules.curves) or is_concave.any())
    orders["least_spoilage"] = orders["ageing_in_store"] * age if is_convex else 0.0
    wages = shifts["duty_cost"].min() * a.nodes["service"]
    orders["least_cost"] = np.minimum(orders["least_spoilage"] + wages, orders["skip_cost"])


def _with_sizes_as_loads(a: Arrays, rules: Rules) -> Rules:
    """Rescale each limit's sizes to add up to the total load, so that one penalty suits all.

    With pickups, the capacity becomes one more limit.
    """
    totals = np.maximum(rules.sizes, rules.pickup_sizes).sum(axis=0)
    scale = (bulks(a).sum() or 1.0) / np.where(totals > 0, totals, 1.0)
    tables = [table * scale for table in (rules.sizes, rules.pickup_sizes, rules.limits)]
    if rules.has_pickups:
        columns = a.nodes["demand"], rules.orders["pickup"], a.kinds["capacity"]
        tables = [np.column_stack(both) for both in zip(tables, columns, strict=True)]
    sizes, pickup_sizes, limits = map(np.ascontiguousarray, tables)
    return rules._replace(sizes=sizes, pickup_sizes=pickup_sizes, limits=limits)
