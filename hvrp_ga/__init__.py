"""The genetic algorithms: the paper's, and a memetic one. Neither imports Pyomo."""

from hvrp_ga.memetic_ga import memetic
from hvrp_ga.paper import paper_ga
from hvrp_ga.search_result import Generation, SearchResult

__all__ = ["Generation", "SearchResult", "memetic", "paper_ga"]
