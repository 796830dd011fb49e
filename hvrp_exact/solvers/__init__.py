"""The one place that talks to MIP solvers. Pyomo is imported only when it is needed."""

from hvrp_exact.solvers.choice import MipOutcome, Solver
from hvrp_exact.solvers.solve import require, solve_mip

__all__ = ["MipOutcome", "Solver", "require", "solve_mip"]
