"""The proof side: bound, screen and close, and say what each step did."""

from collections.abc import Iterator

from hvrp_exact.routes import Closer, Prover, Work
from hybrid.driver.hub import Hub
from hybrid.driver.solve_settings import SolveSettings
from hybrid.findings import Step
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

    def run(self, deadline: Deadline, *, beside_search: bool) -> None:
        """Unless a search goes on beside it, or has found a good plan, it also looks for plans."""
        if self._settings.screen:
            self._prover.run(deadline, find_plans=not beside_search or self._hub.best[1] is None)
        else:
            self._close_unscreened(deadline.within())

    def steps(self) -> Iterator[Step]:
        if self._unscreened:
            yield self._unscreened
        else:
            yield from _describe(self._prover.work, self._settings.solver.name)

    def _close_unscreened(self, clock: Deadline) -> None:
        hub, model = self._hub, self._settings.final_model
        given = "alone" if hub.best[1] is None else "given the best plan and its cost"
        if model == "arcs":
            hub.raise_bound(self._closer.by_arcs(None, hub, clock))
            scope = "all arcs"
        elif (routes := self._prover.partition_all(clock)) is None:
            scope = "not run, as the routes are too many to list without screening"
        else:
            scope = f"all {routes:,} routes"
        detail = f"{_MODEL_NAMES[model]} on {self._settings.solver.name}, {given}: {scope}"
        self._unscreened = Step("close", clock.elapsed, detail)


def _describe(work: Work, solver: str) -> Iterator[Step]:
    seconds = work.seconds
    if work.first_bound is not None:
        parts = [f"LP over routes: {work.first_bound:.4f}"]
    elif work.grid_bound is not None:
        parts = [f"LP over routes on a grid: {work.grid_bound:.4f}"]
    else:
        parts = ["each store's least share of a route; time or memory was too short for more"]
    for name, count in work.counts.items():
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
