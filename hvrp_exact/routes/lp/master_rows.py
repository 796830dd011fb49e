"""The rows that cuts and branching add to the master problem, and the dual prices of all rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from hvrp_exact.routes.labelling.column_costs import count_legs, count_pairs
from hvrp_exact.routes.labelling.label_buffers import SubsetRowMasks
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays

AT_LEAST, AT_MOST = 1, -1
_WORD = 64
_MOST_MEASURES = 6
_LARGEST_WEIGHT = 1e5  # beyond it, rounding gains nothing and the LP suffers


@dataclass(frozen=True, eq=False)
class LegRow:
    """A limit on the number of legs from one set of nodes to another, weighted by vehicle type.

    Fleet sizes, capacity cuts and branching on legs all have this form. Such rows are robust: their
    duals only change the legs' reduced costs, and leave labelling's dominance rule as it is.
    """

    weights: np.ndarray  # [vehicle type]
    origins: np.ndarray  # [node] of bool, or a weight
    targets: np.ndarray
    sense: int
    limit: float
    is_cut: bool = False

    @property
    def is_fleet_size(self) -> bool:
        return not self.origins[1:].any() and bool(self.targets[1:].all())

    @property
    def key(self) -> tuple[object, ...]:
        """A value that is equal for rows that state the same constraint."""
        arrays = self.weights, self.origins, self.targets
        return *(each.tobytes() for each in arrays), self.sense, self.limit

    @property
    def is_for_grid(self) -> bool:
        """Whether it is one of the `load_rows`, which labelling does not need."""
        return bool(self.targets[0] < 0)


@dataclass(frozen=True, eq=False)
class SubsetRow:
    """A subset-row cut: of three stores, routes serve one pair at most, and of five, two.

    The cuts are those of Jepsen et al. (2008), with the limited memory of Pecin et al. (2017). A
    route counts once for every second visit to a member, but forgets a first visit at any store
    outside `memory`, and at a reload. Forgetting only lowers coefficients, so the cut holds.
    """

    members: tuple[int, ...]
    memory: np.ndarray  # [node] of bool: true for the members, false for the depot
    sense: int = field(default=AT_MOST, init=False)
    is_cut: bool = field(default=True, init=False)
    is_for_grid: bool = field(default=False, init=False)

    @property
    def limit(self) -> float:
        return len(self.members) // 2


@dataclass(frozen=True, eq=False)
class DayRow:
    """A limit on what vehicles' days add up to, which only the time grid can price.

    It counts legs as a `LegRow` does, but a reload is a leg to the depot and one from it.
    """

    weights: np.ndarray
    origins: np.ndarray
    targets: np.ndarray
    sense: int
    limit: float
    is_cut: bool = False
    per_day: float = 0.0
    rests: bool | None = None  # whether it counts only days with the break, or only those without
    lengths: np.ndarray | None = None  # [from, to] what each leg adds; the last column is a reload
    # If finite, the row is at most 0, and each unit above that costs so much. No day's own cost
    # holds that part, and the row's dual price counts for no more.
    excess_cost: float = math.inf
    is_for_grid: bool = field(default=True, init=False)

    @property
    def key(self) -> tuple[object, ...]:
        """The same for branches that say the same."""
        arrays = self.weights, self.origins, self.targets
        return (
            *(each.tobytes() for each in arrays),
            self.sense,
            self.limit,
            self.per_day,
            self.rests,
        )


Row = LegRow | SubsetRow | DayRow


def fleet_row(weights: np.ndarray, stores: int, sense: int, limit: float) -> LegRow:
    """A limit on the weighted number of vehicles."""
    depot = np.arange(stores + 1) == 0
    return LegRow(weights.astype(float), depot, ~depot, sense, limit)


def availability_rows(a: Arrays) -> tuple[Row, ...]:
    """At most `count` routes of each type that could run out."""
    stores, available = len(a.nodes) - 1, a.kinds["available"]
    return tuple(
        fleet_row(only, stores, AT_MOST, float(most))
        for only, most in zip(np.eye(len(available)), available, strict=True)
        if most < stores
    )


def load_rows(a: Arrays) -> tuple[Row, ...]:
    """The loads of a type's routes add up to at most its capacity times their number.

    Every valid route keeps this by itself. It holds back those of a relaxation that do not.
    """
    everywhere, demand = np.ones(len(a.nodes), dtype=bool), a.nodes["demand"]
    return tuple(
        LegRow(
            only, everywhere, np.append(-1.0, np.minimum(demand[1:] / capacity, 1.0)), AT_MOST, 0.0
        )
        for only, capacity in zip(np.eye(len(a.kinds)), a.kinds["capacity"], strict=True)
        if capacity < demand.sum()
    )


def fleet_cuts(a: Arrays) -> tuple[Row, ...]:
    """The vehicles have room for all orders, counted in whole measures of some capacity."""
    stores, demand, cuts = len(a.nodes) - 1, a.nodes["demand"].sum(), []
    for measure, weights in load_measures(a):
        cuts.append(fleet_row(weights, stores, AT_LEAST, math.ceil(demand / measure - 1e-9)))
    return tuple(cuts)


def load_measures(a: Arrays) -> list[tuple[float, np.ndarray]]:
    """A few capacities, each with the number of it that every type holds, rounded up."""
    capacities, in_use, measures = a.kinds["capacity"], a.kinds["available"] > 0, []
    sizes = np.unique(capacities[in_use])
    for measure in sizes[:: -math.ceil(len(sizes) / _MOST_MEASURES) or 1]:
        most = np.ceil(a.nodes["demand"].sum() / measure) + 1  # no set needs more
        if most <= _LARGEST_WEIGHT:
            weights = np.minimum(np.ceil(capacities / measure), most)
            measures.append((measure, np.where(in_use, weights, 0.0)))
    return measures


def coefficients(rows: Sequence[Row], routes: RouteSet) -> np.ndarray:
    """[route, row] what each route adds to each row."""
    table = np.zeros((len(routes), len(rows)))
    subsets = {place: row for place, row in enumerate(rows) if isinstance(row, SubsetRow)}
    if subsets:
        cuts = _packed(list(subsets.values()), np.zeros(len(subsets)))
        pairs = np.zeros((len(routes), *cuts.penalty.shape), np.int16)
        odd = np.zeros(len(cuts.penalty), np.uint64)
        count_pairs(cuts, routes.nodes, routes.trip_starts(), odd, pairs)
        table[:, list(subsets)] = pairs.reshape(len(routes), cuts.penalty.size)[:, : len(subsets)]
    legs = {place: row for place, row in enumerate(rows) if isinstance(row, LegRow)}
    if legs:
        counts = np.zeros((len(routes), len(legs)))
        origins, targets, weights = _stacked(list(legs.values()))
        count_legs(origins, targets, routes.nodes, counts)
        table[:, list(legs)] = counts * weights[routes.kinds]
    days = {place: row for place, row in enumerate(rows) if isinstance(row, DayRow)}
    if days and len(routes):
        table[:, list(days)] = _day_coefficients(list(days.values()), routes)
    return table


def _day_coefficients(rows: Sequence[DayRow], routes: RouteSet) -> np.ndarray:
    (trips, owners), rests = routes.trips(), routes.rests()
    origins, targets, weights = _stacked(rows)
    by_trip = np.zeros((len(trips), len(rows)))
    count_legs(origins, targets, trips.nodes, by_trip)
    counts = np.add.reduceat(by_trip, np.searchsorted(owners, np.arange(len(routes))))
    for count, row in zip(counts.T, rows, strict=True):
        count += row.per_day if row.lengths is None else row.per_day + routes.length(row.lengths)
        if row.rests is not None:
            count *= rests == row.rests
    return counts * weights[routes.kinds]


def columns_of(stores: int, rows: Sequence[Row], routes: RouteSet) -> sparse.csr_array:
    """[route, store - 1 and then row] the routes as columns of the LP."""
    further = coefficients(rows, routes)
    (visitors, places), (owners, columns) = np.nonzero(routes.nodes), np.nonzero(further)
    entries = np.append(np.ones(len(places)), further[owners, columns])
    at = (
        np.append(visitors, owners),
        np.append(routes.nodes[visitors, places] - 1, stores + columns),
    )
    return sparse.csr_array((entries, at), shape=(len(routes), stores + len(rows)))


def _stacked(rows: Sequence[LegRow | DayRow]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Origins and targets by [node, row], and weights by [vehicle type, row]."""
    parts = zip(*((row.origins, row.targets, row.weights) for row in rows), strict=True)
    origins, targets, weights = (np.array(part, dtype=float).T.copy() for part in parts)
    return origins, targets, weights


def _packed(cuts: Sequence[SubsetRow], penalties: np.ndarray, nodes: int = 0) -> SubsetRowMasks:
    words = -(-len(cuts) // _WORD)
    masks = np.zeros((2, nodes or len(cuts[0].memory), words * _WORD), dtype=bool)
    penalty = np.zeros(words * _WORD)
    if cuts:
        places = [place for place, cut in enumerate(cuts) for _ in cut.members]
        masks[0, [node for cut in cuts for node in cut.members], places] = True
        masks[1, :, : len(cuts)] = np.array([cut.memory for cut in cuts]).T
    penalty[: len(cuts)] = penalties
    member, memory = np.packbits(masks, axis=2, bitorder="little").view("<u8")
    return SubsetRowMasks(member, memory, penalty.reshape(words, _WORD))


@dataclass(frozen=True)
class Duals:
    """A price for serving each store and for each further row, of the sign that its sense needs."""

    stores: np.ndarray
    rows: tuple[Row, ...]
    prices: np.ndarray

    @cached_property
    def value(self) -> float:
        """The dual objective. Any plan costs at least this plus its routes' reduced costs.

        It is lowered by what rounding could add here and in those reduced costs.
        """
        terms = np.append(self.stores, self.prices * [row.limit for row in self.rows])
        return float(terms.sum() - 1e-13 * abs(terms).sum())

    def prices_of(self, rows: Sequence[Row]) -> np.ndarray:
        """[row] its dual price, or 0 if the row is new."""
        known = dict(zip(self.rows, self.prices, strict=True))
        return np.array([known.get(row, 0.0) for row in rows])

    def earnings(self, kind: int) -> np.ndarray:
        """[from, to] what a type earns on each leg, from the stores' and the legs' rows."""
        origins, targets, weights = self._leg_terms
        return (origins * weights[kind if len(weights) > 1 else 0]) @ targets.T

    def subsets(self) -> SubsetRowMasks:
        """The subset-row cuts with a price, packed into bits."""
        priced = {row: -price for row, price in self._priced() if isinstance(row, SubsetRow)}
        return _packed(list(priced), np.array(list(priced.values())), len(self.stores) + 1)

    def priced_days(self) -> list[tuple[DayRow, float]]:
        return [(row, price) for row, price in self._priced() if isinstance(row, DayRow)]

    def priced_legs(self) -> list[tuple[LegRow, float]]:
        return [(row, price) for row, price in self._priced() if isinstance(row, LegRow)]

    @cached_property
    def _leg_terms(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Like `_stacked`, with the prices in the weights and the stores as one more row."""
        priced, visits = self.priced_legs(), np.append(0.0, self.stores)
        for_all = np.ones(len(priced[0][0].weights) if priced else 1)
        stores = LegRow(for_all, np.ones(len(visits)), visits, AT_LEAST, 0)
        origins, targets, weights = _stacked([stores, *(row for row, _ in priced)])
        return origins, targets, weights * [1.0, *(price for _, price in priced)]

    def _priced(self) -> list[tuple[Row, float]]:
        return [pair for pair in zip(self.rows, self.prices.tolist(), strict=True) if pair[1]]
