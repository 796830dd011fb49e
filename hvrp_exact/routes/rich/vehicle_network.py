"""The network of each vehicle type in a rich problem, laid out for the kernels."""

import math

import numpy as np

from hvrp_exact.routes.rich.day_buffers import SPECS, STOP, TrafficArrays, VehicleNetwork
from hvrp_exact.routes.rich.least_ageing import ages_aboard, cargo_of, is_delivery, owners
from hvrp_exact.routes.rich.load_costs import find_least_hauls
from hvrp_exact.shortest_paths import shortest
from instances.compiled.arrays import Arrays, legs_of
from instances.compiled.deadline import Deadline
from instances.compiled.jit import Record, Records
from instances.compiled.rules import NO_STEP, NOWHERE, Rules

_ROUNDING = 1e-12
_MOST_VISITS = 10  # for each store, that a path makes without counting them


def build_vehicle_network(a: Arrays, rules: Rules, kind: int, deadline: Deadline) -> VehicleNetwork:
    """Drop only what no valid day can use, whatever detours it takes before and after."""
    vehicle, shift, nodes = a.kinds[kind], rules.shifts[kind], len(a.nodes)
    hours, km, money = _legs(a, rules, kind)
    stops, specs = _stops(a, rules, shift), _specs(a, rules, kind)
    sizes, gains, limits = _loads(a, rules, kind)
    room = stops["demand"] + rules.safety_factor * np.sqrt(stops["variance"])
    able = rules.allowed[kind] & (room <= vehicle["capacity"])
    able &= (np.maximum(sizes, gains) <= limits).all(axis=1)
    able &= (vehicle["available"] > 0) & (shift["max_stops"] > 0)
    hours[:nodes][~able] = hours[:, :nodes][:, ~able] = np.inf
    stops["reload_hours"], stops["reload_km"] = hours[:, nodes], km[:, nodes]
    stops["reload_cost"] = np.where(np.isinf(hours[:, nodes]), np.inf, money[:, nodes])
    longest = hours / rules.speeds["factor"].min()
    hours, km, money = (np.ascontiguousarray(each[:, :nodes]) for each in (hours, km, money))
    least = hours / rules.top_factor
    last = _last_wait(stops, rules.periods, rules.speeds, specs)
    _narrow_windows(specs, stops, least, _longest_day(specs, stops, longest, last), deadline)
    _find_rides(specs, stops, least, deadline)
    cargo = cargo_of(rules, specs, stops)
    slopes = shift["decay_factor"] * cargo["least_growth"]
    np.add.at(stops["ageing"], owners(rules), slopes * ages_aboard(rules))
    served = (stops["earliest"] <= stops["latest"]) & (np.arange(nodes) > 0)
    demand = np.where(served, stops["demand"], 0.0)
    _close_legs(specs, stops, least, money, demand, served)
    binding = (sizes + gains.clip(0))[served].sum(axis=0) * (1 + _ROUNDING) > limits
    if demand.sum() * (1 + _ROUNDING) > specs["capacity"] or rules.is_uncertain:
        stops["load"] = demand
    specs["most_load"] = min(specs["capacity"], demand.sum() * (1 + _ROUNDING))
    specs["room_per_variance"] = _room_per_variance(specs, stops[served])
    specs["peak_binds"] = rules.has_pickups and binding[-1]
    specs["span"] = np.ptp([specs["begins"], *stops["latest"][served]]) * 1.0001 + 1e-6
    _count_visits(specs, stops, least, served, int(shift["max_stops"]))
    if not specs["timed"]:  # a later path may dominate another, so none may run out of time
        visits = (_MOST_VISITS + 1) * nodes * specs["max_trips"]
        stops["latest"] += visits * (specs["last_end"] - specs["begins"])
    if specs["max_km"] == math.inf and not specs["per_load_km"]:
        km, stops["reload_km"] = np.zeros(km.shape), 0.0
    loads = (np.ascontiguousarray(each[:, binding]) for each in (sizes, gains))
    sizes, gains = next(loads), next(loads) if rules.has_pickups else np.zeros((nodes, 0))
    tables = rules.periods, cargo, rules.products, rules.curves
    traffic = TrafficArrays(rules.speeds, rules.zones, rules.has_traffic)
    w = VehicleNetwork(
        specs, stops, hours, km, money, sizes, gains, limits[binding], *tables, traffic
    )
    find_least_hauls(w, deadline)
    return w


def served_by(w: VehicleNetwork) -> np.ndarray:
    """[node] whether it is a store that the type may serve."""
    return w.stops["latest"] > -np.inf


def likely_legs(w: VehicleNetwork, count: int) -> np.ndarray:
    """[from, to] a sparse graph for heuristic pricing: each store's nearest legs in time."""
    served, stops = served_by(w), w.stops
    first = np.where(served, stops["earliest"], 0.0)
    last = np.where(served, np.minimum(stops["latest"], stops["due"]), 0.0)
    hours = np.where(np.isfinite(w.money), w.hours, 0.0)
    taken = hours + stops["service"][:, None]
    misfit = np.maximum(first - last[:, None] - taken, first[:, None] + taken - last).clip(0)
    scores = np.where(np.isfinite(w.money) & served, hours + misfit / 2, np.inf)
    likely = np.zeros(scores.shape, dtype=bool)
    np.put_along_axis(likely, np.argsort(scores, axis=1)[:, :count], True, axis=1)
    likely[0] = likely[:, 0] = likely[:, stops["pickup_from"] > 0] = True
    return likely


def last_wait(w: VehicleNetwork) -> float:
    """After this time no vehicle waits for a store or an order, and traffic stays as it is."""
    return _last_wait(w.stops[served_by(w)], w.periods, w.traffic.speeds, w.specs)


def _last_wait(stops: Records, periods: Records, speeds: Records, specs: Record) -> float:
    reopens = periods["end"][stops["end_period"][stops["end_period"] > stops["first_period"]] - 1]
    times = np.concatenate([stops["ready"], stops["released"], reopens, speeds["start"].ravel()])
    return float(times.max(initial=specs["begins"], where=times < np.inf))


def _legs(a: Arrays, rules: Rules, kind: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Hours, km and cost, from the type's depot or a store: to its end, a store, or a reload."""
    vehicle, shift = a.kinds[kind], rules.shifts[kind]
    stores, ends_anywhere = np.arange(1, len(a.nodes)), shift["end"] == NOWHERE
    legs = np.ix_([shift["home"], *stores], [max(shift["end"], 0), *stores, shift["home"]])
    km, span = (matrix[legs] for matrix in legs_of(a, kind))
    if ends_anywhere:
        km[:, 0] = span[:, 0] = 0.0
    closed = np.isinf(km)
    np.fill_diagonal(closed, True)
    closed[0 if shift["max_trips"] > 1 else slice(None), -1] = True
    km[closed] = span[closed] = 0.0
    hours = span * vehicle["pace"]
    money = hours / rules.top_factor * vehicle["per_hour"] + km * vehicle["per_km"]
    money[:, stores] += vehicle["per_service_hour"] * a.nodes["service"][1:]
    hours[closed] = np.inf
    return hours, km, money


def _loads(a: Arrays, rules: Rules, kind: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The `sizes`, `gains` and `limits` of a `VehicleNetwork`, whether or not they can bind."""
    sizes, taken, limits = rules.sizes, rules.pickup_sizes, rules.limits[kind]
    if rules.has_pickups:
        sizes = np.column_stack([sizes, a.nodes["demand"]])
        taken = np.column_stack([taken, rules.orders["pickup"]])
        limits = np.append(limits, a.kinds["capacity"][kind])
    return sizes, taken - taken[rules.orders["pickup_from"]], limits


def _stops(a: Arrays, rules: Rules, shift: Record) -> Records:
    stops, released = np.zeros(len(a.nodes), STOP), rules.orders["released"]
    for records in (a.nodes, rules.orders):
        for name in set(records.dtype.names) & set(STOP.names or ()):
            stops[name] = records[name]
    stops["latest"] = a.nodes["deadline"]
    senders = np.flatnonzero(stops["pickup_to"])
    for ends in (senders, stops["pickup_to"][senders]):
        stops["transfer"][ends] = 1 + np.arange(len(senders))
    stops["variance"] *= rules.is_uncertain
    stops["released"] = np.where(released > shift["leaves_from"], released, -np.inf)
    stops["born"] = np.where(np.isfinite(released), released, shift["opens"])
    stops["pickup_born"] = np.maximum(stops["ready"], shift["opens"])
    return stops


def _specs(a: Arrays, rules: Rules, kind: int) -> Record:
    specs, shift = np.zeros(1, SPECS)[0], rules.shifts[kind]
    for record in (shift, a.kinds[kind]):
        for name in set(record.dtype.names) & set(SPECS.names or ()):
            specs[name] = record[name]
    specs["begins"], specs["step"] = shift["leaves_from"], rules.step
    for name in ("top_factor", "safety_factor", "shortage_cost", "has_transfers"):
        specs[name] = getattr(rules, name)
    specs["shortage_cost"] *= rules.is_uncertain
    if not shift["break_hours"]:
        specs["break_from"] = 0.0
    keeps = rules.products["ages_from_departure"][rules.goods["product"][is_delivery(rules)]]
    specs["ages_aboard"] = keeps.any() and shift["decay_factor"] > 0
    specs["ages_released"], specs["ages_pickups"] = not keeps.all(), rules.has_ageing_pickups
    specs["prices_load"] = specs["per_load_km"] > 0 or specs["door"] > 0
    # Without a choice, the first trip leaves once the shift has begun and its orders are released.
    began_by = rules.orders["released"].max(initial=specs["begins"])
    specs["overtime_from"] = began_by + specs["overtime_after"] if rules.step == NO_STEP else np.inf
    limited = shift["max_hours"] < math.inf or shift["break_hours"] > 0
    specs["limits_duty"] = limited or shift["overtime_cost"] > 0
    specs["has_duty"] = specs["limits_duty"] or shift["duty_cost"] > 0
    deadlines = np.append(a.nodes["deadline"][1:], [shift["ends_by"], shift["reloads_by"]])
    shuts = np.isfinite(deadlines).any() or np.isinf(rules.periods["end"]).any()
    has_delays = rules.has_traffic and (specs["per_hour"] > 0 or specs["max_driving"] < math.inf)
    specs["timed"] = len(rules.goods) or has_delays or specs["has_duty"] or a.timed_costs or shuts
    return specs


def _narrow_windows(
    specs: Record, stops: Records, hours: np.ndarray, day: float, deadline: Deadline
) -> None:
    """Tighten windows by the quickest paths from the depot and to the end of the day."""
    legs = hours + stops["service"][:, None]
    reloads = stops["service"] + stops["reload_hours"] / specs["top_factor"] + specs["reload_time"]
    earliest = shortest(legs, specs["begins"], stops["ready"], deadline)
    earliest = np.maximum(earliest, stops["released"])
    latest = np.minimum(stops["latest"], day)
    latest[0] = specs["last_end"] = min(specs["ends_by"], day)
    if specs["max_trips"] > 1:
        legs = np.minimum(legs, reloads[:, None] + hours[0])
    # With the clock and the legs reversed, deadlines play the part of ready times.
    by_paths = -shortest(legs.T, -latest[0], -latest, deadline)
    slips = _ROUNDING * max(1.0, abs(latest).max()) + _early_leaving(specs)
    stops["earliest"], stops["latest"] = earliest - slips, np.minimum(latest, by_paths + slips)


def _find_rides(specs: Record, stops: Records, hours: np.ndarray, deadline: Deadline) -> None:
    legs, less = hours + stops["service"][:, None], 1 - _ROUNDING
    if specs["ages_aboard"]:
        stops["least_ride"] = np.nan_to_num(shortest(legs, deadline=deadline), posinf=0) * less
    if specs["ages_pickups"]:
        reloads = stops["service"] + stops["reload_hours"] / specs["top_factor"]
        legs[:, 0] = np.minimum(legs[:, 0], reloads)
        back = np.nan_to_num(shortest(legs.T, deadline=deadline), posinf=0)
        stops["least_back"] = back * less


def _room_per_variance(specs: Record, stops: Records) -> float:
    """The slope of the chord from 0 under the safety stock, which is concave in the variance."""
    demand, variance = stops["demand"], stops["variance"]
    order = np.argsort(demand / np.maximum(variance, 1e-100))
    aboard = order[: np.searchsorted(demand[order].cumsum(), specs["capacity"], side="right") + 1]
    most = variance[aboard].sum()
    return float(specs["safety_factor"] / math.sqrt(most) * (1 - 1e-9)) if most else 0.0


def _early_leaving(specs: Record) -> float:
    """How early the tolerance lets a day's trips leave, on a grid of departures."""
    return 2e-9 * specs["max_trips"] if specs["step"] > 0 else 0.0


def _longest_day(specs: Record, stops: Records, hours: np.ndarray, last_wait: float) -> float:
    """A time by which a day is over, if it repeats no store and waits only where that may help.

    `hours` are the most that a leg can take, and their last column is that of the reload.
    """
    legs, reloads = hours + stops["service"][:, None], hours[:, -1] + stops["service"]
    reloads += specs["reload_time"]
    longest, step = np.where(np.isinf(legs), 0.0, legs).max(axis=1), max(specs["step"], 0.0)
    reload = reloads.max(initial=0.0, where=reloads < np.inf) + step + longest[0]
    day = last_wait + 2 * step + specs["break_from"] + specs["break_hours"] + longest.sum()
    day += (specs["max_trips"] - 1) * reload
    day = min(day, last_wait + step + specs["max_hours"])
    return float(day + 1.0 + 1e-9 * abs(day))


def _close_legs(
    specs: Record,
    stops: Records,
    hours: np.ndarray,
    money: np.ndarray,
    demand: np.ndarray,
    served: np.ndarray,
) -> None:
    out_of_reach = np.append(False, ~served[1:])
    money[np.isinf(hours)] = money[out_of_reach] = money[:, out_of_reach] = np.inf
    money[(stops["earliest"] + stops["service"])[:, None] + hours > stops["latest"]] = np.inf
    money[demand[:, None] + demand > specs["capacity"]] = np.inf
    stops["latest"][~served], stops["reload_cost"][~served] = -np.inf, np.inf


def _count_visits(
    specs: Record, stops: Records, hours: np.ndarray, served: np.ndarray, max_stops: int
) -> None:
    """Count all visits if `max_stops` can bind, and else those that use next to no time or load."""
    small = 1 / (_MOST_VISITS * len(stops))
    quick = stops["service"] + hours.min(axis=0) < small * specs["span"]
    quick = served & (quick | ~specs["timed"])
    # Even as many trips as stores can bind on a path that repeats some.
    turn = stops["service"] + stops["reload_hours"] / specs["top_factor"] + specs["reload_time"]
    trip = hours[0].min() + turn[served].min(initial=np.inf)
    specs["counts_trips"] = quick.any() or trip < specs["span"] / max(specs["max_trips"] - 1, 1)
    stops["counts"] = quick & (stops["load"] < small * specs["capacity"])
    if max_stops < served.sum():
        stops["counts"] = served
    specs["max_counted"] = min(max_stops, stops["counts"].sum())
