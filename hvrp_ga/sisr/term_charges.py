"""What users' terms add to a route of the search: asked of the checker, through a memo."""

import math
from dataclasses import replace

from hvrp_ga.sisr.search_data import SearchData, search_data_of
from instances import InputError, Instance, Route
from instances.compiled.arrays import Arrays, to_arrays
from instances.compiled.deadline import Deadline
from instances.judging.pricing import as_timed, price_route
from instances.judging.retiming import retimed
from instances.judging.terms import Terms, terms_of, with_terms
from instances.judging.timetable import PricedRoute
from instances.problem.plan import Tour, to_route
from instances.variants.deriving import with_records

MOST_REMEMBERED = 300_000  # routes, of about 300 bytes each
_CLEARLY = 1 + 1e-6  # over a limit, whatever the rounding


def charge_of(terms: Terms, route: PricedRoute) -> float:
    """The sum of the terms. A term need not cope with a route that breaks a built-in rule."""
    try:
        return sum(terms.amounts(route).values())
    except InputError:
        if price_route(terms.instance, route.route)[1]:
            return math.inf
        raise


class TermCharges:
    """All threads share it. A route beyond a hinted limit is free, as the search penalises that."""

    def __init__(self, instance: Instance, terms: Terms) -> None:
        self._instance, self._terms = instance, terms
        self._own = with_terms(terms.instance, terms)
        self._memo: dict[Tour, float] = {}

    def __call__(self, tour: Tour) -> float:
        if (charge := self._memo.get(tour)) is None:
            if len(self._memo) >= MOST_REMEMBERED:
                self._memo = {}
            charge = self._memo[tour] = self._charge(to_route(self._instance, tour), tour)
        return charge

    def _charge(self, route: Route, tour: Tour) -> float:
        terms = self._terms
        limits = terms.hints.limits.get(route.vehicle_type, {})
        if len(tour.stores) > limits.get("max_stops", math.inf):
            return 0.0
        priced = as_timed(terms.instance, route)
        if priced.km > _CLEARLY * limits.get("max_km", math.inf):
            return 0.0
        charge = charge_of(terms, priced)
        if charge and terms.hints.heeds_timing and (best := retimed(self._own, route).route):
            extra = 0.0 if terms.only_forbid else best.costs.total - priced.costs.total
            return min(charge, max(0.0, extra))
        return charge


def search_data_for(
    instance: Instance,
    arrays: Arrays,
    deadline: Deadline | None = None,
    fleet: tuple[int, ...] | None = None,
) -> SearchData:
    """As `search_data_of` the instance's arrays, with its terms, and within any `fleet`."""
    terms = terms_of(instance)
    if terms and terms.hints.limits:
        arrays = to_arrays(_within_hinted_limits(instance, terms))
    if fleet is not None:
        arrays = arrays._replace(kinds=arrays.kinds.copy())
        arrays.kinds["available"] = fleet
    data = search_data_of(arrays, deadline)
    return data if terms is None else replace(data, charges=TermCharges(instance, terms))


def _within_hinted_limits(instance: Instance, terms: Terms) -> Instance:
    fleet = []
    for vehicle in instance.vehicle_types:
        limits = terms.hints.limits.get(vehicle.name, {}).items()
        tighter: dict = {name: min(n, getattr(vehicle, name) or math.inf) for name, n in limits}
        fleet.append(replace(vehicle, **tighter))
    return with_records(instance, instance.stores, fleet)
