"""A solve with a start: the problem that is left to solve, and the way back to the user's."""

from dataclasses import replace

from hybrid.driver.comparing import by_number, compare
from hybrid.driver.final_pricing import checked_bound
from hybrid.driver.locking import locked_routes, rest_of
from hybrid.driver.numbering import numbered
from hybrid.findings import Progress, Restricted, Status
from hybrid.result import Result
from instances import Instance, Plan
from instances.compiled.homes import homes_of
from instances.messages import say


class Replanning:
    """`instance` and `start` are what the locks leave. Raises `InputError` for a bad lock."""

    def __init__(
        self, whole: Instance, start: Plan, lock: tuple[int, ...], move_cost: float
    ) -> None:
        self._whole, self._move_cost = whole, float(move_cost)
        self._numbers = lock
        self._locked, self._warnings = locked_routes(whole, start, self._numbers)
        self._locked_cost = sum(route.costs.total for route in self._locked)
        self._first_new = max(start.numbers, default=0) + 1
        routes = by_number(start)
        free = tuple(route for number, route in routes.items() if number not in self._numbers)
        # A store that the start visits twice stays on its locked route.
        self._before = Plan((*(routes[n] for n in self._numbers if n in routes), *free))
        self.instance, self.start = rest_of(whole, self._locked), Plan(free)
        self.committed = Plan()
        """A valid part of a plan of `instance`, none of whose stores may be left out."""

    def restate(self, progress: Progress) -> Progress:
        """A bound on the plans that keep the locks is none on all plans."""
        if not self._locked:
            return progress
        cost = None if progress.cost is None else progress.cost + self._locked_cost
        return replace(progress, cost=cost, lower_bound=None)

    def restore(self, rest: Result) -> Result:
        """From a result of `instance`, that of the whole, which is still to be priced."""
        result = replace(
            rest,
            history=tuple(map(self.restate, rest.history)),
            warnings=(*self._warnings, *rest.warnings),
        )
        result = self._without_plan(result) if rest.plan is None else self._with_plan(result)
        if self._locked:
            status: Status = "unknown" if rest.plan is None else "feasible"
            result = replace(result, status=status, lower_bound=None)
        return result

    def compared(self, result: Result, bound_on_rest: float | None) -> Result:
        """A priced result, with its changes and what is known of the plans that keep the locks."""
        plan = result.plan
        changes = () if plan is None else compare(self._whole, self._before, plan, self._numbers)
        result = replace(result, changes=changes)
        if not self._is_restricted:
            return result
        if result.cost is None:
            return replace(
                result, restricted=Restricted(self._numbers, self._move_cost, None, None)
            )
        objective, bound = result.cost + self._move_cost * len(result.moved), bound_on_rest
        if bound is not None:
            bound += self._locked_cost + self._move_cost * self._fewest_moves()
        bound, warnings = checked_bound(bound, objective)
        restricted = Restricted(self._numbers, self._move_cost, objective, bound)
        warnings = tuple(dict.fromkeys([*result.warnings, *warnings]))
        return replace(result, restricted=restricted, warnings=warnings)

    @property
    def has_spare_trips(self) -> bool:
        """Whether a locked vehicle could make a further trip."""
        fleet = {vehicle.name: vehicle for vehicle in self._whole.vehicle_types}
        return any(len(r.trips) < fleet[r.vehicle_type].max_trips for r in self._locked)

    @property
    def _is_restricted(self) -> bool:
        return bool(self._numbers or self._move_cost)

    def _with_plan(self, result: Result) -> Result:
        assert result.plan is not None
        routes = numbered(self.instance, self.start, result.plan, self._first_new)
        routes += [route.route for route in self._locked]
        return replace(result, plan=Plan(tuple(sorted(routes, key=lambda r: r.number or 0))))

    def _without_plan(self, result: Result) -> Result:
        if not self._locked:
            return result
        routes = f"route{'s' * (len(self._numbers) > 1)} {', '.join(map(str, self._numbers))}"
        verdict = "is possible" if result.status == "infeasible" else "was found"
        first = f"no plan that keeps {routes} {verdict}; one with fewer locks may be"
        reasons = (say("beside the locked routes, {}", reason) for reason in result.reasons)
        return replace(result, reasons=(first, *reasons))

    def _fewest_moves(self) -> int:
        """How many stores must move, as their routes have lost their vehicles."""
        planned = {stop for route in self.start.routes for stop in route.stops}
        counts = [vehicle.count for vehicle in self.instance.vehicle_types]
        stayers = homes_of(self.instance, self.start).most_stayers(counts)
        return len(planned & self.instance.node_of.keys()) - stayers
