"""One annealer's answers about users' terms: what they add to a change, and what to try instead.

A forbidden route is fined for each of its stores, so every store that leaves it is a gain, and the
search finds its way out. Greedy insertion knows no term and would undo that, so stores of charged
routes are also moved at random: to another charged route, which brings together what a rule wants
together, or anywhere else.
"""

import ctypes
import math
import random
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from hvrp_ga.sisr.buffers import UNPLANNED, LinkedPlan, Scratch
from hvrp_ga.sisr.search_data import SearchData
from hvrp_ga.sisr.term_ledger import AFFORDS, CALLBACK, TAKE_OUT, Ledger
from hvrp_ga.sisr.tour_conversion import tours_of
from instances.compiled.arrays import Arrays
from instances.problem.plan import Tour

FINE_GROWTH, FINE_RANGE = 4.0, 1e9  # for each batch that ends on a forbidden route, and in all
NEAR_STORES = 20
CHEAPEST_PLACE_CHANCE, EJECTION_CHANCE = 0.7, 0.5

_Moves = list[tuple[int, int]]  # each a store and the visit that it is to follow


class TermAccounts:
    """Keeps the `Ledger` of an annealer, whose buffers it reads while the search waits."""

    def __init__(
        self, data: SearchData, a: Arrays, trial: LinkedPlan, scratch: Scratch, ledger: Ledger
    ) -> None:
        assert data.charges is not None
        self._charges, self._neighbours = data.charges, data.neighbours
        self._a, self._trial, self._scratch, self._ledger = a, trial, scratch, ledger
        self._rng = random.Random(int(scratch.control["random"]))
        self._fines, self._amounts = ledger.accounts["fine"], ledger.accounts["charge"]
        skip_costs = np.zeros(1) if a.rules is None else a.rules.orders["skip_cost"]
        self.has_skips = a.rules is not None and bool(np.isfinite(skip_costs[1:]).any())
        dearest = 2 * data.dearest + 2 * skip_costs[skip_costs < math.inf].max(initial=0.0)
        self._least_fine = self._fine = dearest + scratch.control["move_cost"] or 1.0
        self._error: BaseException | None = None
        self._callback = CALLBACK(self._answer)  # kept, as the search holds only its address
        ledger.state["callback"] = ctypes.cast(self._callback, ctypes.c_void_p).value

    def clear(self) -> None:
        """Forget the kept plan's charges. The plan that is loaded next keeps its vehicle types."""
        self._ledger.state["is_ordinary_round"] = False
        self._fines[:] = self._amounts[:] = 0.0
        self._add_up()

    def adapt_fine(self) -> None:
        """Raise the fine while a route is forbidden. One that passes the top is reset."""
        if self._ledger.state["fines"]:
            fine = FINE_GROWTH * self._fine
            fine = fine if fine < FINE_RANGE * self._least_fine else self._least_fine
            self._fines *= fine / self._fine
            self._fine = fine
            self._add_up()

    def raise_any_error(self) -> None:
        """Raise what a term raised, which cannot pass through compiled code."""
        if self._error is not None:
            raise self._error

    def _answer(self, question: int, value: float) -> float:
        if self._error is None:
            try:
                return self._affords(value) if question == AFFORDS else self._shake(int(value))
            except BaseException as error:
                self._error = error
        return 0.0

    def _affords(self, room: float) -> bool:
        """Whether the touched routes' charges rise by less than `room`. If so, they are booked."""
        touched = self._scratch.touched[: self._scratch.control["touched_count"]]
        driven = touched[self._trial.routes["size"][touched] > 0]
        # Fines may dwarf all costs, so they are netted first.
        fines, charges = -self._fines[touched].sum(), -self._amounts[touched].sum()
        entries = []
        for tour in tours_of(self._trial, driven):
            charge = self._charges(tour)
            entry = (self._fine * (1 + len(tour.stores)), 0) if charge == math.inf else (0, charge)
            entries.append(entry)
            fines, charges = fines + entry[0], charges + entry[1]
            if fines + charges >= room:
                return False
        if fines + charges >= room:
            return False
        self._ledger.accounts[touched] = 0
        self._ledger.accounts[driven] = np.array(entries, self._ledger.accounts.dtype)
        self._add_up()
        return True

    def _add_up(self) -> None:
        state = self._ledger.state
        state["fines"], state["charges"] = self._fines.sum(), self._amounts.sum()
        state["total"] = math.inf if state["fines"] else state["charges"]

    def _shake(self, store: int) -> int:
        """Choose moves of this store, and return their number."""
        if self._trial.visits["route"][store] == UNPLANNED:
            return 0
        options: list[Callable[[int], _Moves]] = [self._to_charged, self._to_any, self._beside]
        options += [self._to_new_route, *([self._left_out] if self.has_skips else [])]
        if moves := self._rng.choice(options)(store):
            self._ledger.moves[: len(moves)] = moves
            self._ledger.state["saving_share"], self._ledger.state["is_ordinary_round"] = 1.0, False
        return len(moves)

    def _to_charged(self, store: int) -> _Moves:
        return self._to_one_of(np.flatnonzero(self._fines + self._amounts), store)

    def _to_any(self, store: int) -> _Moves:
        return self._to_one_of(np.flatnonzero(self._trial.routes["size"]), store)

    def _to_one_of(self, numbers: np.ndarray, store: int) -> _Moves:
        """Move the store into another of these routes, and perhaps eject stores to make room."""
        numbers = numbers[numbers != self._trial.visits["route"][store]]
        if not len(numbers):
            return self._beside(store)
        a, rng, route = self._a, self._rng, self._trial.routes[self._rng.choice(numbers.tolist())]
        stores = list(self._following(route["depot"]))
        ring, place = np.array([0, *stores, 0]), rng.randrange(len(stores) + 1)
        if rng.random() < CHEAPEST_PLACE_CHANCE:
            detours = a.km[ring[:-1], store] + a.km[store, ring[1:]] - a.km[ring[:-1], ring[1:]]
            place = int(detours.argmin())
        moves = [(store, ring[place] or route["depot"])]
        excess = route["load"] + a.nodes["demand"][store] - a.kinds["capacity"][route["kind"]]
        ejects = rng.random() < EJECTION_CHANCE
        while ejects and stores and (excess > 0 or not moves[1:]):
            moves.append((stores.pop(rng.randrange(len(stores))), TAKE_OUT))
            excess -= a.nodes["demand"][moves[-1][0]]
        return moves

    def _beside(self, store: int) -> _Moves:
        """Move the store before or behind a near store, on any route."""
        other, visits = self._rng.choice(self._neighbours[store, :NEAR_STORES]), self._trial.visits
        after = self._rng.choice([other, visits["prev"][other]])
        is_move = visits["route"][other] != UNPLANNED and store not in (other, after)
        return [(store, after)] if is_move else []

    def _to_new_route(self, store: int) -> _Moves:
        """Move the store to a free vehicle: alone, with the stores behind it, or with its route."""
        routes, rng = self._trial.routes, self._rng
        free = np.flatnonzero(self._trial.used < self._a.kinds["available"]).tolist()
        if not free:
            return self._to_any(store)
        own, new = routes[self._trial.visits["route"][store]], routes[routes["size"].argmin()]
        choices = [store], [store, *self._following(store)], list(self._following(own["depot"]))
        stores, new["kind"] = rng.choice(choices), rng.choice(free)
        return list(zip(stores, [new["depot"], *stores], strict=False))

    def _left_out(self, store: int) -> _Moves:
        """Skip it, or at times its whole route, as far as the stores are optional."""
        self._ledger.state["leaves_out"] = True
        depot = self._trial.routes["depot"][self._trial.visits["route"][store]]
        stores = self._rng.choice([[store], [store], list(self._following(depot))])
        return [(each, TAKE_OUT) for each in stores]

    def _following(self, visit: int) -> Iterator[int]:
        """The stores behind a visit, to the end of its route."""
        following, stores = self._trial.visits["next"], len(self._a.nodes)
        while (visit := following.item(visit)) < stores:
            yield visit


def with_charges(
    costs: Iterable[tuple[Tour, float]], charges: Callable[[Tour], float]
) -> Iterator[tuple[Tour, float]]:
    """The routes that no term forbids, each at its cost and charge."""
    priced = ((tour, cost + charges(tour)) for tour, cost in costs)
    return ((tour, cost) for tour, cost in priced if cost < math.inf)
