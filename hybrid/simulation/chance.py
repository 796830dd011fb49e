"""What varies from day to day.

Each store and each leg has a random stream of its own. So under one seed, two plans meet the same
days, and the difference between them is far less noisy than either.
"""

import math
from dataclasses import dataclass

import numpy as np

from instances import Instance

Daily = np.ndarray
"""A value for each day, or a single one that holds on all."""

_DEMAND, _TRAVEL = range(2)


@dataclass(frozen=True)
class Chance:
    instance: Instance
    days: int
    seed: int
    travel_sd: float

    def excess_demand(self, node: int) -> Daily:
        """Over its mean. It is not cut off at no demand, as the priced `shortage` is not."""
        sd = self.instance.stores[node - 1].demand_sd
        return sd * self._normal(_DEMAND, node) if sd else np.zeros(1)

    def slowness(self, origin: int, target: int) -> Daily:
        """A factor on a leg's free-flow hours: lognormal, with mean 1 and `travel_sd`."""
        if not self.travel_sd:
            return np.ones(1)
        variance = math.log1p(self.travel_sd**2)
        return np.exp(math.sqrt(variance) * self._normal(_TRAVEL, origin, target) - variance / 2)

    def _normal(self, *stream: int) -> Daily:
        seeds = np.random.SeedSequence(self.seed, spawn_key=stream)
        return np.random.default_rng(seeds).standard_normal(self.days)
