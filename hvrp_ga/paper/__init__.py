"""The genetic algorithm of the paper's section 4."""

from hvrp_ga.paper.decoding import is_compiled, warm_up
from hvrp_ga.paper.evolution import check_settings, paper_ga
from hvrp_ga.paper.scope import lacking_rules, require_rules

__all__ = ["check_settings", "is_compiled", "lacking_rules", "paper_ga", "require_rules", "warm_up"]
