"""The rows that cuts and branching add to the LP over routes, and the dual prices of all rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from hvrp_exact.routes.labelling.state import Subsets
from hvrp_exact.routes.route_set import RouteSet
from instances.compiled.arrays import Arrays

AT_LEAST, AT_MOST = 1, -1
_WORD = 64


@dataclass(frozen=True, eq=False)
class LegRow:
    """A limit on the number of legs from one set of nodes to another, weighted by vehicle type.

    Fleet sizes, capacity cuts and branching on legs all have this form, so their prices reach
    labelling as changes to the legs' costs and leave its dominance rule as it is.
    """

    weights: np.ndarray  # [vehicle type]
    origins: np.ndarray  # [node] of bool
    targets: np.ndarray
    sense: int
    limit: float
    is_cut: bool = False

    @property
    def is_fleet_size(self) -> bool:
        return not self.origins[1:].any() and bool(self.targets[1:].all())

    def coefficients(self, routes: RouteSet) -> np.ndarray:
        origins, targets = routes.legs()
        counted = self.origins[origins] & self.targets[targets] & (origins != targets)
        return counted.sum(axis=1) * self.weights[routes.kinds]


@dataclass(frozen=True, eq=False)
class SubsetRow:
    """Of three stores, at most one route serves two or more (Jepsen et al., 2008).

    A route counts once for every second visit to a member, but forgets a first visit at any store
    outside `memory` (Pecin et al., 2017). Forgetting only lowers coefficients, so the cut holds.
    """

    members: tuple[int, ...]
    memory: np.ndarray  # [node] of bool: true for the members, false for the depot
    sense: int = field(default=AT_MOST, init=False)
    limit: float = field(default=1.0, init=False)
    is_cut: bool = field(default=True, init=False)


Row = LegRow | SubsetRow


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


def coefficients(rows: Sequence[Row], routes: RouteSet) -> np.ndarray:
    """[route, row] what each route adds to each row."""
    table = np.zeros((len(routes), len(rows)))
    subsets = {place: row for place, row in enumerate(rows) if isinstance(row, SubsetRow)}
    if subsets:
        table[:, list(subsets)] = _pairs(*_masks(list(subsets.values())), routes)
    for place, row in enumerate(rows):
        if isinstance(row, LegRow):
            table[:, place] = row.coefficients(routes)
    return table


def _masks(cuts: Sequence[SubsetRow]) -> tuple[np.ndarray, np.ndarray]:
    """[node, cut] whether the node is a member, and whether it is in the memory."""
    memory = np.column_stack([cut.memory for cut in cuts])
    member = np.zeros_like(memory)
    for place, cut in enumerate(cuts):
        member[cut.members, place] = True
    return member, memory


def _pairs(member: np.ndarray, memory: np.ndarray, routes: RouteSet) -> np.ndarray:
    odd = np.zeros((len(routes), member.shape[1]), dtype=bool)
    pairs = np.zeros(odd.shape, np.int16)
    for nodes in routes.nodes.T:
        odd &= memory[nodes]
        pairs += odd & member[nodes]
        odd ^= member[nodes]
    return pairs


@dataclass(frozen=True)
class Duals:
    """A price for serving each store and for each further row, of the sign that its sense needs."""

    stores: np.ndarray
    rows: tuple[Row, ...]
    prices: np.ndarray

    @property
    def value(self) -> float:
        """The dual objective. Any plan costs at least this plus its routes' reduced costs.

        It is lowered by what rounding could add here and in those reduced costs.
        """
        terms = np.append(self.stores, self.prices * [row.limit for row in self.rows])
        return float(terms.sum() - 1e-13 * abs(terms).sum())

    def towards(self, other: "Duals", share: float) -> "Duals":
        """A mixture with this `share` of `other`, whose prices for rows that are gone are lost."""
        known = dict(zip(other.rows, other.prices, strict=True))
        theirs = np.array([known.get(row, 0.0) for row in self.rows])
        stores = self.stores + share * (other.stores - self.stores)
        return Duals(stores, self.rows, self.prices + share * (theirs - self.prices))

    def earnings(self, kinds: int) -> np.ndarray:
        """[vehicle type, from, to] what driving a leg earns from the stores' and the legs' rows."""
        table = np.zeros((kinds, len(self.stores) + 1, len(self.stores) + 1))
        table[:, :, 1:] = self.stores
        priced = [(row, price) for row, price in self._priced() if isinstance(row, LegRow)]
        if priced:
            origins = np.array([row.origins for row, _ in priced], dtype=float)
            targets = np.array([row.targets for row, _ in priced], dtype=float)
            weights = np.array([row.weights * price for row, price in priced])
            table += (origins.T * weights.T[:, None, :]) @ targets
        return table

    def subsets(self) -> Subsets:
        """The subset-row cuts with a price, packed into bits."""
        priced = {row: -price for row, price in self._priced() if isinstance(row, SubsetRow)}
        words = -(-len(priced) // _WORD)
        masks = np.zeros((2, len(self.stores) + 1, words * _WORD), dtype=bool)
        penalty = np.zeros(words * _WORD)
        if priced:
            masks[:, :, : len(priced)] = _masks(list(priced))
            penalty[: len(priced)] = list(priced.values())
        member, memory = np.packbits(masks, axis=2, bitorder="little").view("<u8")
        return Subsets(member, memory, penalty.reshape(words, _WORD))

    def _priced(self) -> list[tuple[Row, float]]:
        return [pair for pair in zip(self.rows, self.prices.tolist(), strict=True) if pair[1]]
