"""Compiling the rich variant of the search, or loading it from the cache."""

from dataclasses import replace

from hvrp_ga.sisr import annealer
from hvrp_ga.sisr.annealing import anneal_rich
from instances.compiled import jit


def is_compiled() -> bool:
    return jit.is_cached(anneal_rich)


def warm_up() -> None:
    annealer.warm_up(replace(jit.SMALLEST, departure_step=0.0))
