"""Column generation, with a Lagrangian bound from every round."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hvrp_exact.routes.lp.lagrangian_bound import LagrangianBound, certify
from hvrp_exact.routes.lp.master_rows import Duals
from hvrp_exact.routes.lp.master_solution import MasterSolution
from hvrp_exact.routes.lp.restricted_master import RestrictedMaster
from hvrp_exact.routes.lp.stabilised_master import StabilisedMaster
from hvrp_exact.routes.pricers.by_pool import reduced_costs
from hvrp_exact.routes.pricers.workspace import Pricer, PricingResult
from hvrp_exact.routes.pricing_network import PricingNetwork
from instances.compiled.deadline import Deadline

CLOSE_ENOUGH = 0.03  # of the distance from the LP to the cutoff
CENTRAL_GAP = 0.3  # of the distance from the LP to the bound
WIDEST, FINEST = 0.1, 2e-6  # such distances, as shares of the LP's value
MOST_REACH = 1e5  # in a store's usual price
MOST_ROUNDS, MOST_IDLE_ROUNDS = 150, 12


class _StabilityCentre:
    """The centre of dual stabilisation, and the `reach` of the proximal term around it.

    The centre moves to the duals with the best `promise`: the Lagrangian bound that they would give
    if heuristic pricing had missed no route.
    """

    def __init__(self, master: StabilisedMaster, centre: Duals, promise: float) -> None:
        self.centre, self.promise = centre, promise
        self._master, self.scale = master, max(abs(centre.value), master.usual_cost)
        self._reach, self._last_value, self._is_tight = master.tuning.first_reach, math.inf, False

    def consider(self, duals: Duals, promise: float) -> None:
        tuning, factor = self._master.tuning, self._master.tuning.if_null
        if promise > self.promise:
            self.centre, self.promise = duals, promise
            factor = tuning.if_held if self._is_tight else tuning.if_serious
        self._reach = max(self._reach * factor, tuning.least_reach)

    def widen(self, duals: Duals) -> bool:
        """Weaken the proximal term, so that the LP meets its rows. False if it is at its limit."""
        self.centre, self._reach = duals, 4 * self._reach
        return self._reach <= 4 * MOST_REACH

    def solve(self, distance: float, deadline: Deadline) -> MasterSolution | None:
        """Solve the stabilised master, the more precisely the nearer its value is to the bound."""
        gap = CENTRAL_GAP * float(np.clip(distance, FINEST * self.scale, WIDEST * self.scale))
        reach = min(self._reach, MOST_REACH) * self.scale / self._master.stores
        if lp := self._master.solve(self.centre, reach, gap, deadline):
            # More routes only lower the value, so a rise shows that the centre holds it down.
            self._is_tight, self._last_value = lp.value > self._last_value, lp.value
            self.promise = min(self.promise, lp.value - gap)
        return lp


@dataclass
class ColumnGeneration:
    """Adds routes to a restricted master until the bound nearly meets its value, or the cutoff.

    Both methods return the master's solution if they converged, and else None.
    """

    network: PricingNetwork
    pricer: Pricer
    cutoff: Callable[[], float]
    report: Callable[[float], None]  # gets each better bound
    precision: float  # the share of the LP's value by which the bound may always fall short
    certificate: LagrangianBound | None = None  # the best so far
    enough: Callable[[], float] = lambda: math.inf  # a bound at which the work is put off

    @property
    def bound(self) -> float:
        return self.certificate.bound if self.certificate else -math.inf

    @property
    def _target(self) -> float:
        return min(self.cutoff(), self.enough())

    def stabilised(
        self, master: StabilisedMaster, centre: Duals, floor: float, deadline: Deadline
    ) -> MasterSolution | None:
        """Generate columns with dual stabilisation. Give up if the LP falls below `floor`."""
        stability, duals, lp = _StabilityCentre(master, centre, self.bound), centre, None
        distance, idle_rounds = min(self.cutoff() - self.bound, 0.01 * stability.scale), 0
        for _ in range(MOST_ROUNDS):
            if lp or not self.certificate:
                is_near = lp is not None and self._is_near(lp, stability.promise)
                # While the centre holds the LP back, an exact round would end nothing.
                is_held = lp and lp.uses_artificials and lp.value < self._target
                force_exact = is_near and not (is_held and master.tuning.trusts_promise)
                found = self._price(duals, force_exact, deadline)
                if found is None or self.bound >= self._target:
                    break
                stability.consider(duals, self._certify(duals, found.seen).bound)
                idle_rounds = 0 if len(found.routes) else idle_rounds + 1
                if lp and self._is_settled(lp, FINEST):
                    if not lp.uses_artificials:
                        return lp if lp.value < self.cutoff() else None
                    if not stability.widen(duals):
                        break
                elif is_near and not force_exact:
                    if not stability.widen(stability.centre):
                        break
                elif idle_rounds > MOST_IDLE_ROUNDS:
                    break
                master.keep_cheapest(duals)
                master.add_routes(found.routes)
                distance = 0.01 * stability.scale
                if lp:
                    distance = max(lp.value - stability.promise, self._slack(lp))
            lp = stability.solve(distance, deadline)
            if lp is None or (lp.value < floor and not lp.uses_artificials):
                break
            duals = lp.duals
        return None

    def by_simplex(self, master: RestrictedMaster, deadline: Deadline) -> MasterSolution | None:
        """Generate columns on simplex duals, which takes many more rounds but leaves no gap."""
        force_exact = False
        while not deadline.passed and (lp := master.solve(deadline)):
            found = self._price(lp.duals, force_exact, deadline)
            if found is None or self.bound >= self.cutoff():
                break
            costs = reduced_costs(found.routes, lp.duals, len(found.least))
            # Among huge prices, rounding can make a route that the LP has look new.
            routes = found.routes[(costs < -master.tolerance) & ~found.routes.among(master.routes)]
            if self._is_settled(lp, 0.0) or (found.complete and not len(routes)):
                return lp
            force_exact = not len(routes)
            master.thin_out()
            master.add_routes(routes)
        return None

    def _slack(self, lp: MasterSolution) -> float:
        """How far the bound may stay below the LP, which further work will outdo anyway."""
        if lp.is_plan or lp.value >= self.cutoff():
            return 0.0
        return min(CLOSE_ENOUGH * (self.cutoff() - lp.value), self.precision * abs(lp.value))

    def _is_settled(self, lp: MasterSolution, finest: float) -> bool:
        return lp.value - self.bound <= max(self._slack(lp), finest * abs(lp.value))

    def _is_near(self, lp: MasterSolution, promise: float) -> bool:
        """Whether the heuristics have so little left to give that an exact round may end it."""
        needed = max(self._slack(lp), lp.value - self.cutoff(), FINEST * abs(lp.value))
        return lp.value - promise <= 1.5 * needed or promise > self.enough() + self._slack(lp)

    def _price(self, duals: Duals, force_exact: bool, deadline: Deadline) -> PricingResult | None:
        found = self.pricer.price(duals, force_exact, deadline)
        certificate = self._certify(duals, found.least, found.ratio) if found else None
        if certificate and certificate.bound > self.bound:
            self.certificate = certificate
            self.report(certificate.bound)
        return None if self.pricer.gave_up else found

    def _certify(self, duals: Duals, least: np.ndarray, ratio: float = 0.0) -> LagrangianBound:
        certificate = certify(duals, least, self.network.arrays.kinds, self.network.running_cost)
        return replace(certificate, ratio=certificate.ratio + ratio)
