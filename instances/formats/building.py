"""From a reader's draft to the instance."""

import numpy as np

from instances.checking.draft import Draft, find_faults
from instances.checking.errors import refuse
from instances.problem.model import Depot, Instance, Product, Store, VehicleType


def build(draft: Draft) -> Instance:
    """Check the draft, and raise one error for all its faults."""
    for matrix in draft.matrices.values():
        # No route drives from a place to itself, and files put all sorts of things there.
        if matrix is not None and matrix.ndim == 2:
            np.fill_diagonal(matrix, np.minimum(matrix.diagonal(), 0))
    refuse(find_faults(draft))
    assert draft.depot and draft.vehicle_types and draft.stores is not None
    return Instance(
        stores=tuple(Store(**entry.values) for entry in draft.stores),
        vehicle_types=tuple(VehicleType(**entry.values) for entry in draft.vehicle_types),
        depot=Depot(**draft.depot.values),
        product=Product(**draft.product.values),
        distances=draft.matrices.get("distances"),
        durations=draft.matrices.get("durations"),
        clock_times=draft.clock_times,
        notes=tuple(draft.notes),
        warnings=tuple(draft.warnings),
        **draft.settings.values,
    )
