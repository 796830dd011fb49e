"""The three-row chromosome of Figure 6. A population is genes by [individual, position]."""

from collections import defaultdict

import numpy as np

from instances.compiled.arrays import record_type
from instances.problem.plan import Tour

GENE = record_type(
    store=np.int64,  # row 1: a node; each store occurs once
    kind=np.int64,  # row 2: the type of vehicle that serves it
    vehicle=np.int64,  # row 3: which vehicle of that type, from 1; decoding fills it in
)


def random_population(rng: np.random.Generator, size: int, stores: int, kinds: int) -> np.ndarray:
    """Stores in random order, each with a random type."""
    genes = np.zeros((size, stores), dtype=GENE)
    genes["store"] = rng.permuted(np.tile(np.arange(1, stores + 1), (size, 1)), axis=1)
    genes["kind"] = rng.integers(kinds, size=genes.shape)
    return genes


def encode(tours: list[Tour], stores: int) -> np.ndarray:
    """The tours one after another, then any store that they leave out."""
    kind_of = {node: tour.kind for tour in tours for node in tour.nodes}
    for node in range(1, stores + 1):
        kind_of.setdefault(node, 0)
    return np.array([(node, kind, 0) for node, kind in kind_of.items()], dtype=GENE)


def tours_of(chromosome: np.ndarray) -> list[Tour]:
    """The routes of a decoded chromosome."""
    nodes = defaultdict(list)
    for store, kind, vehicle in chromosome.tolist():
        nodes[kind, vehicle].append(store)
    return [Tour(kind, tuple(stops)) for (kind, _), stops in nodes.items()]
