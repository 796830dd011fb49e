"""The memetic algorithm (Moscato, 1989) as one call. Start reading at `evolution`."""

import math

from hvrp_ga.memetic_ga.evolution import Evolution
from hvrp_ga.search_result import SearchResult, checked
from hvrp_ga.sisr import annealer
from hvrp_ga.sisr.rich import warming
from hvrp_ga.sisr.search_data import search_data_of
from instances import InputError, Instance, Plan, price
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.problem.plan import to_tours
from instances.variants.reducing import reduced


def memetic(
    instance: Instance,
    *,
    seed: int = 0,
    time_limit: float | None = 60,
    iterations: int | None = None,
    threads: int = 1,
    start: Plan | None = None,
) -> SearchResult:
    """Search for `time_limit` seconds or `iterations` rounds of ruin and recreate per thread.

    A small problem ends sooner, once nothing better has turned up for long. A `start` that breaks
    a rule is repaired, and the result is never worse than a valid one.
    """
    if threads < 1 or (iterations is not None and iterations < 1):
        raise InputError("threads and iterations must be at least 1")
    arrays = to_arrays(simpler := reduced(instance))
    if not arrays.kinds["available"].any():
        return checked(instance, [], [])
    (warming if simpler.rules else annealer).warm_up()
    deadline = Deadline(math.inf if time_limit is None else time_limit)
    evolution = Evolution(
        search_data_of(arrays),
        deadline,
        seed=seed,
        threads=threads,
        rounds=iterations,
        repeatable=iterations is not None,
    )
    history = list(evolution.generations(() if start is None else to_tours(simpler, start)))
    found = checked(instance, evolution.best.tours, history)
    if start is not None and instance.rules:  # the checker may time it better than the search
        pricing = price(instance, start)
        if pricing.feasible and (found.cost is None or pricing.cost < found.cost):
            timed = Plan(tuple(route.route for route in pricing.routes))
            return checked(instance, to_tours(instance, timed), history)
    return found
