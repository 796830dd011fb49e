"""Compiling the search's variant for instances with rules."""

from dataclasses import replace

from hvrp_ga.search import annealer
from hvrp_ga.search.annealing import anneal_by_rules
from instances.compiled import jit


def is_compiled() -> bool:
    return jit.is_cached(anneal_by_rules)


def warm_up() -> None:
    annealer.warm_up(replace(jit.SMALLEST, departure_step=0.0))
