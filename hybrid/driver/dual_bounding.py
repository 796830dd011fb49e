"""The dual side of a solve: run branch-cut-and-price or one MIP, and say what each step did."""

from collections.abc import Iterator

from hvrp_exact.routes import Closer, Prover, Work
from hybrid.driver.hub import Hub
from hybrid.driver.paper_stages import solve_big_m
from hybrid.driver.solve_settings import SolveSettings
from hybrid.findings import DualPrices, Step
from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline

_MODEL_NAMES = {"arcs": "big-M model", "routes": "set partitioning"}


class DualBounding:
    """All the bounding of one solve."""

    def __init__(self, hub: Hub, arrays: Arrays, settings: SolveSettings) -> None:
        self._hub, self._settings = hub, settings
        self._closer = Closer(
            hub.instance,
            settings.solver,
            settings.final_model,
            settings.strengthen,
            settings.nonlinear,
        )
        self._prover = Prover(arrays, hub, self._closer)
        self._unscreened: Step | None = None

    @property
    def can_pause(self) -> bool:
        """Whether a second `run` goes on where the first one stopped."""
        return self._settings.screen

    @property
    def has_spare_work(self) -> bool:
        """Whether another thread could `run` beside one that does."""
        return self._prover.has_spare_work

    @property
    def best_fleet(self) -> tuple[int, ...]:
        return self._prover.best_fleet

    def offer_first_plan(self, deadline: Deadline) -> None:
        self._prover.offer_first_plan(deadline)

    def run(self, deadline: Deadline, *, beside_search: bool) -> None:
        """Unless a search goes on beside it, or has found a good plan, it also looks for plans."""
        if self._settings.screen:
            self._prover.run(deadline, find_plans=not beside_search or self._hub.best[1] is None)
        else:
            self._unscreened = self._close_unscreened(deadline.within())

    def finish(self) -> None:
        """Pass on the size of the tree and the root's dual prices."""
        self._settings.solver.node_counts.append(self._prover.work.nodes)
        if prices := self._prover.prices:
            instance = self._hub.instance
            stores = dict(zip(instance.node_of, prices.stores.tolist(), strict=True))
            types = dict(zip(instance.kind_of, prices.kinds.tolist(), strict=True))
            self._hub.offer_duals(DualPrices(stores, types, prices.fleet, prices.bound))

    def steps(self, deadline: Deadline) -> Iterator[Step]:
        if self._unscreened:
            yield self._unscreened
        else:
            yield from _describe(self._prover.work, self._settings, self._why_no_lp(deadline))

    def _why_no_lp(self, deadline: Deadline) -> str:
        """For a solve that ended with no bound from an LP over routes."""
        if self._hub.is_settled or self._hub.has_reached_gap:
            return "no LP over routes had to be solved"
        if not self._prover.fits:
            return "the problem is too large for an LP over routes"
        return (
            "time was too short for more" if deadline.passed else "the LP over routes gave no more"
        )

    def _close_unscreened(self, clock: Deadline) -> Step:
        settings, best = self._settings, self._hub.best[1]
        if settings.final_model == "arcs":
            return solve_big_m(self._hub, settings, best, clock)
        given = "alone" if best is None else "given the best plan and its cost"
        if (routes := self._prover.partition_all(clock)) is None:
            scope = "not run, as the routes are too many to list without screening"
        else:
            scope = f"all {routes:,} routes"
        return Step(
            "close", clock.elapsed, f"set partitioning on {settings.solver.name}, {given}: {scope}"
        )


def _describe(work: Work, settings: SolveSettings, why_no_lp: str) -> Iterator[Step]:
    seconds, solver = work.seconds, settings.solver.name
    if work.first_bound is not None:
        parts = [f"LP over routes: {work.first_bound:.4f}"]
    elif work.grid_bound is not None:
        parts = [f"LP over routes on a grid: {work.grid_bound:.4f}"]
    else:
        parts = [f"each store's least share of a route; {why_no_lp}"]
    for name, count in {**work.counts, "nodes": work.nodes}.items():
        if count and (name, count) != ("nodes", 1):
            parts.append(f"{name}: {count:,}")
    if work.capped:
        parts.append("labels reached their memory cap, so the bound is weaker")
    yield Step("bound", seconds.get("bound", 0.0), "; ".join(parts))
    if "dive" in seconds:
        yield Step(
            "dive", seconds["dive"], "plans from nearest neighbours and from the LP's routes"
        )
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
