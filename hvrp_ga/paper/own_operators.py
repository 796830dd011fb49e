"""A user's selection, crossover and mutation, with each answer checked before it is decoded.

Compiled code does not check its indices, so a store or a type that does not exist must stop here.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from hvrp_ga.paper.chromosome import GENE
from hvrp_ga.paper.operators import Crossover, Mutation, Selection
from instances import InputError


def checked_selection(selection: Selection) -> Selection:
    def select(rng: np.random.Generator, costs: np.ndarray) -> np.ndarray:
        size, answer = len(costs), selection(rng, costs)
        chosen = _as_array(answer)
        is_whole = chosen.shape == (size,) and chosen.dtype.kind in "iu"
        if not is_whole or chosen.min() < 0 or chosen.max() >= size:
            wanted = f"{size} positions in the population, from 0 to {size - 1}"
            raise _refusal("selection", selection, f"{answer!r:.60}", wanted)
        return chosen

    return select


def checked_crossover(crossover: Crossover, kinds: int) -> Crossover:
    def cross(rng: np.random.Generator, mother: np.ndarray, father: np.ndarray) -> Any:
        children = crossover(rng, mother.copy(), father.copy())
        if fault := _fault(children, (2, len(mother)), kinds):
            raise _refusal("crossover", crossover, fault, "two chromosomes like their parents")
        return children

    return cross


def checked_mutation(mutation: Mutation) -> Mutation:
    def mutate(rng: np.random.Generator, pool: np.ndarray, rate: float, kinds: int) -> np.ndarray:
        mutated = mutation(rng, pool, rate, kinds)
        if fault := _fault(mutated, pool.shape, kinds):
            raise _refusal("mutation", mutation, fault, f"the pool of {len(pool)} chromosomes")
        return np.array(mutated, dtype=GENE, order="C")

    return mutate


def _fault(answer: object, shape: tuple[int, ...], kinds: int) -> str | None:
    genes, stores = _as_array(answer), shape[1]
    if genes.dtype != GENE:
        return f"{answer!r:.60}, which has no rows `store` and `kind`"
    if genes.shape != shape:
        return f"genes of the shape {genes.shape}, not {shape}"
    if (np.sort(genes["store"]) != np.arange(1, stores + 1)).any():
        return f"a `store` row that does not hold each of 1 to {stores} once"
    if genes["kind"].min() < 0 or genes["kind"].max() >= kinds:
        return f"a `kind` outside 0 to {kinds - 1}"
    return None


def _as_array(answer: object) -> np.ndarray:
    try:
        return np.asarray(answer)
    except (TypeError, ValueError):  # its parts are unlike one another
        return np.asarray(None)


def _refusal(role: str, function: Callable[..., Any], fault: str, wanted: str) -> InputError:
    name = getattr(function, "__name__", type(function).__name__)
    return InputError(f"the {role} '{name}' returned {' '.join(fault.split())}; return {wanted}")
