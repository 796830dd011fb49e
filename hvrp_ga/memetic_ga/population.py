"""A small population that stays diverse."""

import math
import random
from itertools import pairwise
from statistics import fmean

from hvrp_ga.sisr.annealer import Individual

TWIN_DISTANCE = 0.08


def distance(one: Individual, other: Individual) -> float:
    """The broken-pairs distance: the share of one plan's legs that the other lacks either way."""
    mine, theirs = _legs(one), _legs(other)
    return len(mine - theirs) / len(mine) if mine else float(bool(theirs))


def _legs(individual: Individual) -> set[frozenset[int]]:
    return {frozenset(leg) for tour in individual.tours for leg in pairwise((0, *tour.nodes, 0))}


class Population:
    """The best plans so far, cheapest first, of which no two are nearly the same."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.members: list[Individual] = []

    def add(self, newcomer: Individual) -> None:
        """Admit a plan unless a near clone is as cheap. Its dearer clones, or the worst, leave."""
        twins = [member for member in self.members if distance(newcomer, member) < TWIN_DISTANCE]
        if any(twin.cost <= newcomer.cost for twin in twins):
            return
        others = [member for member in self.members if member not in twins]
        self.members = sorted([*others, newcomer], key=lambda member: member.cost)[: self.size]

    def parents(self, rng: random.Random) -> tuple[Individual, Individual]:
        """The winner of a tournament of two, and any other member if there is one."""
        first = min(rng.randrange(len(self.members)) for _ in range(2))
        others = self.members[:first] + self.members[first + 1 :]
        return self.members[first], rng.choice(others or self.members)

    @property
    def mean_cost(self) -> float:
        costs = [member.cost for member in self.members if member.cost < math.inf]
        return fmean(costs) if costs else math.inf
