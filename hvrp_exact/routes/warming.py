"""Compiling route generation ahead of its use, so that no time limit pays for it."""

import math
from typing import Any

import numpy as np

from hvrp_exact.routes.labelling.all_sets import fill_sets
from hvrp_exact.routes.labelling.completion import bound_completions
from hvrp_exact.routes.labelling.enumeration import grow_endings
from hvrp_exact.routes.labelling.forward import extend_labels
from hvrp_exact.routes.labelling.valuing import apply_duals, price_routes
from hvrp_exact.routes.limits import Limits
from hvrp_exact.routes.lp.rows import Duals
from hvrp_exact.routes.network import build_network
from hvrp_exact.routes.pricers.pricing import LabelPricer, reduced_costs
from instances.compiled.arrays import to_arrays
from instances.compiled.deadline import Deadline
from instances.compiled.jit import SMALLEST, is_cached


def is_compiled() -> bool:
    kernels: list[Any] = [
        bound_completions,
        extend_labels,
        grow_endings,
        price_routes,
        apply_duals,
        fill_sets,
    ]
    return all(is_cached(kernel) for kernel in kernels)


def warm_up() -> None:
    pricer = LabelPricer(build_network(to_arrays(SMALLEST)), Limits(labels=100))
    pricer.every_set(Deadline())
    duals = Duals(np.zeros(1), (), np.zeros(0))
    if routes := pricer.enumerate(duals, math.inf, 10, 100, Deadline()):
        reduced_costs(routes, duals, kinds=1)
