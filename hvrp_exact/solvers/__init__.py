"""The one place that talks to MIP solvers. Pyomo is imported only when it is needed."""

from hvrp_exact.solvers.choice import MipOutcome, Solver, SolverFailure
from hvrp_exact.solvers.dialects import DIALECTS
from hvrp_exact.solvers.solve import installed_version, require, solve_mip

__all__ = [
    "DIALECTS",
    "MipOutcome",
    "Solver",
    "SolverFailure",
    "installed_version",
    "require",
    "solve_mip",
]
