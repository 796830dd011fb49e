"""How much effort and memory the route side spends on what."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """These decide how strong a bound is and how soon it comes, never whether it is valid."""

    labels: int = 8_000_000  # the memory cap of labelling: 64 bytes each, and 8 per 64 cuts
    routes: int = 400_000  # the memory cap of enumeration, per vehicle type
    easy_labels: int = 300_000  # with more in one round, cuts and memory stop growing
    set_stores: int = 20  # with no more, every set of stores is routed once labelling gets hard
    set_labels: int = 20_000  # for one type in one round: that is hard
    first_memory: int = 8  # stores in each ng-neighbourhood
    most_memory: int = 24
    first_try_routes: int = 3_000  # enumeration before any cut or branch must stay within these
    probed_routes: int = 400
    closed_routes: int = 1_500  # with more left after cuts, branch instead of calling the MIP
    cut_rounds: int = 40
    subset_cuts: bool = True
    fleet_first: bool = True
