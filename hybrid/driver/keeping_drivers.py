"""A solve that keeps shops with their usual drivers, at the move cost for each that it does not.

Each driver's shops are a route of a made-up start. A second solve, without the move cost, then
finds what keeping them costs, and gives the bound.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from hybrid.driver.changing import left_out, solve_changes
from hybrid.driver.comparing import by_number, compare
from hybrid.driver.final_pricing import priced_against
from hybrid.driver.reduction import ReductionSolver
from hybrid.driver.starting_point import StartingPoint
from hybrid.driver.stopping import new_deadline
from hybrid.driver.watching import Observers
from hybrid.findings import KeptDrivers, Progress
from hybrid.result import Result
from instances import Instance, Plan, Route
from instances.formats.tables.fleet.driver_columns import driver_of, route_number_in
from instances.formats.tables.vocabulary.synonyms import plain
from instances.judging.terms import terms_of
from instances.variants.pooling import pool_of

_KEEPING_SHARE = 0.6  # of the time, at most
_PRICING = "seeking the cheapest plan, to price the usual drivers"


def solve_keeping_drivers(
    solver: ReductionSolver, instance: Instance, point: StartingPoint | None
) -> Result:
    """Keep the locked routes of the starting point, which has no others."""
    start, lock = (point.plan, point.lock) if point else (None, ())
    settings, observers = solver.settings, solver.observers

    def run(plan: Plan, move_cost: float, seconds: float, watching: Observers) -> Result:
        own = replace(settings, move_cost=move_cost, time_limit=seconds)
        point = StartingPoint(plan, plan, lock)
        return solve_changes(replace(solver, settings=own, observers=watching), instance, point)

    move_cost, limit = settings.move_cost, settings.time_limit
    habits = _Habits(instance, start, move_cost)
    kept = run(habits.start, move_cost, _KEEPING_SHARE * limit, observers.through(habits.restated))
    kept = habits.restated(kept)
    if kept.interrupted or kept.status == "infeasible" or new_deadline().passed:
        return kept

    def relay(progress: Progress) -> None:
        observers(Progress(kept.seconds + progress.seconds, _PRICING, kept.cost, None))

    watching = observers.through(habits.restated) if kept.plan is None else Observers(relay)
    left = max(0.0, limit - kept.seconds)
    free = habits.restated(run(kept.plan or start or Plan(), 0.0, left, watching))
    seconds = kept.seconds + free.seconds
    if kept.cost is None or free.cost is None:
        best = kept if free.cost is None and kept.cost is not None else free
        return replace(best, seconds=seconds, interrupted=free.interrupted)
    best = min(kept, free, key=habits.rank)
    assert best.usual_drivers is not None and best.cost is not None
    # The second solve's bound is for the plans that serve as many stores as its own.
    is_comparable = left_out(best) == left_out(free)
    extra = max(0.0, best.cost - free.cost) if is_comparable else None
    result = replace(
        best,
        status=free.status if is_comparable else "feasible",
        lower_bound=free.lower_bound,
        seconds=seconds,
        steps=(*kept.steps, *free.steps),
        history=kept.history,
        interrupted=free.interrupted,
        nodes=free.nodes,
        usual_drivers=replace(best.usual_drivers, extra_cost=extra),
    )
    return replace(priced_against(instance, result), instance=best.instance)


class _Habits:
    """The usual drivers of those stores that no locked route holds, and who are at work today."""

    def __init__(self, instance: Instance, start: Plan | None, move_cost: float) -> None:
        self._instance, self._given, self._move_cost = instance, start, float(move_cost)
        self._locked = by_number(start or Plan())
        held = {stop for route in self._locked.values() for stop in route.stops}
        shops: dict[str, list[str]] = {}
        for store in sorted(instance.stores, key=lambda s: (min(s.due, s.latest), s.ready)):
            if (driver := instance.usual_drivers.get(store.id)) and store.id not in held:
                shops.setdefault(plain(driver), []).append(store.id)
        self._used = Counter(route.vehicle_type for route in self._locked.values())
        self._homes: dict[str, Route] = {}
        for driver, ids in sorted(shops.items(), key=lambda each: -len(each[1])):
            if route := self._route_of(instance.usual_drivers[ids[0]], ids):
                self._homes[driver] = route
        self.start = Plan((*self._locked.values(), *self._homes.values()))

    def rank(self, result: Result) -> tuple[float, float]:
        """Serving more stores comes before the cost and the moves."""
        assert result.pricing is not None and result.usual_drivers is not None
        charge = self._move_cost * len(result.usual_drivers.moved)
        return left_out(result), result.pricing.cost + charge

    def restated(self, result: Result) -> Result:
        """With the right driver on each route, and no trace of the made-up start."""
        restricted = result.restricted if self._locked else None
        if restricted:  # its bound has charged the moves from the made-up start
            restricted = replace(restricted, move_cost=0.0, objective=result.cost, lower_bound=None)
        result = replace(result, changes=None, restricted=restricted)
        if result.plan is None:
            return result
        plan = self._manned(result.plan)
        manned = priced_against(self._instance, replace(result, plan=plan))
        if self._locked:
            manned = replace(
                manned,
                changes=compare(
                    self._instance, Plan(tuple(self._locked.values())), plan, self._locked
                ),
            )
        return replace(manned, instance=result.instance, usual_drivers=self._account(plan))

    def _route_of(self, driver: str, ids: list[str]) -> Route | None:
        """A route with these stores on the driver's vehicle, unless that is not to be had today."""
        number = route_number_in(driver)
        taken = {*self._locked, *(route.number for route in self._homes.values())} - {None}
        for vehicle in self._instance.vehicle_types:
            is_named = plain(driver) in map(plain, (driver_of(vehicle, number or 0), vehicle.name))
            is_free = vehicle.count is None or self._used[vehicle.name] < vehicle.count
            if is_named and is_free and number not in taken:
                self._used[vehicle.name] += 1
                return Route(vehicle.name, tuple(ids), number=number)
        return None

    def _manned(self, plan: Plan) -> Plan:
        """The routes shared out among like vehicles, so that the most shops keep their driver."""
        from scipy.optimize import linear_sum_assignment

        instance, homes = self._instance, list(self._homes.values())
        fleet = instance.vehicle_types
        # A term may tell like vehicles apart by name.
        pools = {v.name: v.name for v in fleet} if terms_of(instance) else pool_of(instance)
        routes = [route for n, route in by_number(plan).items() if n not in self._locked]
        shared = np.zeros((len(routes), len(homes)))
        for row, route in zip(shared, routes, strict=True):
            for k, home in enumerate(homes):
                if pools[route.vehicle_type] == pools[home.vehicle_type]:
                    row[k] = len({*route.stops} & {*home.stops})
        pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
        home_of = {at: homes[k] for at, k in pairs if shared[at, k]}
        locked = [route for n, route in by_number(plan).items() if n in self._locked]
        used = Counter(route.vehicle_type for route in (*locked, *home_of.values()))
        taken = {*self._locked, *(home.number for home in homes)}
        before = self._given.routes if self._given else ()
        singles = {v.name for v in fleet if v.count == 1}
        own = {
            r.vehicle_type: r.number
            for r in before
            if r.vehicle_type in singles and r.number not in taken
        }
        taken |= {*own.values()}
        numbers = (n for n in range(1, len(taken) + len(routes) + 1) if n not in taken)
        for at, route in enumerate(routes):
            if at in home_of:
                home = home_of[at]
            else:
                like = (v for v in fleet if pools[v.name] == pools[route.vehicle_type])
                spare = (v for v in like if v.count is None or used[v.name] < v.count)
                home = Route(next(spare).name, ())
                used[home.vehicle_type] += 1
            number = home.number or own.get(home.vehicle_type) or next(numbers)
            routes[at] = replace(route, vehicle_type=home.vehicle_type, number=number)
        return Plan(tuple(sorted([*locked, *routes], key=lambda route: route.number or 0)))

    def _account(self, plan: Plan) -> KeptDrivers:
        instance, usual = self._instance, self._instance.usual_drivers
        names: dict[str, set[str]] = {}
        for number, route in by_number(plan).items():
            vehicle = instance.vehicle_types[instance.kind_of[route.vehicle_type]]
            called = {plain(driver_of(vehicle, number)), plain(vehicle.name)}
            names |= dict.fromkeys(route.stops, called)
        present = {*self._homes, *(name for each in names.values() for name in each)}
        ids = [store.id for store in instance.stores if store.id in usual]
        absent = [id for id in ids if plain(usual[id]) not in present]
        kept = [id for id in ids if plain(usual[id]) in names.get(id, ())]
        settled = {*absent, *kept}
        moved = tuple(id for id in ids if id not in settled)
        return KeptDrivers(self._move_cost, tuple(kept), moved, tuple(absent))
