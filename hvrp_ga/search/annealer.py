"""The Python side of the compiled search: plans in, plans out, and the cooling schedule."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from hvrp_ga.search.annealing import anneal
from hvrp_ga.search.landscape import Landscape, survey
from hvrp_ga.search.state import UNPLANNED, Solution, empty_scratch, empty_solution
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.compiled.jit import SMALLEST, is_cached
from instances.problem.plan import Tour

ROUNDS_PER_CALL = 2000  # a few hundredths of a second between looks at the clock
LONG_ROUTE = 50  # with more stops, rounds are slower and a call has fewer
REPORT_SECONDS = 1.0
MOST_STORES_WATCHED = 500  # for more, set partitioning over the routes seen is too slow to pay
# The lowest load penalty, relative to the usual one. Below half, it would pay to overload a whole
# route's goods. Overloads lead to tighter packings, but also free scarce vehicles for lesser work.
LENIENT, STRICT = 0.5, 4.0
_SETTLED, _NEAR_THE_END = 0.3, 0.8  # shares of a run
_PROHIBITIVE = 1e30


@dataclass(frozen=True)
class Individual:
    """A plan, with its cost if it keeps every rule and infinity otherwise."""

    cost: float
    tours: tuple[Tour, ...]

    @property
    def is_valid(self) -> bool:
        return self.cost < math.inf

    def beats(self, other: "Individual") -> bool:
        """Whether it is cheaper by more than rounding."""
        return self.cost < other.cost * (1 - 1e-9)


@dataclass(frozen=True)
class Schedule:
    """Cooling over `rounds`, or else until the deadline. Heat is in units of a short leg's cost."""

    hot: float
    cold: float
    rounds: int | None
    deadline: Deadline
    wander: bool = False  # return a valid plan from near the end, even if an earlier was better
    strict: bool = False  # hardly ever overload a vehicle


class Annealer:
    """One thread's search, with its own buffers and random numbers."""

    def __init__(self, landscape: Landscape, seed: int) -> None:
        self.seen: set[Tour] = set()  # valid routes from the cooler part of the last run
        self.rounds_per_second = 0.0
        self._landscape = landscape
        a = landscape.arrays
        self._blank = empty_solution(
            landscape.stores, len(a.kinds), a.opens, a.nodes[0]["deadline"]
        )
        self._trial, self._kept, self._best = (
            Solution(*(part.copy() for part in self._blank)) for _ in range(3)
        )
        self._scratch = empty_scratch(landscape.stores)
        self._control = control = self._scratch.control
        control["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]
        control["timed"], control["symmetric"] = landscape.timed, landscape.symmetric
        control["total_demand"] = a.nodes["demand"].sum() or 1.0
        control["load_penalty"] = control["warp_penalty"] = _PROHIBITIVE
        self._load(())
        self._run(1, 1.0)
        self.greedy = self.best()  # keeps the rules wherever a greedy choice can
        self._leg_cost = self._calibrate()
        longest = max(len(tour.nodes) for tour in self.greedy.tours)
        self._batch = math.ceil(ROUNDS_PER_CALL * min(1, LONG_ROUTE / longest))

    def improve(
        self,
        tours: Iterable[Tour],
        schedule: Schedule,
        report: Callable[[Individual], None] = lambda _: None,
    ) -> Individual:
        """Complete a plan and anneal it. A long run gives its best to `report` now and then."""
        self._load(tours)
        self.seen.clear()
        self._control["lowest_load_penalty"] = STRICT if schedule.strict else LENIENT
        watched = self._landscape.stores <= MOST_STORES_WATCHED
        clock, next_report, earlier = schedule.deadline.within(), REPORT_SECONDS, None
        for progress in self._cool(schedule, clock):
            if watched and progress > _SETTLED:
                self.seen.update(self._valid_routes())
            if schedule.wander and progress > _NEAR_THE_END and earlier is None:
                earlier, self._control["best_cost"] = self.best(), math.inf
            if clock.elapsed > next_report:
                report(self.best())
                next_report += REPORT_SECONDS
        found = self.best()
        if not found.is_valid:
            return earlier or found
        if watched:
            self.seen.update(found.tours)
        return found

    def _cool(self, schedule: Schedule, clock: Deadline) -> Iterator[float]:
        """Run the kernel a batch at a time, and yield the share of the schedule that is done."""
        seconds, total, done, progress = max(clock.left, 1e-9), schedule.rounds, 0, 0.0
        drop = schedule.cold / schedule.hot
        while not done or not (done == total or clock.passed):
            rounds = min(self._batch, total - done) if total else self._batch
            rounds = 1 if clock.passed else rounds
            self._control["temperature"] = schedule.hot * self._leg_cost * drop**progress
            self._run(rounds, cooling=drop ** (1 / total) if total else 1.0)
            done += rounds
            self.rounds_per_second = done / clock.elapsed
            progress = done / total if total else min(1.0, clock.elapsed / seconds)
            yield progress

    @property
    def best_cost(self) -> float:
        return float(self._control["best_cost"])

    def best(self) -> Individual:
        """The best valid plan of this run, or failing that the present one."""
        plan = self._best if self.best_cost < math.inf else self._kept
        return Individual(self.best_cost, tuple(_tours(plan, plan.routes["size"] > 0)))

    def _valid_routes(self) -> list[Tour]:
        routes = self._kept.routes
        valid = (routes["size"] > 0) & (routes["overload"] == 0) & (routes["warp"] == 0)
        return _tours(self._kept, valid)

    def _run(self, rounds: int, cooling: float) -> None:
        land = self._landscape
        plans = self._trial, self._kept, self._best
        anneal(land.arrays, land.neighbours, *plans, self._scratch, rounds, cooling)

    def _calibrate(self) -> float:
        """Set the penalties, and return the cost of a short leg, from a greedy plan's costs."""
        a, control = self._landscape.arrays, self._control
        routes = self._kept.routes[self._kept.routes["size"] > 0]
        vehicles = a.kinds[routes["kind"]]
        total = routes["cost"].sum() or 1.0
        variable = total - vehicles["fixed"].sum()
        hours = (routes["span"] * vehicles["pace"]).sum()
        control["usual_load_penalty"] = 2 * total / (routes["load"].sum() or 1.0)
        control["usual_warp_penalty"] = 2 * total / (hours or 1.0)
        # They start high, as a route that is given up early seldom comes back.
        control["load_penalty"] = 4 * control["usual_load_penalty"]
        control["warp_penalty"] = 16 * control["usual_warp_penalty"]
        per_km = variable / (routes["km"].sum() or 1.0)
        # Where time windows keep neighbours apart, the legs driven are longer than the nearest.
        stops = self._kept.visits[1 : self._landscape.stores + 1]
        driven = stops["km"][stops["next"] <= self._landscape.stores]  # not back to the depot
        short_leg = max(self._landscape.near_km, float(np.median(driven)) if driven.size else 0.0)
        return float(max(per_km * short_leg, 1e-3 * total / self._landscape.stores))

    def _load(self, tours: Iterable[Tour]) -> None:
        """Make `tours` the trial plan. Stores that they miss wait to be inserted."""
        for plan in (self._trial, self._kept, self._best):
            for part, blank in zip(plan, self._blank, strict=True):
                part[:] = blank
        a, plan, scratch = self._landscape.arrays, self._trial, self._scratch
        count = 0
        for tour in tours:
            if plan.used[tour.kind] < a.kinds["available"][tour.kind]:
                self._lay(tour, count)
                count += 1
        missing = np.flatnonzero(plan.visits["route"] == UNPLANNED)[1:]
        scratch.removed[: len(missing)] = missing
        scratch.touched[:count] = np.arange(count)
        scratch.marks["touched"][:count] = True
        control = self._control
        control["removed_count"], control["touched_count"] = len(missing), count
        control["slots"], control["fresh"], control["best_cost"] = count, True, math.inf

    def _lay(self, tour: Tour, number: int) -> None:
        a, (visits, routes, used) = self._landscape.arrays, self._trial
        route = routes[number]
        ring = np.array([route["depot"], *tour.nodes, route["depot"]])
        tails, heads = ring[:-1], ring[1:]
        legs = visits["node"][tails], visits["node"][heads]
        visits["next"][tails], visits["prev"][heads], visits["route"][tails] = heads, tails, number
        visits["km"][tails], visits["span"][tails] = a.km[legs], a.span[legs]
        visits["start"][ring[1:-1]] = -1.0
        route["kind"], route["size"] = tour.kind, len(tour.nodes)
        route["load"] = a.nodes["demand"][legs[0]].sum()
        route["km"], route["span"] = a.km[legs].sum(), a.span[legs].sum()
        used[tour.kind] += 1


def is_compiled() -> bool:
    return is_cached(anneal)


def warm_up() -> None:
    """Compile or load the search, so that no time limit pays for it."""
    Annealer(survey(to_arrays(SMALLEST)), seed=0)


def _tours(plan: Solution, wanted: np.ndarray) -> list[Tour]:
    following = plan.visits["next"].tolist()
    tours = []
    for depot, kind in plan.routes[["depot", "kind"]][wanted].tolist():
        nodes, index = [], following[depot]
        while index != depot:
            nodes.append(index)
            index = following[index]
        tours.append(Tour(kind, tuple(nodes)))
    return tours
