"""The route model: column generation, cuts, branching, screening and set partitioning.

Other packages use only the names here.
"""

from hvrp_exact.routes import warming
from hvrp_exact.routes.branching.final_mip import Closer
from hvrp_exact.routes.prover import Prover
from hvrp_exact.routes.rich import warming as day_warming
from hvrp_exact.routes.work import Work

__all__ = ["Closer", "Prover", "Work", "day_warming", "warming"]
