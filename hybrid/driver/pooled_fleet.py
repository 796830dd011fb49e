"""Solving with like vehicles as one type, and then giving each route a vehicle of its own."""

from collections import Counter
from dataclasses import replace

from hybrid.result import Result
from instances import Instance, Plan, Route
from instances.compiled.homes import NO_HOME, homes_of
from instances.judging.terms import terms_of
from instances.problem.plan import to_tours
from instances.variants.pooling import pool_of, pooled


class PooledFleet:
    """`instance` and `start` are in terms of the pooled types."""

    def __init__(self, given: Instance, start: Plan) -> None:
        self._given, self._pool_of = given, pool_of(given)
        self.instance, self.start = given, start
        homes = homes_of(given, start)
        counts = [vehicle.count for vehicle in given.vehicle_types]
        # A pool would hide a type's name from the terms, and that a route has lost its vehicle.
        may_pool = terms_of(given) is None and homes.most_stayers(counts) == homes.stores
        if may_pool and (fewer := pooled(given)) is not given:
            self.instance, self.start = fewer, Plan(tuple(map(self._in_pool, start.routes)))
        self._home_types = [given.vehicle_types[kind].name for kind in homes.kinds]

    def restore(self, result: Result) -> Result:
        """With each route on a vehicle of the given types. It is still to be priced as such."""
        if self.instance is not self._given and (duals := result.duals):
            types = {name: duals.vehicle_types[pool] for name, pool in self._pool_of.items()}
            result = replace(result, duals=replace(duals, vehicle_types=types))
        if self.instance is self._given or result.plan is None:
            return result
        pairs = zip(result.plan.routes, self._types(result.plan), strict=True)
        return replace(result, plan=Plan(tuple(replace(r, vehicle_type=n) for r, n in pairs)))

    def _in_pool(self, route: Route) -> Route:
        kind = self._given.kind_of.get(route.vehicle_type)
        is_gone = kind is None or self._given.vehicle_types[kind].count == 0
        return replace(route, vehicle_type="" if is_gone else self._pool_of[route.vehicle_type])

    def _types(self, plan: Plan) -> list[str]:
        """Each route's type: its own if it is in the start, else the first free one of its pool."""
        homes = homes_of(self.instance, self.start).match(to_tours(self.instance, plan))
        names = ["" if home == NO_HOME else self._home_types[home] for home in homes]
        used = Counter(names)
        for place, route in enumerate(plan.routes):
            if not names[place]:
                names[place] = self._free_type(route.vehicle_type, used)
                used[names[place]] += 1
        return names

    def _free_type(self, pool: str, used: Counter[str]) -> str:
        members = (v for v in self._given.vehicle_types if self._pool_of[v.name] == pool)
        return next(v.name for v in members if v.count is None or used[v.name] < v.count)
