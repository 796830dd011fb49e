"""Selection, crossover, mutation and survival, as section 4 of the paper describes them."""

from collections.abc import Callable

import numpy as np

Selection = Callable[[np.random.Generator, np.ndarray], np.ndarray]
"""`selection(rng, costs)` gives the position of each parent, as many as there are costs."""
Crossover = Callable[[np.random.Generator, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
"""`crossover(rng, mother, father)` gives two children."""
Mutation = Callable[[np.random.Generator, np.ndarray, float, int], np.ndarray]
"""`mutation(rng, pool, rate, kinds)` gives the mutated pool, which it may change in place."""


def penalised(scores: np.ndarray) -> np.ndarray:
    """The costs that selection sees: each fault adds as much as the dearest individual costs."""
    return scores["cost"] + scores["faults"] * (scores["cost"].max() or 1.0)


def roulette(rng: np.random.Generator, costs: np.ndarray) -> np.ndarray:
    """Draw as many individuals as there are, each with a chance of 1 / cost."""
    weights = 1 / np.maximum(costs / (costs.max() or 1.0), 1e-12)
    return rng.choice(len(costs), size=len(costs), p=weights / weights.sum())


def at_random_site(
    rng: np.random.Generator, mother: np.ndarray, father: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The paper's crossover. The parents become their offspring."""
    single_point(mother, father, site=int(rng.integers(1, len(mother))))
    return mother, father


def cross(
    rng: np.random.Generator, pool: np.ndarray, rate: float, crossover: Crossover = at_random_site
) -> None:
    """Replace `rate` x population individuals, pair by pair, with their offspring.

    The roulette wheel has left the pool in random order, so the first ones are as good as any.
    """
    size, stores = pool.shape
    pairs = round(rate * size) // 2 if stores > 1 else 0
    for mother, father in pool[: 2 * pairs].reshape(pairs, 2, stores):
        mother[:], father[:] = crossover(rng, mother, father)


def single_point(first: np.ndarray, second: np.ndarray, site: int) -> None:
    """Swap all three rows from the cross-site on (Figure 8), and mend both offspring."""
    first[site:], second[site:] = second[site:].copy(), first[site:].copy()
    rationalize(first["store"], site)
    rationalize(second["store"], site)


def rationalize(stores: np.ndarray, site: int) -> None:
    """Put the missing stores, in ascending order, in place of the later copies of repeated ones."""
    head, tail = stores[:site], stores[site:]
    present = np.zeros(len(stores) + 1, dtype=bool)
    present[head] = True
    repeated = present[tail]
    present[tail] = True
    tail[repeated] = np.flatnonzero(~present[1:]) + 1


def mutate(rng: np.random.Generator, pool: np.ndarray, rate: float, kinds: int) -> np.ndarray:
    """Change `rate` x population x 2(N - 1) random genes of rows 1 and 2.

    A gene of row 1 changes places with a random store. A gene of row 2 takes a random type.
    """
    size, stores = pool.shape
    sites = round(rate * size * 2 * stores)
    swaps = int(rng.binomial(sites, 0.5))
    order = pool["store"]
    for who, here, there in rng.integers((size, stores, stores), size=(swaps, 3)).tolist():
        order[who, here], order[who, there] = order[who, there], order[who, here]
    whose, where, kind = rng.integers((size, stores, kinds), size=(sites - swaps, 3)).T
    pool["kind"][whose, where] = kind
    return pool


def fittest(scores: np.ndarray, size: int) -> np.ndarray:
    """The `size` individuals with the fewest faults and then the least cost, best first."""
    return np.lexsort((scores["cost"], scores["faults"]))[:size]
