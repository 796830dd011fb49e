"""A set-partitioning heuristic: the best plan from a pool of routes. It gives no dual bound."""

from collections.abc import Mapping, Sequence
from itertools import chain

import highspy
import numpy as np

from instances.compiled.arrays import Arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

FEWEST_ROUTES, MOST_ROUTES, GROWTH = 400, 2500, 1.8
MOST_NODES = 500
# HiGHS's presolve looks at no clock, and takes seconds over a thousand routes of twenty stores.
_LONG_ROUTE, _MOST_PRESOLVED = 12, 6000  # entries: of a column on average, and of all columns
_PRIMAL = 4  # the simplex method that goes on from where it was, once routes are added
_GAP = 1e-6
_TOLERANCE = 1e-6  # of a reduced cost, in mean routes


def partition(
    a: Arrays,
    costs: Mapping[Tour, float],
    start: Sequence[Tour],
    deadline: Deadline,
    most_routes: int = MOST_ROUTES,
    *,
    prompt: bool = True,
) -> list[Tour]:
    """The cheapest plan found among the valid routes in `costs`; at worst the `start`.

    The `start` is a valid plan whose routes are in `costs`, or empty. The LP picks the
    `most_routes` that the MIP chooses from. Only a deadline that passes makes the result vary.
    A store with a skip cost may be left out. Unless `prompt`, it may pass the deadline by seconds.
    """
    if deadline.passed:
        return list(start)
    if not (skips := _skips(a)):
        return _partition(a, costs, start, deadline, most_routes, prompt)
    served = {node for tour in start for node in tour.stores}
    left_out = [skip for skip in skips if skip.nodes[0] not in served]
    whole = [*start, *left_out] if len(served) + len(left_out) == len(a.nodes) - 1 else []
    found = _partition(a, {**costs, **skips}, whole, deadline, most_routes, prompt)
    return [tour for tour in found if tour not in skips]


def _skips(a: Arrays) -> dict[Tour, float]:
    """A column for each optional store that leaves it out, as a route of an extra vehicle type."""
    costs = [] if a.rules is None else a.rules.orders["skip_cost"].tolist()
    return {Tour(len(a.kinds), (node,)): cost for node, cost in enumerate(costs) if cost < np.inf}


def _partition(
    a: Arrays,
    costs: Mapping[Tour, float],
    start: Sequence[Tour],
    deadline: Deadline,
    most_routes: int,
    prompt: bool,
) -> list[Tour]:
    tours = [*start, *_worth_trying(costs, start)]
    if len(tours) == len(start):
        return tours
    routes = _Columns(a, tours, [costs[tour] for tour in tours], len(start))
    relaxed = _relax(routes, len(start), deadline)
    if relaxed is None:
        return list(start)
    bound, reduced = relaxed
    room = routes.costs[: len(start)].sum() - bound if start else np.inf
    if room < _TOLERANCE:
        return list(start)
    reduced[: len(start)] = -np.inf
    promising = np.argsort(reduced, kind="stable")[: most_routes + len(start)]
    promising, best = promising[reduced[promising] < room], np.arange(len(start))
    # A small MIP is solved where a large one finds nothing in time, and gives it a better start.
    size = len(start) + FEWEST_ROUTES
    while not deadline.passed:
        best = _solve(routes, promising[:size], best, deadline, prompt)
        if size >= len(promising):
            break
        size = int(size * GROWTH)
    return [tours[column] for column in best]


class _Columns:
    """Routes as a sparse matrix, with a row for each store and each type. The start's are first."""

    def __init__(self, a: Arrays, tours: list[Tour], costs: list[float], started: int) -> None:
        self.stores, self.available = len(a.nodes) - 1, a.kinds["available"]
        if a.rules is not None:
            self.available = np.append(self.available, self.stores)
        prices, is_driven = np.array(costs), np.array([t.kind < len(a.kinds) for t in tours])
        first, driven = prices[: started or None], is_driven[: started or None]
        # HiGHS's tolerances are absolute, so the unit of money must not matter.
        usual = np.median(first[driven] if driven.any() else first)
        self.costs = prices / (usual or max(costs) or 1.0)
        # A prohibitive skip cost must not hide what the routes can gain.
        self.gap = _GAP * (first[driven].sum() / first.sum() if first.any() else 1.0)
        self._sizes = np.array([len(tour.stores) + 1 for tour in tours])
        self._starts = np.cumsum(self._sizes) - self._sizes
        entries = ((*tour.stores, self.stores + 1 + tour.kind) for tour in tours)
        self._rows = np.fromiter(chain.from_iterable(entries), np.int32) - 1

    def model(self, columns: np.ndarray) -> highspy.Highs:
        """Serve each store once with these routes, and keep the counts."""
        highs, once = highspy.Highs(), np.ones(self.stores)
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        lower = np.append(once, np.zeros(len(self.available)))
        none = np.zeros(0, np.int32)
        highs.addRows(
            len(lower), lower, np.append(once, self.available), 0, none, none, np.zeros(0)
        )
        self.add(highs, columns)
        return highs

    def add(self, highs: highspy.Highs, columns: np.ndarray) -> None:
        count, sizes = len(columns), self._sizes[columns]
        starts = (np.cumsum(sizes) - sizes).astype(np.int32)
        rows = self._rows[np.repeat(self._starts[columns] - starts, sizes) + np.arange(sizes.sum())]
        lower, upper = np.zeros(count), np.full(count, np.inf)
        matrix = len(rows), starts, rows, np.ones(len(rows))
        highs.addCols(count, self.costs[columns], lower, upper, *matrix)

    def reduced_costs(self, duals: np.ndarray) -> np.ndarray:
        return self.costs - np.add.reduceat(duals[self._rows], self._starts)


def _worth_trying(costs: Mapping[Tour, float], start: Sequence[Tour]) -> list[Tour]:
    """The cheapest order of each type and set of stores, unless it costs more than the start."""
    dearest = sum(costs[tour] for tour in start) if start else np.inf
    cheapest: dict[tuple[int, frozenset[int]], Tour] = {}
    for tour, cost in costs.items():
        key = tour.kind, frozenset(tour.stores)
        is_usable = cost <= dearest and len(key[1]) == len(tour.stores)
        if is_usable and (key not in cheapest or cost < costs[cheapest[key]]):
            cheapest[key] = tour
    started = set(start)
    return [tour for tour in cheapest.values() if tour not in started]


def _relax(routes: _Columns, started: int, deadline: Deadline) -> tuple[float, np.ndarray] | None:
    """The LP's value and reduced costs. From a start, only routes that would pay are added."""
    is_in = np.arange(len(routes.costs)) < (started or np.inf)
    highs = routes.model(np.flatnonzero(is_in))
    if started:
        highs.setOptionValue("simplex_strategy", _PRIMAL)
    while _run(highs, deadline) == highspy.HighsModelStatus.kOptimal:
        reduced = routes.reduced_costs(np.array(highs.getSolution().row_dual))
        paying = np.flatnonzero((reduced < -_TOLERANCE) & ~is_in)
        if not len(paying):
            return highs.getObjectiveValue(), reduced
        entering = paying[np.argsort(reduced[paying], kind="stable")[: 2 * routes.stores]]
        is_in[entering] = True
        routes.add(highs, entering)
    return None


def _solve(
    routes: _Columns, columns: np.ndarray, best: np.ndarray, deadline: Deadline, prompt: bool
) -> np.ndarray:
    """The columns of the best plan found, if need be those of the `best` so far."""
    highs, places = routes.model(columns), np.arange(len(columns), dtype=np.int32)
    highs.changeColsIntegrality(len(places), places, np.ones(len(places), np.uint8))
    if len(best):
        highs.setSolution(len(places), places, np.isin(columns, best).astype(float))
    highs.setOptionValue("mip_pscost_minreliable", 0)  # strong branching costs more than it saves
    highs.setOptionValue("mip_rel_gap", routes.gap)
    highs.setOptionValue("mip_max_nodes", MOST_NODES)
    if prompt and highs.getNumNz() > max(_MOST_PRESOLVED, _LONG_ROUTE * len(columns)):
        highs.setOptionValue("presolve", "off")
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(deadline.passed))
    _run(highs, deadline)
    solution = highs.getSolution()
    return columns[np.array(solution.col_value) > 0.5] if solution.value_valid else best


def _run(highs: highspy.Highs, deadline: Deadline) -> highspy.HighsModelStatus:
    if deadline.passed:
        return highspy.HighsModelStatus.kTimeLimit
    highs.setOptionValue("time_limit", highs.getRunTime() + deadline.left)
    # A thread that has used HiGHS with more threads before must go on with those.
    if highs.run() == highspy.HighsStatus.kError:
        highs.setOptionValue("threads", 0)
        highs.run()
    return highs.getModelStatus()
