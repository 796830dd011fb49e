"""The GA's main loop (Figure 5)."""

import math
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from hvrp_ga.paper.chromosome import encode, random_population, tours_of
from hvrp_ga.paper.decoding import evaluate, warm_up
from hvrp_ga.paper.operators import (
    Crossover,
    Mutation,
    Selection,
    at_random_site,
    cross,
    fittest,
    mutate,
    penalised,
    roulette,
)
from hvrp_ga.paper.own_operators import checked_crossover, checked_mutation, checked_selection
from hvrp_ga.paper.scope import require_rules
from hvrp_ga.search_result import Generation, SearchResult, checked
from instances import InputError, Instance, Plan, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import to_tours

_LIMITS = {
    "seed": (0, math.inf),
    "population": (1, math.inf),
    "crossover_rate": (0, 1),
    "mutation_rate": (0, 1),
    "generations": (0, math.inf),
}


class _Population(NamedTuple):
    genes: np.ndarray
    scores: np.ndarray


def paper_ga(
    instance: Instance,
    *,
    seed: int = 0,
    population: int = 120,
    crossover_rate: float = 0.4,
    mutation_rate: float = 0.08,
    generations: int = 200,
    time_limit: float | None = None,
    start: Plan | None = None,
    deadline: Deadline | None = None,
    selection: Selection | None = None,
    crossover: Crossover | None = None,
    mutation: Mutation | None = None,
) -> SearchResult:
    """Run the paper's GA, by default with the settings that its Taguchi study chose.

    It stops after `generations`, `time_limit` seconds or the `deadline`, whichever comes first.
    A `start` joins the first population, and the result is never worse than a valid one.
    The history begins with that first population, as generation 0.

    A `selection`, `crossover` or `mutation` of one's own takes the place of `roulette`,
    `at_random_site` or `mutate` of `hvrp_ga.paper.operators`, and is called as that is.
    """
    require_rules(instance)
    check_settings(seed=seed, population=population, generations=generations)
    check_settings(crossover_rate=crossover_rate, mutation_rate=mutation_rate)
    check_settings(selection=selection, crossover=crossover, mutation=mutation)
    stores, kinds = len(instance.stores), len(instance.vehicle_types)
    if not stores or not kinds:
        return checked(instance, [], [])
    warm_up()
    clock = Deadline(math.inf if time_limit is None else time_limit, parent=deadline)
    arrays, rng = to_arrays(instance), np.random.default_rng(seed)
    selection = roulette if selection is None else checked_selection(selection)
    crossover = at_random_site if crossover is None else checked_crossover(crossover, kinds)
    mutation = mutate if mutation is None else checked_mutation(mutation)

    genes = random_population(rng, population, stores, kinds)
    if start is not None:
        genes[0] = encode(to_tours(instance, start), stores)
    current = _survivors(population, _Population(genes, evaluate(arrays, genes, clock)))
    history = [_summary(0, clock, current)]
    while len(history) <= generations and not clock.passed:
        pool = current.genes[selection(rng, penalised(current.scores))]
        cross(rng, pool, crossover_rate, crossover)
        pool = mutation(rng, pool, mutation_rate, kinds)
        offspring = _Population(pool, evaluate(arrays, pool, clock))
        current = _survivors(population, current, offspring)
        history.append(_summary(len(history), clock, current))

    tours = None if current.scores[0]["faults"] else tours_of(current.genes[0])
    return _no_worse_than(instance, start, checked(instance, tours, history))


def _survivors(size: int, *groups: _Population) -> _Population:
    genes, scores = map(np.concatenate, zip(*groups, strict=True))
    best = fittest(scores, size)
    return _Population(genes[best], scores[best])


def _summary(number: int, clock: Deadline, population: _Population) -> Generation:
    costs = population.scores["cost"][population.scores["faults"] == 0]
    best, mean = (costs.min(), costs.mean()) if len(costs) else (math.inf, math.inf)
    return Generation(number, clock.elapsed, float(best), float(mean))


def _no_worse_than(instance: Instance, start: Plan | None, found: SearchResult) -> SearchResult:
    """Decoding fills each vehicle before it opens the next, so it may not give the start back."""
    if start is not None:
        pricing = price(instance, start)
        if pricing.feasible and (found.cost is None or pricing.cost < found.cost):
            return checked(instance, to_tours(instance, start), found.history)
    return found


def check_settings(**settings: Any) -> None:
    """Raise `InputError` for a bad value among these keywords of `paper_ga`."""
    for name, value in settings.items():
        if name not in _LIMITS:
            if value is not None and not callable(value):
                raise InputError(f"{name} is {value!r}; give a function, from Python")
            continue
        least, most = _LIMITS[name]
        if name in ("seed", "population") and not isinstance(value, Integral):
            raise InputError(f"{name} is {value!r}; it must be a whole number")
        if not isinstance(value, Real) or not least <= float(value) <= most:
            allowed = f"at least {least}" if math.isinf(most) else f"from {least} to {most}"
            raise InputError(f"{name} is {value}; it must be {allowed}")
