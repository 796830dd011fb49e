"""Column generation, with a valid bound from every round."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hvrp_exact.routes.lp.lagrangian_bound import Certificate, certify
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.lp.master_solution import Relaxation
from hvrp_exact.routes.lp.restricted_master import Master
from hvrp_exact.routes.lp.stabilised_master import CentralMaster
from hvrp_exact.routes.pricers.by_pool import reduced_costs
from hvrp_exact.routes.pricers.workspace import Found, Pricer
from hvrp_exact.routes.pricing_network import Network
from instances.compiled.deadline import Deadline

CLOSE_ENOUGH = 0.03  # of the distance from the LP to the cutoff
CENTRAL_GAP = 0.3  # of the distance from the LP to the bound
WIDEST, FINEST = 0.1, 2e-6  # such distances, as shares of the LP's value
FIRST_REACH, MOST_REACH = 2.0, 1e5  # in a store's usual price
MOST_ROUNDS, MOST_IDLE_ROUNDS = 150, 12


class _Anchor:
    """The prices that promise most, and how far the next ones may stray from them."""

    def __init__(self, master: CentralMaster, centre: Duals, promise: float) -> None:
        self.centre, self.promise = centre, promise
        self._master, self.scale = master, max(abs(centre.value), master.usual_cost)
        self._reach, self._last_value, self._is_tight = FIRST_REACH, math.inf, False

    def consider(self, duals: Duals, promise: float) -> None:
        if promise > self.promise:
            self.centre, self.promise = duals, promise
            self._reach *= 2.5 if self._is_tight else 1.2

    def let_go(self, duals: Duals) -> bool:
        """Reach further, so that the LP meets its rows. False if that is no longer possible."""
        self.centre, self._reach = duals, 4 * self._reach
        return self._reach <= 4 * MOST_REACH

    def solve(self, distance: float, deadline: Deadline) -> Relaxation | None:
        """The nearer the LP is to the bound, the more precisely."""
        gap = CENTRAL_GAP * float(np.clip(distance, FINEST * self.scale, WIDEST * self.scale))
        reach = min(self._reach, MOST_REACH) * self.scale / self._master.stores
        if lp := self._master.solve(self.centre, reach, gap, deadline):
            # More routes only lower the value, so a rise shows that the centre holds it down.
            self._is_tight, self._last_value = lp.value > self._last_value, lp.value
            self.promise = min(self.promise, lp.value - gap)
        return lp


@dataclass
class Generation:
    """Adds routes to an LP until its value is as good as proved, or the cutoff is.

    Its two methods return the LP's solution if they ran their course, and else None.
    """

    network: Network
    pricer: Pricer
    cutoff: Callable[[], float]
    report: Callable[[float], None]  # gets each better bound
    precision: float  # the share of the LP's value by which the bound may always fall short
    certificate: Certificate | None = None  # the best so far

    @property
    def bound(self) -> float:
        return self.certificate.bound if self.certificate else -math.inf

    def centrally(
        self, master: CentralMaster, centre: Duals, floor: float, deadline: Deadline
    ) -> Relaxation | None:
        """Hold the prices near those that promise most. Give up if the LP falls below `floor`."""
        anchor, duals, lp = _Anchor(master, centre, self.bound), centre, None
        distance, idle_rounds = min(self.cutoff() - self.bound, 0.01 * anchor.scale), 0
        for _ in range(MOST_ROUNDS):
            if lp or not self.certificate:
                insist = lp is not None and self._is_near(lp, anchor.promise)
                found = self._price(duals, insist, deadline)
                if found is None or self.bound >= self.cutoff():
                    break
                anchor.consider(duals, self._certify(duals, found.seen).bound)
                idle_rounds = 0 if len(found.routes) else idle_rounds + 1
                if lp and self._is_settled(lp, FINEST):
                    if not lp.forfeits:
                        return lp if lp.value < self.cutoff() else None
                    if not anchor.let_go(duals):
                        break
                elif idle_rounds > MOST_IDLE_ROUNDS:
                    break
                master.keep_cheapest(duals)
                master.add_routes(found.routes)
                distance = 0.01 * anchor.scale
                if lp:
                    distance = max(lp.value - anchor.promise, self._slack(lp))
            lp = anchor.solve(distance, deadline)
            if lp is None or (lp.value < floor and not lp.forfeits):
                break
            duals = lp.duals
        return None

    def precisely(self, master: Master, deadline: Deadline) -> Relaxation | None:
        """By the simplex method, which takes many more rounds but leaves no gap."""
        insist = False
        while not deadline.passed and (lp := master.solve(deadline)):
            found = self._price(lp.duals, insist, deadline)
            if found is None or self.bound >= self.cutoff():
                break
            costs = reduced_costs(found.routes, lp.duals, len(found.least))
            # Among huge prices, rounding can make a route that the LP has look new.
            routes = found.routes[(costs < -master.tolerance) & ~found.routes.among(master.routes)]
            if self._is_settled(lp, 0.0) or (found.complete and not len(routes)):
                return lp
            insist = not len(routes)
            master.thin_out()
            master.add_routes(routes)
        return None

    def _slack(self, lp: Relaxation) -> float:
        """How far the bound may stay below the LP, which further work will outdo anyway."""
        if lp.is_plan or lp.value >= self.cutoff():
            return 0.0
        return min(CLOSE_ENOUGH * (self.cutoff() - lp.value), self.precision * abs(lp.value))

    def _is_settled(self, lp: Relaxation, finest: float) -> bool:
        return lp.value - self.bound <= max(self._slack(lp), finest * abs(lp.value))

    def _is_near(self, lp: Relaxation, promise: float) -> bool:
        """Whether the heuristics have so little left to give that an exact round may end it."""
        needed = max(self._slack(lp), lp.value - self.cutoff(), FINEST * abs(lp.value))
        return lp.value - promise <= 1.5 * needed

    def _price(self, duals: Duals, insist: bool, deadline: Deadline) -> Found | None:
        found = self.pricer.price(duals, insist, deadline)
        if (
            found
            and (certificate := self._certify(duals, found.least, found.ratio)).bound > self.bound
        ):
            self.certificate = certificate
            self.report(certificate.bound)
        return None if self.pricer.gave_up else found

    def _certify(self, duals: Duals, least: np.ndarray, ratio: float = 0.0) -> Certificate:
        certificate = certify(duals, least, self.network.arrays.kinds, self.network.running_cost)
        return replace(certificate, ratio=certificate.ratio + ratio)
