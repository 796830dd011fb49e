"""The parameters of branch-cut-and-price: how much effort and memory each part may take."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from hvrp_exact.routes.completion_bounds.discretisation import Resolution


class DayResolution(NamedTuple):
    """How fine a time grid is. It gets more slots if a leg would take less than one."""

    levels: int  # of load; up to four times as many if those leave nothing to round
    slots: int
    bits: int  # ng-neighbours that a store remembers
    windows: int  # of the first departure, at most


class TripResolution(NamedTuple):
    """How finely single trips are priced. Levels and slots are those of a `DayResolution`."""

    levels: int
    slots: int
    depth: int  # the stops of a trip that are priced exactly


@dataclass(frozen=True)
class Limits:
    """These decide how strong a bound is and how soon it comes, never whether it is valid.

    Work is counted and not timed, so that runs repeat. A unit takes two or three nanoseconds.
    """

    stores: int = 2300  # with more, one step of the LP or of a table would overrun a deadline
    legs: int = 16_000_000  # over all types; with more, their tables would take gigabytes
    cells: int = 40_000_000  # the memory cap of a grid's table: 4 bytes each
    labels: int = 4_000_000  # the memory cap of labelling: 72 bytes each, and 8 per 64 cuts
    paths: int = 3_000_000  # the memory cap of enumeration, per vehicle type
    rungs: tuple[Resolution, ...] = (
        Resolution(levels=0, slots=500, bits=2),
        Resolution(levels=128, slots=16, bits=1),
        Resolution(levels=0, slots=1600, bits=4),
        Resolution(levels=256, slots=64, bits=2),
    )
    laden_rungs: tuple[Resolution, ...] = (  # in their place with freight, which only levels price
        Resolution(levels=256, slots=64, bits=1),
        Resolution(levels=0, slots=1600, bits=4),
        Resolution(levels=256, slots=192, bits=2),
    )
    guides: tuple[Resolution, ...] = (  # finer grids, which only guide labelling
        Resolution(levels=0, slots=1600, bits=7),
        Resolution(levels=256, slots=128, bits=4),
    )
    patience: float = 1.5e9  # work that labelling first gets, to solve a node's LP
    easy_work: float = 3e8  # with more in one round of labelling, cuts and memory stop growing
    first_memory: int = 8  # stores in each ng-neighbourhood
    most_memory: int = 24
    first_try_paths: int = 20_000  # enumeration before any cut or branch must stay within these
    probed_routes: int = 120  # a pool of no more is probed, and closed by a MIP
    cut_rounds: int = 40
    subset_cuts: bool = True
    fleet_first: bool = True
    # The rest concern rich problems.
    grid_stores: int = 13  # with fewer, labelling is quick enough without the time grid
    short_trip: float = 13.5  # usual orders; if no trip holds more, labelling proves more
    labelled_stores: int = 200  # unless there are more stores than this
    day_rungs: tuple[DayResolution, ...] = (
        DayResolution(levels=16, slots=80, bits=1, windows=1),
        DayResolution(levels=64, slots=120, bits=2, windows=1),
        DayResolution(levels=64, slots=300, bits=2, windows=1),
        DayResolution(levels=64, slots=400, bits=2, windows=10),
        DayResolution(levels=128, slots=600, bits=3, windows=24),
    )
    chained_stores: int = 60  # with more, days of short trips are priced trip by trip
    trip_rungs: tuple[TripResolution, ...] = (
        TripResolution(levels=32, slots=120, depth=5),
        TripResolution(levels=64, slots=120, depth=7),
        TripResolution(levels=64, slots=240, depth=10),
    )
    trip_moves: int = 13_000_000  # of a type, from a store and slot to a store: 16 bytes each
    day_cells: int = 100_000_000  # the memory cap of the time grid's table: 4 bytes each
    day_patience: float = 5e8  # as `patience`
    hopeful_stores: int = 30  # with more, labelling is tried only after the time grid's top rung
    day_labels: int = 1_500_000  # the memory cap of labelling: 256 bytes each, and 8 per limit
    labels_per_path: int = 15  # enumeration holds each path at many times
    day_routes: int = 250_000  # of one type, in a pool or waiting to be timed
    windows: int = 32  # with more departures than this, one window stands for several
    easy_days: float = 3e7  # of work in a type's exact pricing; with more, most rounds are guesses
    likely_legs: int = 10  # from each store, in those rounds
    tables: tuple[Resolution, ...] = (
        Resolution(levels=320, slots=300, bits=3),
        Resolution(levels=160, slots=300, bits=2),
        Resolution(levels=160, slots=150, bits=2),
        Resolution(levels=64, slots=100, bits=2),
        Resolution(levels=64, slots=60, bits=1),
        Resolution(levels=32, slots=40, bits=0),
        Resolution(levels=24, slots=8, bits=0),
        Resolution(levels=24, slots=1, bits=0),
    )
    table_work: float = 1.5e9  # of all types: each takes the first shape within its share

    def for_labelling(self) -> "Limits":
        """The same limits with no rungs on the ladder, so that labelling prices from the start."""
        return replace(self, rungs=(), day_rungs=(), trip_rungs=())
