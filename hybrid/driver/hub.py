"""The hub holds the incumbent and the best dual bound. The search and the models report to it."""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import replace

from hybrid.driver.solve_settings import SolveSettings
from hybrid.driver.watching import Observers
from hybrid.findings import OPTIMAL_GAP, DualPrices, Progress, Status, Step
from hybrid.result import Result
from instances import InputError, Instance, Plan, Pricing, price
from instances.compiled.deadline import Deadline
from instances.compiled.homes import Homes, homes_of
from instances.errors import listed
from instances.judging.departure_advice import departure_advice
from instances.judging.pricing import as_driven
from instances.judging.retiming import at_its_best
from instances.judging.terms import terms_of
from instances.judging.undercuts import UNDERCUT, is_undercut, report_undercut
from instances.messages import Option, say
from instances.problem.plan import Tour, to_plan, to_route, to_tours

_HISTORY_SECONDS = 0.05  # closer entries are merged
_NOISE = 1e-12  # a share of the cost, for which a plan with homes is not changed


class Hub:
    """Safe to use from any thread. Every plan passes the exact checker here."""

    def __init__(
        self,
        instance: Instance,
        clock: Deadline,
        notify: Callable[[Progress], None],
        gap: float = 0,
        penalised: frozenset[str] = frozenset(),
        homes: Homes | None = None,
    ) -> None:
        """With a `gap`, the clock is stopped as soon as the plan is known to be that good.

        The skip costs of the `penalised` stores only steer the solvers; no figure shows them.
        With `homes`, moves count in the choice of the best plan, but in neither cost nor bound.
        """
        self.instance, self.homes, self.notify = instance, homes, notify
        self.on_better: Callable[[], None] = lambda: None
        self.best: tuple[float, tuple[Tour, ...] | None] = math.inf, None
        self.improved_at = 0.0  # seconds
        self.steps: list[Step] = []
        self._clock, self._gap = clock, gap
        self._pricing: Pricing | None = None
        self._charge = 0.0
        self._penalised = penalised
        self._own_cost = math.inf  # of the incumbent, without its penalties
        self._bounds: list[float] = []
        self._duals: DualPrices | None = None
        self._failures: list[str] = []
        self._undercuts: list[str] = []  # after the first, no new bound is believed
        self._activity = ""
        self._history: list[Progress] = []
        self._lock = threading.RLock()
        self._retimes = (terms := terms_of(instance)) is not None and terms.hints.heeds_timing
        self._retimed: dict[Tour, Tour] = {}

    @property
    def bound(self) -> float | None:
        """The best dual bound; infinite if it is proved that no plan exists."""
        with self._lock:
            return min(self._bounds[-1], self.best[0]) if self._bounds else None

    @property
    def is_settled(self) -> bool:
        return self._status() in ("optimal", "infeasible")

    @property
    def has_reached_gap(self) -> bool:
        gap = self._progress().gap
        return bool(self._gap) and gap is not None and gap <= self._gap

    def offer(self, tours: Iterable[Tour]) -> None:
        """Make a plan the incumbent if it is valid and better."""
        tours = tuple(map(self._at_its_best, tours) if self._retimes else tours)
        pricing = price(self.instance, to_plan(self.instance, tours))
        charge = self.homes.move_cost * len(self.homes.away(tours)) if self.homes else 0.0
        noise = _NOISE * pricing.cost if self.homes else 0.0
        with self._lock:
            if pricing.feasible:
                self._drop_bounds_above(pricing.cost)
            is_better = (
                pricing.feasible and pricing.cost + (charge - self._charge) < self.best[0] - noise
            )
            if is_better:
                self._pricing, self._charge = pricing, charge
                self.best, self.improved_at = (pricing.cost, tours), self._clock.elapsed
                self._own_cost = self._without_penalties(pricing)
                self._record()
        if is_better:
            self.on_better()

    def take_over(self, other: "Hub") -> None:
        """Adopt the incumbent, bound and steps of a hub of this instance or of a relaxation."""
        if other.best[1] is not None:
            self.offer(other.best[1])
        self._undercuts += other._undercuts
        if other._undercuts:  # bounds that it passed on earlier are as false here
            self._drop_bounds_above(other.best[0])
        if other.bound is not None:
            self.raise_bound(other.bound)
        self.offer_duals(other._duals)
        self.steps += other.steps
        self._failures += other._failures

    def raise_bound(self, bound: float) -> None:
        """Note that no plan costs less than the lesser of this bound and the incumbent's cost."""
        with self._lock:
            if math.isnan(bound) or self._undercuts:
                return
            bound = min(float(bound), self.best[0])
            if bound > (self._bounds[-1] if self._bounds else -math.inf):
                self._bounds.append(max(bound, 0.0))
                self._record()

    def offer_duals(self, duals: DualPrices | None) -> None:
        """Keep the dual prices that certify the highest bound."""
        if duals and (self._duals is None or duals.bound > self._duals.bound):
            self._duals = duals

    def note_failure(self, message: str) -> None:
        """Note that the MIP solver gave up, or that a model saw one of its bounds undercut."""
        with self._lock:
            (self._undercuts if message.startswith(UNDERCUT) else self._failures).append(message)

    def announce(self, activity: str) -> None:
        with self._lock:
            self._activity = activity
            self._record()

    def result(self, method: str) -> Result:
        """Raises `InputError` if a solver failed and there is nothing else to tell."""
        with self._lock:
            pricing, status, now = self._pricing, self._status(), self._progress()
        failures = self._failures[:1]  # the later ones are the same fault on other models
        if failures and status == "unknown":
            raise InputError(*failures)
        plan = None if pricing is None else as_driven(self.instance, pricing)
        return Result(
            instance=self.instance,
            method=method,
            status=status,
            plan=plan,
            pricing=pricing,
            lower_bound=now.lower_bound,
            seconds=self._clock.elapsed,
            reasons=() if plan is not None else (_why_no_plan(self.instance, status),),
            steps=tuple(self.steps),
            history=tuple(self._history),
            duals=None if self._undercuts else self._duals,
            warnings=(
                *self._undercuts[:1],
                *(f"the solve went on without its MIP: {why}" for why in failures),
            ),
        )

    def _at_its_best(self, tour: Tour) -> Tour:
        """The solvers time a route by its built-in costs, and the terms may prefer other times."""
        if tour not in self._retimed:
            route = at_its_best(self.instance, to_route(self.instance, tour))
            self._retimed[tour] = next(iter(to_tours(self.instance, Plan((route,)))), tour)
        return self._retimed[tour]

    def _drop_bounds_above(self, cost: float) -> None:
        """Report the dual bounds that a valid plan undercuts, and take them out of the history."""
        if not self._bounds or not is_undercut(self._bounds[-1], cost):
            return
        self._undercuts.append(report_undercut(self._bounds[-1], cost))
        self._bounds = [bound for bound in self._bounds if not is_undercut(bound, cost)]
        self._history = [replace(past, lower_bound=None) for past in self._history]

    def _without_penalties(self, pricing: Pricing) -> float:
        """Added up anew, as subtracting a huge penalty would leave rounding errors."""
        if not self._penalised:
            return pricing.cost
        stores, node_of = self.instance.stores, self.instance.node_of
        skips = (
            stores[node_of[id] - 1].skip_cost for id in pricing.skipped if id not in self._penalised
        )
        return math.fsum([*(route.costs.total for route in pricing.routes), *skips])

    def _status(self) -> Status:
        if self.best[1] is None:
            return "infeasible" if self.bound == math.inf else "unknown"
        gap = self._progress().gap
        return "optimal" if gap is not None and gap <= OPTIMAL_GAP else "feasible"

    def _progress(self) -> Progress:
        with self._lock:
            cost, bound = self._own_cost, self.bound
            if bound is not None and cost != self.best[0]:
                bound = max(0.0, cost - (self.best[0] - bound))
        cost_and_bound = (None if value == math.inf else value for value in (cost, bound))
        return Progress(self._clock.elapsed, self._activity, *cost_and_bound)

    def _record(self) -> None:
        now, history = self._progress(), self._history
        if len(history) > 1 and now.seconds - history[-2].seconds < _HISTORY_SECONDS:
            history.pop()
        history.append(now)
        self.notify(now)
        if self.has_reached_gap:
            self._clock.cancel()


def open_hub(
    instance: Instance,
    settings: SolveSettings,
    clock: Deadline,
    observers: Observers,
    penalised: frozenset[str] = frozenset(),
) -> Hub:
    """The hub of a solve that is being watched."""
    homes = homes_of(instance, settings.start, settings.move_cost) if settings.move_cost else None
    hub = Hub(instance, clock, observers, settings.gap, penalised, homes)
    hub.on_better = lambda: observers.on_plan(lambda: hub.result(settings.method))
    return hub


def _why_no_plan(instance: Instance, status: Status) -> str:
    terms = terms_of(instance)
    bans = f"; the terms in force are {listed(list(terms.functions))}" if terms else ""
    return say("{}{}{}", _NO_PLAN[status], departure_advice(instance), bans)


_NO_PLAN = {
    "infeasible": say(
        "proved impossible: no choice of routes serves all the stores together; add a vehicle,"
        " ease the time or quality limits, or use {}",
        Option("--allow-unserved"),
    ),
    "unknown": say(
        "no plan was found in time, though none was proved impossible; raise {},"
        " add a vehicle, or use {}",
        Option("--time-limit"),
        Option("--allow-unserved"),
    ),
}
