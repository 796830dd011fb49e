"""Each part of the memetic algorithm, on a case that only it can improve while annealing is off."""

from dataclasses import replace

import pytest

from benchmarks.ablation import turned_off
from hvrp_ga.memetic_ga.evolution import Evolution
from hvrp_ga.memetic_ga.population import Population
from hvrp_ga.sisr.annealer import Annealer
from hvrp_ga.sisr.search_data import search_data_of
from instances import Depot, Instance, Store, VehicleType
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import Tour

VAN = VehicleType("van", 2, 50, cost_per_km=1)
# Four stores in a row on either side of the depot. It is best to pair the two far ones.
SIDES = [Store(f"s{x}", 1, x=x, y=0) for x in (10, 11, 50, 51, -10, -11, -50, -51)]
SLOW_STOPS = [replace(store, service=2) for store in SIDES[:4]]
GOOD_EAST, BAD_EAST = ((1, 2), (3, 4)), ((1, 3), (2, 4))
GOOD_WEST, BAD_WEST = ((5, 6), (7, 8)), ((5, 7), (6, 8))
BEST_PAIRS = 4 * (11 + 51)


def vans(*routes):
    return [Tour(0, nodes) for nodes in routes]


def without_annealing(stores, fleet, *plans, **rules):
    """An evolution with these plans as its population, whose runs only complete their starts."""
    data = search_data_of(to_arrays(Instance(stores, fleet, Depot(x=0, y=0), **rules)))
    evolution = Evolution(data, Deadline(), rounds=10**6, repeatable=True)
    annealer = Annealer(data, seed=1)

    def complete(tours):
        found = annealer.complete(tours, Deadline())
        evolution.pool.set_partitioning.remember(annealer.seen)
        return found

    evolution.pool.anneal = lambda starts, _: (complete(start.tours) for start in starts)
    evolution._population = Population(10)
    evolution.welcome(map(complete, plans))
    return evolution


def bred(evolution):
    list(evolution._breed())
    return evolution.best.cost


def by_crossover():
    parents = vans(*GOOD_EAST, *BAD_WEST), vans(*BAD_EAST, *GOOD_WEST)
    with turned_off("fleet mutation"):  # which would get there too
        return bred(without_annealing(SIDES, [VAN], *parents)), BEST_PAIRS


def by_set_partitioning():
    parents = vans(*GOOD_EAST, *BAD_WEST), vans(*BAD_EAST, *GOOD_WEST)
    evolution = without_annealing(SIDES, [VAN], *parents)
    evolution.pool.rounds_done = 10**5
    evolution._recombine()
    return evolution.best.cost, BEST_PAIRS


def by_fleet_mutation():
    fleet = [replace(VAN, hire_cost=100), VehicleType("lorry", 4, 50, 150, cost_per_km=1)]
    return bred(without_annealing(SIDES[:4], fleet, vans(*GOOD_EAST))), 150 + 102


def by_scouts():
    fleet = [replace(VAN, hire_cost=100), VehicleType("lorry", 4, 50, 150, cost_per_km=1)]
    evolution = without_annealing(SIDES[:4], fleet, vans(*GOOD_EAST))
    evolution._scout()
    return evolution.best.cost, 150 + 102


def by_fleet_descent():
    van = replace(VAN, capacity=5, hire_cost=100, duty_cost=50)
    evolution = without_annealing(SLOW_STOPS, [van], vans(*GOOD_EAST), departure_step=0)
    evolution._descend()
    return evolution.best.cost, 100 + 2 * 102 + 4 * 2 * 50


CASES = {
    "crossover": by_crossover,
    "set partitioning": by_set_partitioning,
    "fleet mutation": by_fleet_mutation,
    "scouts": by_scouts,
    "fleet descent": by_fleet_descent,
}


@pytest.mark.parametrize("part", CASES)
def test_the_optimum_is_reached_with_the_part_and_not_without(part):
    cost, optimum = CASES[part]()
    assert cost == pytest.approx(optimum)
    with turned_off(part):
        assert CASES[part]()[0] > optimum + 1


def test_a_fleet_that_is_handed_in_is_tried():
    van = replace(VAN, capacity=5, hire_cost=100, duty_cost=50)
    evolution = without_annealing(SLOW_STOPS, [van], vans(*GOOD_EAST), departure_step=0)
    evolution.try_fleet((1,))
    assert evolution.best.cost == pytest.approx(100 + 2 * 102 + 4 * 2 * 50)
