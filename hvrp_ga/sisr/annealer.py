"""The Python side of the compiled search: plans in, plans out, and the cooling schedule."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from hvrp_ga.sisr.annealing import anneal, anneal_rich
from hvrp_ga.sisr.buffers import UNPLANNED, LinkedPlan, empty_scratch, empty_solution
from hvrp_ga.sisr.cost_scales import Scales, scales_of
from hvrp_ga.sisr.move_costs import note_stayers, numbers_for, ruin_seeds, set_homes
from hvrp_ga.sisr.rich.rule_flags import set_up
from hvrp_ga.sisr.rich.rule_tables import bulks
from hvrp_ga.sisr.search_data import SearchData, search_data_of
from hvrp_ga.sisr.term_accounts import TermAccounts, with_charges
from hvrp_ga.sisr.term_ledger import LEAVE_OUT, empty_ledger
from hvrp_ga.sisr.tour_conversion import lay, permitted, tours_of
from instances import Instance
from instances.compiled import jit
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

ROUNDS_PER_BATCH = 2000  # between changes of the heat, and looks at the routes
CALL_SECONDS = 0.02  # between looks at the clock
MOST_ROUNDS_WITH_TERMS = 100  # in one call, as a round that asks may take a thousand times as long
STORES_PER_CALL = 250  # inserted into an incomplete plan
LEAST_SECONDS = 0.1  # for completing a plan, whatever the deadline
REPORT_SECONDS = 1.0
MOST_STORES_WATCHED = 500  # for more, set partitioning over the routes seen is too slow to pay
# The lowest load penalty, relative to the usual one. Below half, it would pay to overload a whole
# route's goods. Overloads lead to tighter packings, but also free scarce vehicles for lesser work.
LAX, LENIENT, STRICT = 0.15, 0.5, 4.0
# Likewise for warp. Where hours cost money, warp saves some, and a low penalty would act as heat.
LOWEST_WARP_PENALTY, LOWEST_IF_INTRICATE = 0.01, 0.5
LENIENT_IF_INTRICATE = 1.5
ROOM_WEIGHT = 8
# On top of each skip cost, in temperatures. Where most stores are optional, a route that is still
# rough does not pay, and would be given up for good.
SKIP_SURCHARGE, _SURCHARGED_HEAT = 2.5, 0.04
_SETTLED, _COOL, _NEAR_THE_END = 0.3, 0.6, 0.8  # shares of a run
# Where wages dominate, a run on a limited fleet starts with penalties below the usual ones.
# Adaptive ones would soar until every trip fits at once, and freeze a plan that is still rough.
_FIRST_PENALTIES, _PENALTY_GROWTH, _FINAL_GROWTH = (0.5, 0.3), 8.0, 30.0
_RAMP_RELEASE, _RAMP_BATCHES = 0.85, 30
_PENALTIES = "load_penalty", "warp_penalty"
_PROHIBITIVE, _IRRESISTIBLE = 1e30, 1e18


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
    """A geometric cooling schedule, over `rounds` or else until the deadline.

    Temperatures, also called heat, are in units of the cost of a short leg and a stop's wages.
    """

    hot: float
    cold: float
    rounds: int | None
    deadline: Deadline
    wander: bool = False  # return a valid plan from near the end, even if an earlier was better
    strict: bool = False  # hardly ever overload a vehicle
    fleet: np.ndarray | None = None  # [vehicle type] the most that it may use while it is hot
    breaks: bool = True  # if not, its days are kept too short for a break while it is hot


class Annealer:
    """One thread's search, with its own buffers and random numbers."""

    def __init__(self, data: SearchData, seed: int) -> None:
        self.seen: dict[Tour, float] = {}  # valid routes from the cooler part of the last run
        self.rounds_done, self.rounds_per_second = 0, 0.0  # in the last run
        self._data, self._rounds_per_call = data, 1
        a = data.arrays
        rules = a.rules and a.rules._replace(shifts=a.rules.shifts.copy())
        self._arrays = a._replace(kinds=a.kinds.copy(), rules=rules)
        self._blank, self._trial, self._kept, self._best = (empty_solution(a) for _ in range(4))
        self._scratch = empty_scratch(data.stores)
        self._control = control = self._scratch.control
        control["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]
        control["timed"], control["symmetric"] = data.timed, data.symmetric
        control["hauls"], control["concavity"] = data.hauls, data.concavity
        control["total_demand"] = bulks(a).sum() or 1.0
        self._room_weight, self._batch = ROOM_WEIGHT, ROUNDS_PER_BATCH // data.round_cost
        control["lowest_warp_penalty"], self._lenient = LOWEST_WARP_PENALTY, LENIENT
        if data.intricate:
            control["lowest_warp_penalty"] = LOWEST_IF_INTRICATE
            self._lenient = LENIENT_IF_INTRICATE
        self._skip_surcharge = 0.0
        if data.homes:
            set_homes(self._scratch, data.homes)
        if a.rules is not None:
            set_up(control, data, a.rules)
            if np.isfinite(a.rules.orders["skip_cost"]).mean() > 0.5:
                self._skip_surcharge = SKIP_SURCHARGE
            if (a.rules.shifts["max_trips"] > 1).any():
                self._room_weight = 0  # another trip makes room
        self._ledger = empty_ledger(data.stores)
        self._terms = data.charges and TermAccounts(
            data, self._arrays, self._trial, self._scratch, self._ledger
        )

    def greedy(self, deadline: Deadline) -> Individual:
        """A first plan. It serves all the stores that it can, to show what that costs."""
        self._control["favoured"], self._control["bonus"] = self._data.stores, _IRRESISTIBLE
        return self._price((), deadline)

    def complete(self, tours: Iterable[Tour], deadline: Deadline) -> Individual:
        """Insert the missing stores greedily where they keep the rules, and price the plan.

        Routes may get better vehicle types. `seen` then holds the plan's feasible routes.
        """
        tours, self._control["favoured"] = list(tours), 0
        found = self._price(tours, deadline)
        if self._terms and self._terms.has_skips:  # an optional store may not be worth its charge
            seen = dict(self.seen)
            self._control["favoured"], self._control["bonus"] = self._data.stores, LEAVE_OUT
            found = min(found, self._price(tours, deadline), key=lambda plan: plan.cost)
            self.seen.update(seen)
        return found

    def _price(self, tours: Iterable[Tour], deadline: Deadline) -> Individual:
        control = self._control
        penalties = control["load_penalty"], control["warp_penalty"]
        control["load_penalty"] = control["warp_penalty"] = _PROHIBITIVE
        self._limit_fleet(None, strict=True)
        self._start(tours, deadline)
        control["load_penalty"], control["warp_penalty"] = penalties
        self.seen.clear()
        self._note_routes(self._kept)
        return self.best()

    def scales(self) -> Scales:
        """The cost scales of the current plan."""
        return scales_of(self._data, self._kept)

    def calibrate(self, scales: Scales) -> None:
        """Set the penalties from the cost scales. This must come before `improve`."""
        control, self._scales = self._control, scales
        control["usual_load_penalty"] = scales.load_penalty
        control["usual_warp_penalty"] = scales.warp_penalty
        control["load_per_cost"] = scales.load_per_cost
        control["penalty_range"] = scales.penalty_range
        # They start high, as a route that is given up early seldom comes back.
        control["load_penalty"] = 4 * scales.load_penalty
        control["warp_penalty"] = 16 * scales.warp_penalty

    def improve(
        self,
        tours: Iterable[Tour],
        schedule: Schedule,
        report: Callable[[Individual], None] = lambda _: None,
    ) -> Individual:
        """Complete a plan and anneal it. A long run gives its best to `report` now and then."""
        self.seen.clear()
        self._limit_fleet(schedule.fleet, strict=schedule.strict, breaks=schedule.breaks)
        ramps = self._ramps(schedule)
        self._control["favoured"] = 0
        if not self._start(tours, schedule.deadline):
            return self.best()
        if self._data.homes:
            seeds = ruin_seeds(self._kept, self._data.homes, self._data.neighbours)
            self._scratch = self._scratch._replace(seeds=seeds)
        penalties = [self._control[name] for name in _PENALTIES]
        watched = self._data.stores <= MOST_STORES_WATCHED
        clock, next_report, earlier = schedule.deadline.within(), REPORT_SECONDS, None
        for progress in self._cool(schedule, clock):
            if progress >= (_RAMP_RELEASE if ramps else _COOL):
                self._limit_fleet(None, strict=schedule.strict)
            if watched and progress > _SETTLED:
                self._note_routes(self._kept)
            if schedule.wander and progress > _NEAR_THE_END and earlier is None:
                earlier, self._control["best_cost"] = self.best(), math.inf
            if clock.elapsed > next_report:
                report(self.best())
                next_report += REPORT_SECONDS
        if schedule.fleet is not None:
            # Too small a fleet drives the penalties up, which would stiffen the next run.
            for name, before in zip(_PENALTIES, penalties, strict=True):
                self._control[name] = min(self._control[name], before)
        found = self.best()
        if not found.is_valid:
            return earlier or found
        if watched:
            self._note_routes(self._best)
        return self._polished(found)

    def _polished(self, found: Individual) -> Individual:
        """The plan with its departures optimized to full precision, which most rounds skip."""
        control = self._control
        if not (control["intricate"] and control["stride"] > control["step"] >= 0):
            return found
        seen = dict(self.seen)
        polished = self.complete(found.tours, Deadline())
        self.seen.update(seen)
        return polished if polished.cost < found.cost else found

    def _limit_fleet(self, fleet: np.ndarray | None, *, strict: bool, breaks: bool = True) -> None:
        """Limit the fleet, or lift the limit. Overloads are cheaper while it is limited."""
        control, most = self._control, self._data.arrays.kinds["available"]
        self._arrays.kinds["available"] = most if fleet is None else np.minimum(most, fleet)
        is_held = fleet is not None
        control["lowest_load_penalty"] = STRICT if strict else LAX if is_held else self._lenient
        control["room_weight"] = 0.0 if is_held else self._room_weight
        if (own := self._arrays.rules) is not None and (given := self._data.arrays.rules):
            shifts = own.shifts
            shifts[:] = given.shifts
            if not breaks:  # a day too long is then penalized by degrees, not by a whole break
                shifts["max_hours"] = np.minimum(shifts["max_hours"], shifts["break_by"])
                shifts["break_hours"], shifts["break_by"] = 0.0, np.inf

    def _ramps(self, schedule: Schedule) -> bool:
        """Whether the run's penalties follow a rising schedule, and do not only adapt."""
        return self._data.wages_dominate and schedule.fleet is not None

    def _ramp_penalties(self, progress: float) -> None:
        """Cap the penalties at a rising level. Near the end, force them up until the plan fits."""
        control, late = self._control, max(0.0, progress - _NEAR_THE_END) / (1 - _NEAR_THE_END)
        level = _PENALTY_GROWTH ** min(1.0, progress / _NEAR_THE_END) * _FINAL_GROWTH**late
        faults = ("overload", "warp")
        for name, first, fault in zip(_PENALTIES, _FIRST_PENALTIES, faults, strict=True):
            scheduled = first * level * control[f"usual_{name}"]
            if not late:
                control[name] = min(control[name], scheduled)
            elif self._kept.routes[fault].any():
                control[name] = max(control[name], scheduled)

    def _cool(self, schedule: Schedule, clock: Deadline) -> Iterator[float]:
        """Run the kernel a batch at a time, and yield the share of the schedule that is done."""
        seconds, total, done, progress = max(clock.left, 1e-9), schedule.rounds, 0, 0.0
        drop = schedule.cold / schedule.hot
        short_leg = self._scales.short_km * self.scales().per_km
        batch = min(self._batch, math.ceil(total * _COOL) if total else self._batch)
        self._control["short_leg"], ramps = short_leg, self._ramps(schedule)
        if ramps and total:
            batch = min(batch, math.ceil(total / _RAMP_BATCHES))
        unit = short_leg + self._scales.wage_heat
        while done != total and not clock.passed:
            rounds = min(batch, total - done) if total else batch
            self._control["temperature"] = schedule.hot * unit * drop**progress
            if ramps:
                self._ramp_penalties(progress)
            warmth = max(self._control["temperature"] - _SURCHARGED_HEAT * unit, 0.0)
            self._control["skip_surcharge"] = self._skip_surcharge * warmth
            if self._terms:
                self._terms.adapt_fine()
            done += self._run(rounds, drop ** (1 / total) if total else 1.0, clock)
            self.rounds_done, self.rounds_per_second = done, done / clock.elapsed
            progress = done / total if total else min(1.0, clock.elapsed / seconds)
            yield progress

    def _run(self, rounds: int, cooling: float, clock: Deadline) -> int:
        """Return the rounds done in time. How they are cut into calls does not change the plan."""
        done, most = 0, MOST_ROUNDS_WITH_TERMS if self._terms else 1e6
        while done < rounds and not clock.passed:
            some, began = min(self._rounds_per_call, rounds - done), clock.elapsed
            self._call(some, cooling)
            done += some
            affordable = some * CALL_SECONDS / max(clock.elapsed - began, 1e-9)
            self._rounds_per_call = math.ceil(min(affordable, 4 * self._rounds_per_call, most))
        return done

    @property
    def best_cost(self) -> float:
        return float(self._control["best_cost"])

    def best(self) -> Individual:
        """The best valid plan of this run, or failing that the present one."""
        plan = self._best if self.best_cost < math.inf else self._kept
        return Individual(self.best_cost, tuple(tours_of(plan, plan.routes["size"] > 0)))

    def _note_routes(self, plan: LinkedPlan) -> None:
        routes = plan.routes
        valid = (routes["size"] > 0) & (routes["overload"] == 0) & (routes["warp"] == 0)
        costs = zip(tours_of(plan, valid), routes["cost"][valid].tolist(), strict=True)
        self.seen.update(with_charges(costs, self._data.charges) if self._data.charges else costs)

    def _call(self, rounds: int, cooling: float) -> None:
        data = self._data
        plans = self._trial, self._kept, self._best
        run = anneal if self._arrays.rules is None else anneal_rich
        run(self._arrays, data.neighbours, *plans, self._scratch, self._ledger, rounds, cooling)
        if self._terms:
            self._terms.raise_any_error()

    def _start(self, tours: Iterable[Tour], deadline: Deadline) -> bool:
        """Load a plan and insert the stores that it misses. Return whether time allowed that."""
        self._load(tours)
        self._control["skip_surcharge"] = 0.0
        control, clock = self._control, Deadline(LEAST_SECONDS)
        missing = np.flatnonzero(self._trial.visits["route"] == UNPLANNED)[1:]
        # Large orders first, while there is room for them.
        missing = missing[np.argsort(-self._data.arrays.nodes["demand"][missing], stable=True)]
        while True:
            some, missing = missing[:STORES_PER_CALL], missing[STORES_PER_CALL:]
            self._scratch.removed[: len(some)] = some
            control["removed_count"] = control["listed"] = len(some)
            control["fresh"] = True
            self._call(1, 1.0)
            if not len(missing):
                return True
            control["best_cost"] = math.inf  # a part of a plan does not count
            if deadline.passed and clock.passed:
                return False

    def _load(self, tours: Iterable[Tour]) -> None:
        """Make `tours` the trial plan, as far as there are vehicles for them."""
        for plan in (self._trial, self._kept, self._best):
            plan.visits[:], plan.routes[:], plan.used[:] = self._blank[:3]
        a, plan, scratch = self._arrays, self._trial, self._scratch
        left, driven = a.kinds["available"].tolist(), []
        for tour in permitted(a, list(tours)):
            if tour.nodes and left[tour.kind]:
                left[tour.kind] -= 1
                driven.append(tour)
        homes, control = self._data.homes, self._control
        numbers = numbers_for(homes, driven) if homes else list(range(len(driven)))
        for tour, number in zip(driven, numbers, strict=True):
            lay(a, plan, tour, number)
        scratch.touched[: len(numbers)], scratch.marks["touched"][numbers] = numbers, True
        control["slots"], control["touched_count"] = max(numbers, default=-1) + 1, len(numbers)
        control["best_cost"] = math.inf
        if self._terms:
            self._terms.clear()
        if homes:
            note_stayers(plan, homes)


def is_compiled() -> bool:
    return jit.is_cached(anneal)


def warm_up(instance: Instance = jit.SMALLEST) -> None:
    """Compile or load the search for instances like this, so that no time limit pays for it."""
    Annealer(search_data_of(to_arrays(instance)), seed=0).complete((), Deadline())
