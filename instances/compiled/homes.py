"""Each store's route in an earlier plan, and which routes of a new plan are those routes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from instances.problem.model import Instance
from instances.problem.plan import Plan, Tour

NO_HOME = -1


class Homes(NamedTuple):
    """A home is a route of the start that still has a store, and whose type is still to be had.

    A new route can take the place of a home only with the same type of vehicle.
    """

    of: np.ndarray  # [node] its home, or NO_HOME
    kinds: np.ndarray  # [home] its vehicle type
    numbers: tuple[int, ...]  # [home] of its route
    move_cost: float = 0.0

    @property
    def stores(self) -> int:
        return int((self.of != NO_HOME).sum())

    def match(self, tours: Sequence[Tour]) -> list[int]:
        """Each tour's home or NO_HOME, chosen so that as many stores as can be are at home."""
        shared = self._shared(tours)
        if not shared.size:
            return [NO_HOME] * len(tours)
        rows = _best_rows(shared)
        homes = [NO_HOME] * len(tours)
        for home, row in enumerate(rows):
            if row != NO_HOME:
                homes[row] = home
        return homes

    def away(self, tours: Sequence[Tour]) -> list[int]:
        """The stores that have a home, and are on another route or on none."""
        is_away = self.of != NO_HOME
        for tour, home in zip(tours, self.match(tours), strict=True):
            stores = list(tour.stores)
            is_away[stores] &= self.of[stores] != home
        return np.flatnonzero(is_away).tolist()

    def most_stayers(self, counts: Sequence[int | None]) -> int:
        """With so many vehicles of each type, no more stores than this can be at home."""
        sizes = np.bincount(self.of[self.of != NO_HOME], minlength=len(self.kinds))
        largest = (sorted(sizes[self.kinds == k])[::-1][:most] for k, most in enumerate(counts))
        return int(sum(map(sum, largest)))

    def _shared(self, tours: Sequence[Tour]) -> np.ndarray:
        """[tour, home] how many stores would be at home."""
        shared = np.zeros((len(tours), len(self.kinds)), np.int32)
        for row, tour in zip(shared, tours, strict=True):
            homes = self.of[list(tour.stores)]
            row += np.bincount(homes[homes != NO_HOME], minlength=len(row))
            row *= self.kinds == tour.kind
        return shared


def homes_of(instance: Instance, start: Plan, move_cost: float = 0.0) -> Homes:
    """A store that the start visits twice is at home on the first of those routes."""
    of, unseen = np.full(len(instance.stores) + 1, NO_HOME, np.int32), dict(instance.node_of)
    kinds: list[int] = []
    numbers: list[int] = []
    for number, route in zip(start.numbers, start.routes, strict=True):
        nodes = [unseen.pop(stop) for stop in route.stops if stop in unseen]
        kind = instance.kind_of.get(route.vehicle_type)
        if nodes and kind is not None and instance.vehicle_types[kind].count != 0:
            of[nodes] = len(kinds)
            kinds.append(kind)
            numbers.append(number)
    return Homes(of, np.array(kinds, np.int32), tuple(numbers), move_cost)


def _best_rows(shared: np.ndarray) -> np.ndarray:
    """[column] a row of its own or NO_HOME, for the greatest sum. No zero is chosen."""
    rows = np.where(shared.any(axis=0), shared.argmax(axis=0), NO_HOME)
    if len(set(rows[rows != NO_HOME])) == (rows != NO_HOME).sum():
        return rows  # the usual case, which spares a slow import
    from scipy.optimize import linear_sum_assignment

    chosen, columns = linear_sum_assignment(shared, maximize=True)
    rows[:] = NO_HOME
    rows[columns] = np.where(shared[chosen, columns] > 0, chosen, NO_HOME)
    return rows
