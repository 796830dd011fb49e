"""Heuristics for the heterogeneous-fleet problem. None of them imports Pyomo.

`paper` is the paper's genetic algorithm. `memetic_ga` is the default search, and `sisr` the
compiled ruin and recreate that improves each of its plans.
"""

from hvrp_ga.memetic_ga import memetic
from hvrp_ga.paper import paper_ga
from hvrp_ga.search_result import Generation, SearchResult

__all__ = ["Generation", "SearchResult", "memetic", "paper_ga"]
