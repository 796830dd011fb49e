"""The proof side: bound, screen and close, and say what each step did."""

import math
from collections.abc import Iterator

import numpy as np

from hvrp_exact.routes.branching.closing import Closer
from hvrp_exact.routes.branching.heuristics import greedy_tours
from hvrp_exact.routes.branching.node import Work
from hvrp_exact.routes.branching.tree import Tree
from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.rows import Duals, availability_rows
from hvrp_exact.routes.network import build_layers, build_network
from hvrp_exact.routes.pricers.pricing import LabelPricer
from hvrp_exact.routes.pricers.shares import least_shares
from hybrid.driver.hub import Hub
from hybrid.driver.settings import Settings
from hybrid.findings import Step
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

FEW_STORES, STORES_IN_A_MINUTE = 20, 300
LEGS_PER_SECOND = 20e6  # for the quick bound
MOST_STORES = 1200  # beyond this, route generation would need gigabytes before its first round
_MODEL_NAMES = {"arcs": "big-M model", "routes": "set partitioning"}


class Proof:
    """All the bounding of one solve."""

    def __init__(self, hub: Hub, arrays: Arrays, settings: Settings) -> None:
        self.steps: list[Step] = []
        self._hub, self._arrays, self._settings = hub, arrays, settings
        self._closer = Closer(
            hub.instance,
            settings.solver,
            settings.final_model,
            settings.strengthen,
            settings.nonlinear,
        )

    def is_promising(self, seconds: float) -> bool:
        """Whether route generation is likely to reach a useful bound in this time."""
        reach = STORES_IN_A_MINUTE * (seconds / 60) ** (1 / 3)  # the work grows with the cube
        stores = len(self._hub.instance.stores)
        return not self._settings.screen or stores <= min(max(reach, FEW_STORES), MOST_STORES)

    def run_quickly(self, seconds: float) -> None:
        """Only the bound that takes next to no time, unless even that is a tenth of `seconds`."""
        clock, detail = Deadline(), "none; too many stores for this time limit"
        legs = self._arrays.km.size * len(self._arrays.kinds)
        if legs / LEGS_PER_SECOND < max(seconds / 10, 0.1):
            shares = least_shares(self._hub.instance, self._arrays, build_layers(self._arrays))
            self._hub.raise_bound(shares.sum())
            detail = "each store's least share of a route; too many stores for more in this time"
        self.steps.append(Step("bound", clock.elapsed, detail))

    def run(self, deadline: Deadline) -> None:
        if not self._settings.screen:
            self._close_unscreened(deadline.within())
        elif len(self._hub.instance.stores) <= MOST_STORES:
            self._branch_and_price(deadline)
        else:
            self._hub.offer(greedy_tours(build_network(self._arrays)))
            self.run_quickly(deadline.left)

    def _branch_and_price(self, deadline: Deadline) -> None:
        hub, settings = self._hub, self._settings
        network = build_network(self._arrays)
        shares = least_shares(hub.instance, self._arrays, network.layers)
        hub.raise_bound(shares.sum())
        if hub.bound == math.inf:
            return
        find_plans = not settings.searches or settings.ga == "paper" or hub.best[1] is None
        tree = Tree(network, shares, hub, self._closer, Limits(), find_plans=find_plans)
        tree.run(deadline)
        self.steps += _describe(tree.work, settings.solver.name)

    def _close_unscreened(self, clock: Deadline) -> None:
        hub, model = self._hub, self._settings.final_model
        given = "alone" if hub.best[1] is None else "given the best plan and its cost"
        if model == "arcs":
            hub.raise_bound(self._closer.by_arcs(None, hub, clock))
            scope = "all arcs"
        else:
            scope = self._partition_all_routes(clock)
        detail = f"{_MODEL_NAMES[model]} on {self._settings.solver.name}, {given}: {scope}"
        self.steps.append(Step("close", clock.elapsed, detail))

    def _partition_all_routes(self, deadline: Deadline) -> str:
        limits, network = Limits(), build_network(self._arrays)
        free = Duals(np.zeros(network.stores), (), np.zeros(0))
        pricer = LabelPricer(network, limits)
        routes = pricer.enumerate(free, math.inf, limits.routes, limits.labels, deadline)
        if routes is None:
            return "not run, as the routes are too many to list without screening"
        rows = availability_rows(self._arrays)
        self._hub.raise_bound(self._closer.by_routes(routes, rows, self._hub, deadline))
        return f"all {len(routes):,} routes"


def _describe(work: Work, solver: str) -> Iterator[Step]:
    seconds = work.seconds
    first = "not solved in time" if work.first_bound is None else f"{work.first_bound:.4f}"
    parts = [f"LP over routes: {first}"]
    for name, count in work.counts.items():
        if count and (name, count) != ("nodes", 1):
            parts.append(f"{name}: {count:,}")
    if work.capped:
        parts.append("labels reached their memory cap, so the bound is weaker")
    yield Step("bound", seconds.get("bound", 0.0), "; ".join(parts))
    if "dive" in seconds:
        yield Step("dive", seconds["dive"], "plans from the LP's routes")
    if work.screenings:
        screened, probed, arcs = (
            sum(stage) for stage in zip(*(s[:3] for s in work.screenings), strict=True)
        )
        detail = (
            f"{screened:,} routes left by reduced cost; {probed:,} on {arcs:,} arcs after probing"
        )
        yield Step("screen", seconds.get("screen", 0.0), detail)
        models = " and ".join(sorted({_MODEL_NAMES[each.model] for each in work.screenings}))
        runs = f", {len(work.screenings)} times" if work.screenings[1:] else ""
        detail = f"{models} on {solver}, with the best cost as its bound{runs}"
        yield Step("close", seconds.get("close", 0.0), detail)
    elif "screen" in seconds:
        yield Step("screen", seconds["screen"], "no pool of routes was left for a MIP")
