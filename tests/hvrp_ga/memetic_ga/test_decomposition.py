import random
from collections import Counter

import pytest

from hvrp_ga import memetic
from hvrp_ga.memetic_ga.annealer_pool import HOT
from hvrp_ga.memetic_ga.decomposition import Region, split
from instances import generate
from instances.compiled.arrays import to_arrays
from instances.problem.plan import to_tours


@pytest.fixture(scope="module")
def instance():
    return generate(300, seed=5, style="W")


def test_regions_share_out_the_routes_and_the_vehicles(instance):
    arrays = to_arrays(instance)
    tours = to_tours(instance, memetic(instance, iterations=100).plan)
    regions = split(arrays, tours, 3, random.Random(1))
    assert Counter(tour for region in regions for tour in region.tours) == Counter(tours)
    assert (
        sum(region.available for region in regions).tolist() == arrays.kinds["available"].tolist()
    )


@pytest.mark.thorough
def test_threads_on_regions_are_repeatable_and_improve_the_plan(instance):
    first, again = (memetic(instance, iterations=90_000, threads=2) for _ in range(2))
    assert first.plan == again.plan
    assert len(first.history) > 10
    assert first.cost == pytest.approx(first.history[-1].best)
    assert first.cost < first.history[0].best


def test_regions_try_other_fleets_only_after_the_first_epoch(instance, monkeypatch):
    heats, improve = {True: [], False: []}, Region.improve

    def noted(region, a, scales, schedule):
        heats[region.mutates].append(schedule.hot)
        return improve(region, a, scales, schedule)

    monkeypatch.setattr(Region, "improve", noted)
    monkeypatch.setattr("hvrp_ga.memetic_ga.annealer_pool.REGION_MUTATION_CHANCE", 1.0)
    memetic(instance, iterations=30_000, threads=2)
    assert max(heats[True]) < max(heats[False]) == HOT
