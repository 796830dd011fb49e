"""Route-based decomposition: a large plan is split into regions, each a subproblem.

The idea is Taillard's (1993). A region's distances fit the processor's cache, and several regions
can be annealed at once.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hvrp_ga.memetic_ga.annealing_start import fleet_of
from hvrp_ga.memetic_ga.fleet_mutation import change_fleet
from hvrp_ga.sisr.annealer import Annealer, Individual, Schedule
from hvrp_ga.sisr.cost_scales import Scales
from hvrp_ga.sisr.search_data import SearchData, search_data_of
from instances.compiled.arrays import Arrays
from instances.compiled.rules import Rules
from instances.problem.plan import Tour


@dataclass(frozen=True)
class Region:
    """A subproblem: some neighbouring routes, and the vehicles that their stores may use."""

    tours: Sequence[Tour]
    available: np.ndarray  # [vehicle type]
    seed: int
    mutates: bool = False  # try another fleet, and keep it only if it is cheaper
    skipped: Sequence[int] = ()  # the stores left out that it may serve

    def improve(self, whole: SearchData, scales: Scales, schedule: Schedule) -> Individual:
        """Anneal the region as a problem of its own."""
        nodes = [0, *(node for tour in self.tours for node in tour.stores), *self.skipped]
        places = {node: place for place, node in enumerate(nodes)}

        def in_whole(tour: Tour) -> Tour:
            return tour._replace(nodes=tuple(nodes[place] for place in tour.nodes))

        a, charges = whole.arrays, whole.charges
        own = search_data_of(_part_of(a, nodes, self.available))
        if charges is not None:
            own = replace(own, charges=lambda tour: charges(in_whole(tour)))
        start = [t._replace(nodes=tuple(places[node] for node in t.nodes)) for t in self.tours]
        annealer = Annealer(own, self.seed)
        annealer.calibrate(scales)
        before = annealer.complete(start, schedule.deadline)
        if self.mutates:
            start = change_fleet(own.arrays, start, random.Random(self.seed))
            schedule = replace(schedule, fleet=fleet_of(a, start))
        found = annealer.improve(start, schedule)
        if not (found.beats(before) if self.mutates else found.is_valid):
            found = before
        return Individual(found.cost, tuple(map(in_whole, found.tours)))


def _part_of(a: Arrays, nodes: list[int], available: np.ndarray) -> Arrays:
    """The problem with only these nodes and vehicles, and all the depots."""
    rows = [*nodes, *range(len(a.nodes), len(a.km))]
    km, kinds = a.km[np.ix_(rows, rows)], a.kinds.copy()
    span = km if a.span is a.km else a.span[np.ix_(rows, rows)]
    kinds["available"] = np.minimum(available, len(nodes) - 1)
    rules = a.rules and _rules_for(a.rules, nodes, rows)
    return a._replace(nodes=a.nodes[nodes], kinds=kinds, km=km, span=span, rules=rules)


def _rules_for(rules: Rules, nodes: list[int], rows: list[int]) -> Rules:
    places = np.zeros(max(rows) + 1, int)
    places[rows] = range(len(rows))
    orders, shifts, zones = rules.orders[nodes], rules.shifts.copy(), rules.zones
    for pointers in (shifts["home"], shifts["end"], orders["pickup_to"], orders["pickup_from"]):
        pointers[pointers > 0] = places[pointers[pointers > 0]]
    zones = zones[[*rows, -1]] if len(zones) > 1 else zones
    origins, targets = np.ix_(rows, rows)
    profiles = rules.profiles[..., origins, targets] if len(rules.profiles) else rules.profiles
    return rules._replace(
        orders=orders,
        shifts=shifts,
        allowed=np.ascontiguousarray(rules.allowed[:, nodes]),
        sizes=rules.sizes[nodes],
        pickup_sizes=rules.pickup_sizes[nodes],
        zones=np.ascontiguousarray(zones[:, rows]),
        profiles=np.ascontiguousarray(profiles),
    )


def split(a: Arrays, tours: Sequence[Tour], parts: int, rng: random.Random) -> list[Region]:
    """Regions with equally many routes, each around a random store. Spare vehicles are shared."""
    spare = a.kinds["available"] - fleet_of(a, tours)
    rest, regions = list(tours), []
    for left in range(parts, 0, -1):
        from_centre = a.km[rng.choice(rng.choice(rest).stores)]
        rest.sort(key=lambda tour: from_centre[list(tour.stores)].mean())
        own, rest = rest[: len(rest) // left], rest[len(rest) // left :]
        share = spare // left
        regions.append(Region(own, fleet_of(a, own) + share, rng.getrandbits(64)))
        spare = spare - share
    return regions if a.rules is None else _with_skipped(a, a.rules, regions)


def _with_skipped(a: Arrays, rules: Rules, regions: list[Region]) -> list[Region]:
    """Each store that is left out goes to the region that serves the nearest, with its sender."""
    served = [[node for tour in region.tours for node in tour.stores] for region in regions]
    skipped = np.setdiff1d(np.arange(1, len(a.nodes)), np.concatenate(served))
    senders = rules.orders["pickup_from"][skipped]
    leads = np.where(senders, senders, skipped)
    nearest = np.argmin([a.km[leads[:, None], own].min(axis=1) for own in served], axis=0)
    return [replace(each, skipped=skipped[nearest == k].tolist()) for k, each in enumerate(regions)]


def join(parts: Sequence[Individual]) -> Individual:
    tours = tuple(tour for part in parts for tour in part.tours)
    return Individual(sum(part.cost for part in parts), tours)
