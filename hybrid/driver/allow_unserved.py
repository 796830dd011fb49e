"""`allow_unserved`: serve as many stores as can be, and then as cheaply as can be.

Each store gets a high skip cost. Whether that was high enough is proved by a second solve, in
which nothing costs anything but a store that is left out.
"""

import math
from dataclasses import replace
from typing import Any

from hvrp_ga.memetic_ga.evolution import Evolution
from hvrp_ga.sisr.term_charges import search_data_for
from hybrid.driver.hub import Hub, open_hub
from hybrid.driver.precompiling import get_ready
from hybrid.driver.solve_settings import SolveSettings
from hybrid.driver.time_sharing import may_be_valid, solve_on
from hybrid.driver.watching import Observers
from hybrid.findings import Progress, Unserved
from hybrid.result import Result
from instances import Instance, Plan, Route, limits, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.fields.fleet import COLD_COSTS, COSTS
from instances.judging.departure_advice import departure_advice
from instances.judging.diagnosis import find_obstacles, servable_part
from instances.judging.pricing import price_route_with_terms
from instances.judging.terms import terms_of, with_terms
from instances.messages import say
from instances.problem.plan import to_plan, to_tours

FULL_EFFORT, VAIN_EFFORT = 3000, 100  # rounds a store to look for a plan for all
HURRIED_EFFORT = 300  # the same while vehicles are out
FULL_SHARE = 0.3
FIRST_PENALTY, PENALTY_GROWTH = 4, 100  # times the cost of a whole plan

_NO_ROOM = "no way was found to fit it in beside the others with this fleet"
_TERMS = " and these terms"
_UNPROVED = "it is not proved that no plan serves more stores"
_PAPER = "the paper's GA cannot leave a store out, so the memetic GA searched"


def solve_what_can_be(
    instance: Instance, settings: SolveSettings, deadline: Deadline, observers: Observers
) -> Result:
    """Leave out the stores that no route can serve, then those that the fleet has no room for."""
    servable, obstacles = servable_part(instance)
    # An optional store goes with the other end of its transfer, and its skip cost is still paid.
    gone = (store for store in instance.stores if store.id not in servable.node_of)
    paid = math.fsum(store.skip_cost for store in gone if store.is_optional)
    no_room = say("{}{}{}", _NO_ROOM, _TERMS * bool(terms_of(instance)), departure_advice(servable))

    def restate(progress: Progress) -> Progress:
        cost, bound = (_plus(paid, value) for value in (progress.cost, progress.lower_bound))
        return replace(progress, cost=cost, lower_bound=bound)

    def restore(result: Result) -> Result:
        assert result.plan is not None
        unserved = [Unserved(obstacle.store or "", obstacle.reason) for obstacle in obstacles]
        unserved += [Unserved(name, no_room) for name in _missing(servable, result.plan)]
        bound, history = _plus(paid, result.lower_bound), tuple(map(restate, result.history))
        return replace(result, lower_bound=bound, unserved=tuple(unserved), history=history)

    effort = HURRIED_EFFORT if settings.committed.routes else FULL_EFFORT
    attempt = _attempt(servable, settings.start, settings.seed, effort, deadline)
    observers = observers.through(restore, restate)
    if not price(servable, attempt).feasible:
        return restore(_Shortfall(servable, settings, deadline, observers).solve(attempt))
    hub = open_hub(servable, settings, deadline, observers)
    return restore(solve_on(hub, settings, attempt, deadline))


class _Shortfall:
    """A solve of stores for which no complete plan is known."""

    def __init__(
        self, instance: Instance, settings: SolveSettings, deadline: Deadline, observers: Observers
    ) -> None:
        self._instance, self._deadline = instance, deadline
        self._observers = observers.through(lambda so_far: replace(so_far, status="feasible"))
        self._settings = settings.without_paper_ga()
        self._warnings = (_PAPER,) if settings.uses_paper_ga else ()
        committed = {stop for route in settings.committed.routes for stop in route.stops}
        self._needed = frozenset(s.id for s in instance.stores if not s.is_optional) - committed
        self._counting = _counting(instance, committed)

    def solve(self, attempt: Plan) -> Result:
        with self._deadline.paused():
            get_ready(self._counting, self._settings, self._observers, repairs=False)
        grace, start = self._deadline.with_grace(), self._settings.start
        plans = [_cut_down(self._counting, plan, grace) for plan in (start, attempt)]
        if (committed := self._settings.committed).routes:
            plans = [_keeping(committed, plan) for plan in plans]
        plan = min(plans, key=lambda plan: (self._missing(plan), price(self._instance, plan).cost))
        penalty = FIRST_PENALTY * max(self._running_cost(attempt), self._cost(plan)) or 1.0
        penalty += self._settings.move_cost * len(self._instance.stores)
        while True:
            result = self._cheapest(plan, min(penalty, limits.MAGNITUDE))
            cheapest = result.plan
            assert cheapest is not None
            if self._missing(cheapest) > self._missing(plan):
                result = replace(result, status="feasible", plan=plan, lower_bound=None)
            elif not self._missing(plan := cheapest):
                return result
            elif result.status != "optimal":
                return self._unproved(result)
            else:
                fuller, is_proved = self._fullest(plan)
                if self._missing(fuller) == self._missing(plan):
                    result = replace(result, seconds=self._deadline.elapsed)
                    return result if is_proved else self._unproved(result)
                plan, result = fuller, replace(result, plan=fuller, lower_bound=None)
            if self._deadline.passed or penalty >= limits.MAGNITUDE:
                return self._unproved(result)
            penalty = max(PENALTY_GROWTH * penalty, FIRST_PENALTY * self._cost(plan))

    def _cheapest(self, start: Plan, penalty: float) -> Result:
        """Solve with this skip cost. The bound holds for the plans that serve at least as many."""
        stores = (
            replace(s, skip_cost=penalty) if s.id in self._needed else s
            for s in self._instance.stores
        )
        instance = replace(self._instance, stores=tuple(stores))
        hub = open_hub(instance, self._settings, self._deadline, self._observers, self._needed)
        result = solve_on(hub, self._settings, start, self._deadline)
        return replace(result, warnings=(*self._warnings, *result.warnings))

    def _fullest(self, start: Plan) -> tuple[Plan, bool]:
        """A plan that serves no fewer, and whether none serves more."""
        clock = self._deadline.within()
        hub = Hub(self._counting, clock, lambda _: None, gap=0.99 / self._missing(start))
        result = solve_on(hub, self._settings, start, clock)
        plan = result.plan or start
        return plan, (result.lower_bound or 0) > self._missing(plan) - 0.999

    def _unproved(self, result: Result) -> Result:
        warnings = (*result.warnings, _UNPROVED)
        return replace(result, status="feasible", seconds=self._deadline.elapsed, warnings=warnings)

    def _missing(self, plan: Plan) -> int:
        return len(_missing(self._instance, plan))

    def _cost(self, plan: Plan) -> float:
        return price(self._instance, plan).cost

    def _running_cost(self, plan: Plan) -> float:
        """The cost of vehicles, drivers and transport, which is finite even if goods spoil."""
        costs = price(self._instance, plan).costs
        return math.fsum((costs.vehicles, costs.drivers, costs.transport))


def _plus(amount: float, value: float | None) -> float | None:
    return None if value is None else value + amount


def _missing(instance: Instance, plan: Plan) -> list[str]:
    served = {stop for route in plan.routes for stop in route.stops}
    return [s.id for s in instance.stores if s.id not in served and not s.is_optional]


def _counting(instance: Instance, committed: set[str]) -> Instance:
    """The same rules, but a plan's cost is how many of the needed stores it leaves out."""
    free: dict[str, Any] = dict.fromkeys(COSTS + COLD_COSTS, 0)
    terms = terms_of(instance)
    return replace(
        with_terms(instance, terms and replace(terms, only_forbid=True)),
        stores=tuple(
            replace(
                store,
                skip_cost=math.inf if store.id in committed else float(not store.is_optional),
                late_penalty=None,
                late_cost=0,
            )
            for store in instance.stores
        ),
        vehicle_types=tuple(replace(vehicle, **free) for vehicle in instance.vehicle_types),
        product=replace(instance.product, unit_value=0),
        products=tuple(replace(product, unit_value=0) for product in instance.products),
        shortage_cost=0,
        late_penalty=0,
        driver_cost=0,
    )


def _attempt(instance: Instance, start: Plan, seed: int, effort: int, deadline: Deadline) -> Plan:
    """The first valid plan, or else the one that the search has after its share of the time."""
    if may_be_valid(instance, start) and price(instance, start).feasible:
        return start
    arrays = to_arrays(instance)
    if not instance.stores or not arrays.kinds["available"].any():
        return Plan()
    effort = VAIN_EFFORT if find_obstacles(instance) else effort
    grace, clock = deadline.with_grace(), deadline.share(FULL_SHARE)
    try:
        data = search_data_for(instance, arrays, grace)
    except TimeoutError:
        return Plan()
    evolution = Evolution(
        data,
        clock,
        seed=seed,
        rounds=effort * len(instance.stores),
        repeatable=True,
        on_better=lambda found: clock.cancel() if found.is_valid else None,
    )
    list(evolution.generations(to_tours(instance, start)))
    return to_plan(instance, evolution.best.tours)


def _cut_down(instance: Instance, plan: Plan, deadline: Deadline) -> Plan:
    """A valid part of the plan, for an instance in which every store is optional."""
    routes = to_plan(instance, to_tours(instance, plan)).routes
    shortened = (_cut_down_route(instance, route, deadline) for route in routes)
    left = {vehicle.name: vehicle.count for vehicle in instance.vehicle_types}
    kept = []
    for route in sorted(shortened, key=lambda route: -len(route.stops)):
        if route.stops and (count := left[route.vehicle_type]) != 0:
            left[route.vehicle_type] = count and count - 1
            kept.append(route)
    return Plan(tuple(kept))


def _keeping(committed: Plan, plan: Plan) -> Plan:
    """The valid plan, with each committed route in place of one of its type that lacks a store."""
    routes = list(plan.routes)
    for kept in committed.routes:
        own = [route for route in routes if route.vehicle_type == kept.vehicle_type]
        if not any(set(kept.stops) <= set(route.stops) for route in own):
            routes = [*(route for route in routes if route not in own), kept]
    return Plan(tuple(routes))


def _cut_down_route(instance: Instance, route: Route, deadline: Deadline) -> Route:
    """The route if it is valid, or else those of its stops that fit in one after the other."""
    if not price_route_with_terms(instance, route)[1]:
        return route
    kept = Route(route.vehicle_type, ())
    for stop in route.stops:
        if deadline.passed:
            break
        longer = replace(kept, stops=(*kept.stops, stop))
        kept = kept if price_route_with_terms(instance, longer)[1] else longer
    return kept
