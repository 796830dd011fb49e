"""When a trip may leave and when service may start, compiled for the search and the bounds."""

import numpy as np

from instances.compiled.jit import Record, Records, step
from instances.fields.records import TOLERANCE


@step
def next_departure(grid_step: float, time: float) -> float:
    """The first time from this one on that lies on the grid of departures, if there is a grid."""
    if grid_step <= 0:
        return time
    return float(grid_step * np.ceil((time - TOLERANCE) / grid_step) + 0.0)  # never -0.0


@step
def after_closed_periods(periods: Records, stop: Record, start: float) -> float:
    """The first time from `start` on at which a store is not closed.

    Its periods are the rows of `periods` from `stop.first_period` up to `stop.end_period`.
    """
    for row in range(stop.first_period, stop.end_period):
        if periods[row].start < start < periods[row].end:
            start = periods[row].end
    return start
