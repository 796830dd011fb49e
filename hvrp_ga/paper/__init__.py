"""The genetic algorithm of the paper's section 4."""

from hvrp_ga.paper.decoding import is_compiled, warm_up
from hvrp_ga.paper.evolution import paper_ga

__all__ = ["is_compiled", "paper_ga", "warm_up"]
