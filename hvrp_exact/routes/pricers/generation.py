"""Column generation, with a valid bound from every round of exact pricing."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hvrp_exact.routes.lp.certificate import Certificate, certify
from hvrp_exact.routes.lp.master import Master, Relaxation
from hvrp_exact.routes.lp.rows import Duals
from hvrp_exact.routes.pricers.pricing import Found, Pricer, reduced_costs
from instances.compiled.deadline import Deadline

SMOOTHING = 0.7
ROUTES_PER_STORE = 15  # kept in the LP when it has grown to twice as many
CLOSE_ENOUGH = 0.03  # of the distance from the LP to the cutoff
ALWAYS_CLOSE = 2e-4  # of the LP's value


class Generated(NamedTuple):
    """The best certificate, and the LP's solution if the generation ran its course."""

    certificate: Certificate | None
    relaxation: Relaxation | None


class Generation:
    """Adds routes to an LP until its value is as good as proved, or the cutoff is.

    Pricing uses a mixture of the LP's prices and the best ones so far (Wentges, 1997), and moves
    to a slower level only when the quicker ones have next to nothing left to give.
    """

    def __init__(
        self,
        master: Master,
        pricer: Pricer,
        kinds: np.ndarray,
        centre: Duals,
        cutoff: Callable[[], float],
        report: Callable[[float], None] = lambda bound: None,
    ) -> None:
        self._master, self._pricer, self._kinds = master, pricer, kinds
        self._cutoff, self._report = cutoff, report
        self._centre, self._promise = centre, -math.inf
        self._certificate: Certificate | None = None

    def run(self, deadline: Deadline) -> Generated:
        level, exact = 0, self._pricer.levels - 1
        # A short run should still end with a bound.
        impatience = deadline.share(0.6)
        while not deadline.passed and (lp := self._master.solve(deadline)):
            if impatience.passed:
                level, impatience = exact, deadline.share(0.5)
            found, spent = self._price(lp, level, deadline)
            if self._bound >= self._cutoff():
                break
            if level == exact and (
                self._pricer.gave_up or not len(found.routes) or self._is_settled(lp)
            ):
                return Generated(self._certificate, lp if found.complete else None)
            if len(self._master.routes) > 2 * ROUTES_PER_STORE * self._master.stores:
                self._master.keep_cheapest(ROUTES_PER_STORE * self._master.stores)
            self._master.add_routes(found.routes)
            if level == exact or spent:
                level, self._promise = (0 if level == exact else level + 1), -math.inf
        return Generated(self._certificate, None)

    @property
    def _bound(self) -> float:
        return self._certificate.bound if self._certificate else -math.inf

    def _slack(self, lp: Relaxation) -> float:
        """How far the bound may stay below the LP, which further work will outdo anyway."""
        if lp.is_plan or lp.value >= self._cutoff():
            return 0.0
        return min(CLOSE_ENOUGH * (self._cutoff() - lp.value), ALWAYS_CLOSE * abs(lp.value))

    def _is_settled(self, lp: Relaxation) -> bool:
        return lp.value - self._bound <= self._slack(lp)

    def _price(self, lp: Relaxation, level: int, deadline: Deadline) -> tuple[Found, bool]:
        """Routes that improve the LP, and whether this level has little more to give."""
        tolerance = self._master.tolerance
        smoothing = SMOOTHING if level == 0 else 0.0
        for share in (smoothing, smoothing / 2, 0.0) if smoothing else (0.0,):
            duals = lp.duals.towards(self._centre, share)
            found = self._pricer.price(duals, level, tolerance, deadline)
            self._learn(duals, found, lp)
            improving = reduced_costs(found.routes, lp.duals, len(self._kinds)) < -tolerance
            if improving.any():
                break
        enough = max(self._slack(lp), (lp.value - self._cutoff()) / 2)
        spent = not improving.any() or lp.value - self._promise <= enough
        return Found(found.routes[improving], found.least, found.is_bound, found.complete), spent

    def _learn(self, duals: Duals, found: Found, lp: Relaxation) -> None:
        """Keep the prices that promise most as the centre, and those that prove most."""
        promise = duals.value + found.least.min() * max(1.0, lp.amounts.sum())
        if promise > self._promise:
            self._centre, self._promise = duals, promise
        if found.is_bound:
            certificate = certify(duals, found.least, self._kinds)
            if certificate.bound > self._bound:
                self._certificate = certificate
                self._report(certificate.bound)
