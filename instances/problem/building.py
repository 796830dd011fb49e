"""From a reader's draft to the instance."""

from typing import Any

import numpy as np

from instances import fields
from instances.checking.draft import Draft
from instances.checking.faults import find_faults
from instances.errors import by_cause, refuse
from instances.problem.model import Instance


def build(draft: Draft) -> Instance:
    """Check the draft, and raise one error for all its faults."""
    of_profiles = [
        p.values.get(m) for p in draft.entries("profiles") for m in fields.PROFILE_MATRICES
    ]
    for matrix in [*draft.matrices.values(), *of_profiles]:
        # No route drives from a place to itself, and files put all sorts of things there.
        if isinstance(matrix, np.ndarray) and matrix.ndim == 2:
            np.fill_diagonal(matrix, np.minimum(matrix.diagonal(), 0))
    refuse(find_faults(draft))
    values: dict[str, Any] = {**draft.settings.values, **draft.matrices}
    for name, part in fields.PARTS.items():
        records = [part.record(**entry.values) for entry in draft.entries(name)]
        if records or part.is_list:
            values[name] = part.pack(records)
    return Instance(
        **values,
        clock_times=draft.clock_times,
        load_unit=draft.load_unit,
        approximations=tuple(draft.approximations),
        notes=tuple(draft.notes),
        warnings=tuple(by_cause(draft.warnings)),
    )
