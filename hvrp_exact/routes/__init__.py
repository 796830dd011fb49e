"""Branch-cut-and-price over routes, for a heterogeneous fleet and for multi-trip days.

The set-partitioning master is in `lp`, column generation in `pricers`, and the tree with its
reduced-cost fixing and route enumeration in `branching`. The pricing problem is solved by
`labelling` with `completion_bounds`, or by `rich` for problems with more rules than the paper's.
The design follows Pecin, Pessoa, Poggi and Uchoa (2017). Other packages use only the names here.
"""

from hvrp_exact.routes import warming
from hvrp_exact.routes.branching.final_mip import Closer
from hvrp_exact.routes.prover import Prover
from hvrp_exact.routes.rich import warming as day_warming
from hvrp_exact.routes.work import Work

__all__ = ["Closer", "Prover", "Work", "day_warming", "warming"]
