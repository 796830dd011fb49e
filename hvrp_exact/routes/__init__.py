"""Branch-cut-and-price over routes, for a heterogeneous fleet and for multi-trip days.

The set-partitioning master is in `lp`, column generation in `pricers`, and the tree with its
reduced-cost fixing and route enumeration in `branching`. The pricing problem is solved by
`labelling` with `completion_bounds`, or by `rich` for problems with more rules than the paper's.
Those first get a bound from `time_grid`.
The design follows Pecin, Pessoa, Poggi and Uchoa (2017). Other packages use only the names here.
"""

from importlib import import_module
from types import ModuleType

from hvrp_exact.routes.branching.final_mip import Closer
from hvrp_exact.routes.effort_limits import Limits
from hvrp_exact.routes.prover import Prover
from hvrp_exact.routes.work import Work

__all__ = ["Closer", "Prover", "Work", "warmings"]


def warmings(stores: int, is_rich: bool, has_step: bool = False) -> list[ModuleType]:
    """The modules that compile the kernels which such a problem may need, the slowest last."""
    names = ["rich.warming" if is_rich else "warming"]
    if is_rich and stores >= Limits().grid_stores:
        names.insert(0, "time_grid.warming")
    if is_rich and has_step and stores > Limits().chained_stores:
        names.insert(0, "single_trips.warming")
    return [import_module(f"{__name__}.{name}") for name in names]
