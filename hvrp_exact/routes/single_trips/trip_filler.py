"""The Python side: searching each departure in turn, and reading days off the trips found."""

import math
from dataclasses import dataclass

import numpy as np

from hvrp_exact.routes.completion_bounds.lookup import DEEPEST, NEVER
from hvrp_exact.routes.completion_bounds.simd import LANES
from hvrp_exact.routes.rich.day_buffers import VISIT
from hvrp_exact.routes.route_set import RouteSet
from hvrp_exact.routes.single_trips.trip_chaining import Chains, chain_trips
from hvrp_exact.routes.single_trips.trip_grid import ENTRIES, TripGrid
from hvrp_exact.routes.single_trips.trip_prefixes import PREFIX, TripPath
from hvrp_exact.routes.single_trips.trip_search import (
    BRANCH,
    EFFORT,
    TRIP,
    TripPricing,
    TripSearch,
    search_trips,
)
from hvrp_exact.routes.single_trips.trip_table import (
    FIRST,
    MOVE,
    SPAN,
    TripTable,
    fill_trip_table,
    list_moves,
)
from hvrp_exact.routes.time_grid.day_filler import DayFiller
from instances.compiled.deadline import Deadline

_BATCH = 1e7  # of work between looks at the clock
_BRANCHES, _GUESSED_BRANCHES = 3000, 40  # for one departure and first store


@dataclass(frozen=True)
class FilledTrips:
    """The trips that one round has found. They hold until the next table is filled."""

    grid: TripGrid
    table: TripTable
    search: TripSearch

    @property
    def least(self) -> np.ndarray:
        return self.search.least

    def days(self, kind: int, firsts: np.ndarray, toll: float) -> RouteSet:
        """A cheap day from each first store, at its reduced cost."""
        layout, trips = self.grid.layout, self.search.trips[: self.search.effort["trips"]]
        departures = len(layout.departures)
        shape = len(firsts), 1 + departures * trips["stops"].max(initial=0)
        chains = Chains(
            np.zeros(shape, np.int32),
            np.zeros(shape, VISIT),
            np.empty(len(firsts)),
            layout.grid["wage"] * (layout.departures - self.grid.network.specs["begins"]),
            np.zeros(len(self.least)),
            np.empty(departures),
            np.empty(departures, int),
        )
        chains.nodes[:, 0] = firsts
        chain_trips(self.table, self.search, chains, toll)
        kinds = np.full(len(firsts), kind, np.int32)
        days = RouteSet(kinds, chains.nodes, chains.costs, chains.timing)
        return days[np.isfinite(chains.costs)].trimmed()


def fill_trips(
    filler: DayFiller,
    grid: TripGrid,
    legs: np.ndarray,
    wanted: float,
    guesses: bool,
    deadline: Deadline,
) -> FilledTrips | None:
    """Find the trips of days below a reduced cost. None at the deadline, or on an infinite cost.

    `legs` are `reduced_legs`. The `filler` lends its memory, and counts the work.
    """
    w, layout = grid.network, grid.layout
    if (table := _table(filler, grid, legs, wanted)) is None:
        return None
    search = _search(grid, wanted, guesses)
    for departure in reversed(range(len(layout.departures))):
        table, first = table._replace(departure=departure), 1
        table.later[departure] = table.later[departure + 1]
        fill_trip_table(w, layout, table)
        while first < len(w.stops):
            if deadline.passed:
                return None
            until = search.effort["work"] + _BATCH
            first = search_trips(TripPricing(w, layout, table, search), first, until)
    moves = table.spans["end"].max(initial=0) + 10 * len(layout.rows)
    filler.work += search.effort["work"] + moves * len(layout.departures) * grid.levels / LANES / 2
    return FilledTrips(grid, table, search)


def _table(filler: DayFiller, grid: TripGrid, legs: np.ndarray, wanted: float) -> TripTable | None:
    layout, levels = grid.layout, grid.levels
    # A slot holds at most one leg from a store, and each trip has a first leg and a last.
    most_legs = layout.rows["slot"].max(initial=0) + 2 * len(layout.departures) + 1
    gains = -legs[:FIRST].min(initial=0.0) * most_legs - legs[FIRST].min(initial=0.0)
    # No wanted day has a part that costs more, so the table may take twice as much for infinite.
    deepest = gains + layout.grid["wage"] * np.ptp(layout.departures) * 2 + max(wanted, 1e-100)
    if not math.isfinite(deepest):
        return None
    quanta_per_cost = float(DEEPEST / deepest)
    quanta = np.where(np.isinf(legs), NEVER, np.floor(legs.clip(max=deepest) * quanta_per_cost))
    moves = np.isfinite(legs[:FIRST, 1:-1]).sum(axis=1)[layout.rows["node"]].sum()
    table = TripTable(
        departure=0,
        quanta_per_cost=quanta_per_cost,
        legs=legs,
        moves=np.empty(moves, MOVE),
        spans=np.empty(len(layout.rows), SPAN),
        later=np.full(len(layout.departures) + 1, np.inf),
        values=filler.memory(grid.cells).reshape(-1, levels),
        onwards=np.full((ENTRIES, 2 * levels), NEVER, np.int32),
    )
    list_moves(layout, table, quanta.astype(np.int32))
    return table


def _search(grid: TripGrid, wanted: float, guesses: bool) -> TripSearch:
    w, layout, effort = grid.network, grid.layout, np.zeros(1, EFFORT)[0]
    effort["wanted"], effort["guesses"] = wanted, guesses
    effort["branches"] = _GUESSED_BRANCHES if guesses else _BRANCHES
    nodes, depth = len(w.stops), layout.grid["depth"]
    trips, longest = nodes * len(layout.departures), layout.rows["slot"].max(initial=0) + 1
    return TripSearch(
        effort,
        TripPath(np.zeros(depth + 1, PREFIX), np.zeros((depth + 1, 2, len(w.limits)))),
        np.empty(depth * nodes, BRANCH),
        np.empty(trips, TRIP),
        np.empty((trips, longest), np.int32),
        np.full(nodes, wanted),
    )
