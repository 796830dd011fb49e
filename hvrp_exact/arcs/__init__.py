"""The paper's big-M model over arcs. Importing this package imports Pyomo."""

from hvrp_exact.arcs.big_m_model import build_model
from hvrp_exact.arcs.export import export_model
from hvrp_exact.arcs.refinement import solve_arcs
from hvrp_exact.arcs.solution import read_plan
from hvrp_exact.big_m_rules import lacking_rules, require_rules

__all__ = [
    "build_model",
    "export_model",
    "lacking_rules",
    "read_plan",
    "require_rules",
    "solve_arcs",
]
