"""The one place that holds the best plan and the best bound. Search and proof report to it."""

import math
import threading
from collections.abc import Callable, Iterable
from typing import NamedTuple

from hybrid.driver.solve_settings import SolveSettings
from hybrid.driver.watching import Observers
from hybrid.findings import OPTIMAL_GAP, Progress, Status, Step
from hybrid.result import Result
from instances import InputError, Instance, Pricing, price
from instances.compiled.deadline import Deadline
from instances.compiled.homes import Homes, homes_of
from instances.judging.pricing import as_driven
from instances.messages import Option, say
from instances.problem.plan import Tour, to_plan

_HISTORY_SECONDS = 0.05  # closer entries are merged
_NOISE = 1e-12  # a share of the cost, for which a plan with homes is not changed


class Penalty(NamedTuple):
    """A skip cost that only steers the solvers. The gap and the user's figures leave it out."""

    stores: frozenset[str] = frozenset()
    amount: float = 0.0


class Hub:
    """Safe to use from any thread. Every plan passes the exact checker here."""

    def __init__(
        self,
        instance: Instance,
        clock: Deadline,
        notify: Callable[[Progress], None],
        gap: float = 0,
        penalty: Penalty | None = None,
        homes: Homes | None = None,
    ) -> None:
        """With a `gap`, the clock is stopped as soon as the plan is known to be that good.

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
        self._penalty, self._penalties = penalty or Penalty(), 0.0
        self._bounds: list[float] = []
        self._failures: list[str] = []
        self._activity = ""
        self._history: list[Progress] = []
        self._lock = threading.RLock()

    @property
    def bound(self) -> float | None:
        """Infinite if no plan exists."""
        with self._lock:
            return min(self._bounds[-1], self.best[0]) if self._bounds else None

    @property
    def is_settled(self) -> bool:
        return self._status() in ("optimal", "infeasible")

    def offer(self, tours: Iterable[Tour]) -> None:
        tours = tuple(tours)
        pricing = price(self.instance, to_plan(self.instance, tours))
        charge = self.homes.move_cost * len(self.homes.away(tours)) if self.homes else 0.0
        noise = _NOISE * pricing.cost if self.homes else 0.0
        with self._lock:
            is_better = (
                pricing.feasible and pricing.cost + (charge - self._charge) < self.best[0] - noise
            )
            if is_better:
                self._pricing, self._charge = pricing, charge
                self.best, self.improved_at = (pricing.cost, tours), self._clock.elapsed
                left_out = self._penalty.stores.intersection(pricing.skipped)
                self._penalties = self._penalty.amount * len(left_out)
                # A solver's bound that a valid plan undercuts was wrong, and must not prove it.
                self._bounds = [b for b in self._bounds if b <= pricing.cost * (1 + OPTIMAL_GAP)]
                self._record()
        if is_better:
            self.on_better()

    def take_over(self, other: "Hub") -> None:
        """What another hub of this instance has gathered."""
        if other.best[1] is not None:
            self.offer(other.best[1])
        if other.bound is not None:
            self.raise_bound(other.bound)
        self.steps += other.steps
        self._failures += other._failures

    def raise_bound(self, bound: float) -> None:
        if math.isnan(bound):
            return
        with self._lock:
            bound = min(float(bound), self.best[0])
            if bound > (self._bounds[-1] if self._bounds else -math.inf):
                self._bounds.append(max(bound, 0.0))
                self._record()

    def note_failure(self, message: str) -> None:
        with self._lock:
            self._failures.append(message)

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
            reasons=() if plan is not None else (_NO_PLAN[status],),
            steps=tuple(self.steps),
            history=tuple(self._history),
            warnings=tuple(f"the solve went on without its MIP: {why}" for why in failures),
        )

    def _status(self) -> Status:
        if self.best[1] is None:
            return "infeasible" if self.bound == math.inf else "unknown"
        gap = self._progress().gap
        return "optimal" if gap is not None and gap <= OPTIMAL_GAP else "feasible"

    def _progress(self) -> Progress:
        with self._lock:
            cost, bound = (
                None if value is None or value == math.inf else max(0.0, value - self._penalties)
                for value in (self.best[0], self.bound)
            )
        return Progress(self._clock.elapsed, self._activity, cost, bound)

    def _record(self) -> None:
        now, history = self._progress(), self._history
        if len(history) > 1 and now.seconds - history[-2].seconds < _HISTORY_SECONDS:
            history.pop()
        history.append(now)
        self.notify(now)
        if self._gap and now.gap is not None and now.gap <= self._gap:
            self._clock.cancel()


def open_hub(
    instance: Instance,
    settings: SolveSettings,
    clock: Deadline,
    observers: Observers,
    penalty: Penalty | None = None,
) -> Hub:
    """The hub of a solve that is being watched."""
    homes = homes_of(instance, settings.start, settings.move_cost) if settings.move_cost else None
    hub = Hub(instance, clock, observers, settings.gap, penalty, homes)
    hub.on_better = lambda: observers.on_plan(lambda: hub.result(settings.method))
    return hub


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
