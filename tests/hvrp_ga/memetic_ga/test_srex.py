import random

import numpy as np

from hvrp_ga.memetic_ga.srex import srex
from instances.problem.plan import Tour


def test_a_child_has_routes_of_both_parents_and_no_store_twice():
    base = [Tour(0, (1, 2)), Tour(0, (3, 4)), Tour(0, (5, 6)), Tour(0, (7, 8))]
    donor = [Tour(1, (2, 3)), Tour(1, (4, 1)), Tour(1, (6, 7)), Tour(1, (8, 5))]
    km = abs(np.subtract.outer(range(9), range(9)))
    for seed in range(30):
        child = srex(base, donor, km, random.Random(seed))
        stores = [node for tour in child for node in tour.nodes]
        assert len(stores) == len(set(stores))
        assert {tour.kind for tour in child} == {0, 1}
        assert all(tour in donor for tour in child if tour.kind == 1)
        assert len(child) <= len(base)
