"""What each vehicle type can do in a day, laid out for the kernels."""

import math

import numpy as np

from hvrp_exact.reach import shortest
from hvrp_exact.routes.days.state import STOP, TERMS, Way
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.compiled.jit import Record, Records
from instances.compiled.rules import NOWHERE, Rules

_ROUNDING = 1e-12


def build_way(a: Arrays, rules: Rules, kind: int, deadline: Deadline) -> Way:
    """Drop only what no valid day can use, whatever detours it takes before and after."""
    vehicle, shift, nodes = a.kinds[kind], rules.shifts[kind], len(a.nodes)
    hours, km, money = _legs(a, vehicle, shift)
    able = rules.allowed[kind] & (a.nodes["demand"] <= vehicle["capacity"])
    able &= (rules.sizes <= rules.limits[kind]).all(axis=1)
    able &= (vehicle["available"] > 0) & (shift["max_stops"] > 0)
    hours[:nodes][~able] = hours[:, :nodes][:, ~able] = np.inf
    stops, terms = _stops(a, rules, shift), _terms(a, rules, kind)
    stops["reload_hours"], stops["reload_km"] = hours[:, nodes], km[:, nodes]
    stops["reload_cost"] = np.where(np.isinf(hours[:, nodes]), np.inf, money[:, nodes])
    hours, km, money = (np.ascontiguousarray(each[:, :nodes]) for each in (hours, km, money))
    _narrow_windows(terms, stops, hours, _last_wait(stops, rules.periods, terms), deadline)
    served = (stops["earliest"] <= stops["latest"]) & (np.arange(nodes) > 0)
    demand = np.where(served, a.nodes["demand"], 0.0)
    _close_legs(terms, stops, hours, money, demand, served)
    sizes = np.where(served[:, None], rules.sizes, 0.0)
    binding = sizes.sum(axis=0) * (1 + _ROUNDING) > rules.limits[kind]
    if demand.sum() * (1 + _ROUNDING) > terms["capacity"]:
        stops["load"] = demand
    terms["span"] = np.ptp([terms["begins"], *stops["latest"][served]]) * 1.0001 + 1e-6
    _count_visits(terms, stops, hours, served, int(shift["max_stops"]))
    if terms["max_km"] == math.inf:
        km, stops["reload_km"] = np.zeros(km.shape), 0.0
    sizes, limits = np.ascontiguousarray(sizes[:, binding]), rules.limits[kind][binding]
    goods = a._replace(opens=0.0, rules=None)
    return Way(terms, stops, hours, km, money, sizes, limits, rules.periods, goods)


def served_by(w: Way) -> np.ndarray:
    """[node] whether it is a store that the type may serve."""
    return w.stops["latest"] > -np.inf


def likely_legs(w: Way, count: int) -> np.ndarray:
    """[from, to] the depot's legs, and each store's quickest with the least wait or lateness."""
    served, stops = served_by(w), w.stops
    first = np.where(served, stops["earliest"], 0.0)
    last = np.where(served, np.minimum(stops["latest"], w.goods.nodes["due"]), 0.0)
    hours = np.where(np.isfinite(w.money), w.hours, 0.0)
    taken = hours + stops["service"][:, None]
    misfit = np.maximum(first - last[:, None] - taken, first[:, None] + taken - last).clip(0)
    scores = np.where(np.isfinite(w.money) & served, hours + misfit / 2, np.inf)
    likely = np.zeros(scores.shape, dtype=bool)
    np.put_along_axis(likely, np.argsort(scores, axis=1)[:, :count], True, axis=1)
    likely[0] = likely[:, 0] = True
    return likely


def last_wait(w: Way) -> float:
    """After this time no vehicle waits for a store or an order."""
    return _last_wait(w.stops[served_by(w)], w.periods, w.terms)


def _last_wait(stops: Records, periods: Records, terms: Record) -> float:
    reopens = periods["end"][stops["end_period"][stops["end_period"] > stops["first_period"]] - 1]
    times = np.concatenate([stops["ready"], stops["released"], reopens])
    return float(times.max(initial=terms["begins"], where=times < np.inf))


def _legs(a: Arrays, vehicle: Record, shift: Record) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Hours, km and cost, from the type's depot or a store: to its end, a store, or a reload."""
    stores, ends_anywhere = np.arange(1, len(a.nodes)), shift["end"] == NOWHERE
    legs = np.ix_([shift["home"], *stores], [max(shift["end"], 0), *stores, shift["home"]])
    km, span = a.km[legs], a.span[legs]
    if ends_anywhere:
        km[:, 0] = span[:, 0] = 0.0
    closed = np.isinf(km)
    np.fill_diagonal(closed, True)
    closed[0 if shift["max_trips"] > 1 else slice(None), -1] = True
    km[closed] = span[closed] = 0.0
    hours = span * vehicle["pace"]
    money = hours * vehicle["per_hour"] + km * vehicle["per_km"]
    hours[closed] = np.inf
    return hours, km, money


def _stops(a: Arrays, rules: Rules, shift: Record) -> Records:
    stops, released = np.zeros(len(a.nodes), STOP), rules.orders["released"]
    stops["ready"], stops["service"] = a.nodes["ready"], a.nodes["service"]
    stops["latest"] = a.nodes["deadline"]
    stops["released"] = np.where(released > shift["leaves_from"], released, -np.inf)
    stops["born"] = np.where(np.isfinite(released), released, shift["opens"])
    for name in ("first_period", "end_period"):
        stops[name] = rules.orders[name]
    return stops


def _terms(a: Arrays, rules: Rules, kind: int) -> Record:
    terms, shift = np.zeros(1, TERMS)[0], rules.shifts[kind]
    for record in (shift, a.kinds[kind]):
        for name in set(record.dtype.names) & set(TERMS.names or ()):
            terms[name] = record[name]
    terms["begins"], terms["step"] = shift["leaves_from"], rules.step
    terms["shelf_life"], decays = rules.shelf_life, a.decay_rate > 0
    if not shift["break_hours"]:
        terms["break_from"] = 0.0
    terms["ages_aboard"] = decays and rules.ages_from_departure and shift["decay_factor"] > 0
    terms["ages_released"] = decays and not rules.ages_from_departure
    limited = min(shift["max_hours"], shift["break_by"]) < math.inf
    terms["limits_duty"] = limited
    terms["has_duty"] = limited or shift["duty_cost"] > 0 or shift["break_hours"] > 0
    deadlines = np.append(a.nodes["deadline"][1:], [shift["ends_by"], shift["reloads_by"]])
    shuts = np.isfinite(deadlines).any() or np.isinf(rules.periods["end"]).any()
    terms["timed"] = decays or terms["has_duty"] or a.timed_costs or shuts
    return terms


def _narrow_windows(
    terms: Record, stops: Records, hours: np.ndarray, last_wait: float, deadline: Deadline
) -> None:
    """By the quickest paths from the depot and to the end. A store out of reach gets none."""
    legs = hours + stops["service"][:, None]
    reloads = stops["service"] + stops["reload_hours"] + terms["reload_time"]
    earliest = shortest(legs, terms["begins"], stops["ready"], deadline)
    earliest = np.maximum(earliest, stops["released"])
    day = _longest_day(terms, legs, reloads, last_wait)
    latest = np.minimum(stops["latest"], day)
    latest[0] = min(terms["ends_by"], day)
    if terms["max_trips"] > 1:
        legs = np.minimum(legs, reloads[:, None] + hours[0])
    # With the clock and the legs reversed, deadlines play the part of ready times.
    by_paths = -shortest(legs.T, -latest[0], -latest, deadline)
    slips = _ROUNDING * max(1.0, abs(latest).max()) + _early_leaving(terms)
    stops["earliest"], stops["latest"] = earliest - slips, np.minimum(latest, by_paths + slips)


def _early_leaving(terms: Record) -> float:
    """On a grid, each trip may leave sooner than it could by the tolerance."""
    return 2e-9 * terms["max_trips"] if terms["step"] > 0 else 0.0


def _longest_day(terms: Record, legs: np.ndarray, reloads: np.ndarray, last_wait: float) -> float:
    """A time by which a day is over, if it repeats no store and waits only where that may help."""
    longest, step = np.where(np.isinf(legs), 0.0, legs).max(axis=1), max(terms["step"], 0.0)
    reload = reloads.max(initial=0.0, where=reloads < np.inf) + step + longest[0]
    day = last_wait + 2 * step + terms["break_from"] + terms["break_hours"] + longest.sum()
    day += (terms["max_trips"] - 1) * reload
    day = min(day, last_wait + step + terms["max_hours"])
    return float(day + 1.0 + 1e-9 * abs(day))


def _close_legs(
    terms: Record,
    stops: Records,
    hours: np.ndarray,
    money: np.ndarray,
    demand: np.ndarray,
    served: np.ndarray,
) -> None:
    out_of_reach = np.append(False, ~served[1:])
    money[np.isinf(hours)] = money[out_of_reach] = money[:, out_of_reach] = np.inf
    money[(stops["earliest"] + stops["service"])[:, None] + hours > stops["latest"]] = np.inf
    money[demand[:, None] + demand > terms["capacity"]] = np.inf
    stops["latest"][~served], stops["reload_cost"][~served] = -np.inf, np.inf


def _count_visits(
    terms: Record, stops: Records, hours: np.ndarray, served: np.ndarray, max_stops: int
) -> None:
    """Count all visits if `max_stops` can bind, and else those that use next to no time or load."""
    small = 0.1 / len(stops)
    quick = stops["service"] + hours.min(axis=0) < small * terms["span"]
    quick = served & (quick | ~terms["timed"])
    terms["counts_trips"] = terms["max_trips"] < served.sum() or quick.any()
    stops["counts"] = quick & (stops["load"] < small * terms["capacity"])
    if max_stops < served.sum():
        stops["counts"] = served
    terms["max_counted"] = min(max_stops, stops["counts"].sum())
