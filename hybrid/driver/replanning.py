"""A solve with a start: the problem that its locks leave, and how the new plan differs from it."""

from collections.abc import Iterator
from dataclasses import replace

from hybrid.driver.comparing import by_number, compare
from hybrid.driver.final_pricing import checked_bound
from hybrid.driver.locking import locked_routes, rest_of
from hybrid.driver.numbering import numbered
from hybrid.driver.reduction import Reduction
from hybrid.driver.starting_point import StartingPoint
from hybrid.findings import Progress, Restricted
from hybrid.result import Result
from instances import Instance, Plan
from instances.compiled.homes import homes_of
from instances.messages import say


class Replanning(Reduction):
    """The instance less its locked routes. Raises `InputError` for a bad lock."""

    def __init__(self, whole: Instance, point: StartingPoint, move_cost: float) -> None:
        super().__init__(whole)
        start, current = point.plan, point.current
        self._lock, self._move_cost, self._underway = point.lock, float(move_cost), current.underway
        self._pasts = current.underway.pasts if current.underway else ()
        self._first_new = max((*start.numbers, *(p.number for p in self._pasts)), default=0) + 1
        emptied = set(start.numbers) - set(current.numbers)
        lock = [number for number in self._lock if number not in emptied]
        self._locked, self._warnings = locked_routes(whole, current, lock)
        self._before = start
        if not self._underway:  # else `Continuation` works out what is left
            routes = by_number(start)
            free = tuple(route for number, route in routes.items() if number not in lock)
            self.instance, self.start = rest_of(whole, self._locked), Plan(free)
            # A store that the start visits twice stays on its locked route.
            self._before = Plan((*(routes[n] for n in lock if n in routes), *free))
        self._fixed_cost = sum(route.costs.total for route in self._locked)
        """What a plan of the whole costs more than its part in `instance`."""
        self._is_exact = True
        """Whether a bound on `instance` holds for every plan that keeps the locks and the past."""

    def restate(self, progress: Progress) -> Progress:
        """A bound on the plans that keep the locks or the past is none on all plans."""
        if not (self._locked or self._underway):
            return progress
        cost = None if progress.cost is None else progress.cost + self._fixed_cost
        return replace(progress, cost=cost, lower_bound=None)

    def restore(self, found: Result) -> Result:
        result = super().restore(self._put_together(found))
        plan = result.plan
        changes = () if plan is None else compare(self._whole, self._before, plan, self._lock)
        result = replace(result, changes=changes)
        if not (self._lock or self._move_cost or self._underway):
            return result
        return self._restricted(result, found.lower_bound if self._is_exact else None)

    @property
    def has_spare_trips(self) -> bool:
        """Whether a locked vehicle could make a further trip."""
        fleet = {vehicle.name: vehicle for vehicle in self._whole.vehicle_types}
        return any(len(r.trips) < fleet[r.vehicle_type].max_trips for r in self._locked)

    def _put_together(self, found: Result) -> Result:
        """From a result of `instance`, that of the whole, which is still to be priced."""
        history = tuple(map(self.restate, found.history))
        result = replace(found, history=history, warnings=(*self._warnings, *found.warnings))
        if found.plan is not None:
            result = self._with_whole_plan(result, found.plan)
        if not (self._locked or self._underway):
            return result
        if found.plan is None:
            reasons = tuple(self._why_no_plan(found))
            return replace(result, status="unknown", lower_bound=None, reasons=reasons)
        return replace(result, status="feasible", lower_bound=None)

    def _with_whole_plan(self, result: Result, plan: Plan) -> Result:
        routes = numbered(self.instance, self.start, plan, self._first_new)
        routes += [route.route for route in self._locked]
        return replace(result, plan=Plan(tuple(sorted(routes, key=lambda r: r.number or 0))))

    def _why_no_plan(self, found: Result) -> Iterator[str]:
        routes = f"route{'s' * (len(self._lock) > 1)} {', '.join(map(str, self._lock))}"
        verdict = "is possible" if found.status == "infeasible" else "was found"
        yield f"no plan that keeps {routes} {verdict}; one with fewer locks may be"
        yield from (say("beside the locked routes, {}", reason) for reason in found.reasons)

    def _restricted(self, result: Result, bound: float | None) -> Result:
        """With what this bound on `instance` proves of the plans that keep locks and past."""
        if result.cost is None:
            return replace(result, restricted=Restricted(self._lock, self._move_cost, None, None))
        objective = result.cost + self._move_cost * len(result.moved)
        if bound is not None:
            bound += self._fixed_cost + self._move_cost * self._fewest_moves()
        bound, warnings = checked_bound(bound, objective)
        restricted = Restricted(self._lock, self._move_cost, objective, bound)
        warnings = tuple(dict.fromkeys([*result.warnings, *warnings]))
        return replace(result, restricted=restricted, warnings=warnings)

    def _fewest_moves(self) -> int:
        """How many stores must move, as their routes have lost their vehicles."""
        planned = {stop for route in self.start.routes for stop in route.stops}
        counts = [vehicle.count for vehicle in self.instance.vehicle_types]
        stayers = homes_of(self.instance, self.start).most_stayers(counts)
        return len(planned & self.instance.node_of.keys()) - stayers
