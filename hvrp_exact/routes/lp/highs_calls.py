"""Direct calls of HiGHS for the restricted master, where Pyomo would only cost time."""

from typing import TypeAlias

import highspy
import numpy as np
from scipy.sparse import csr_array

Coefficients: TypeAlias = np.ndarray | csr_array


def quiet_highs() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def run(highs: highspy.Highs) -> None:
    """Solve. If this thread has used HiGHS with more threads before, it must go on with those."""
    if highs.run() == highspy.HighsStatus.kError:
        highs.setOptionValue("threads", 0)
        highs.run()


def packed(table: Coefficients) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    """The rows of a table in the sparse form that `addCols` and `addRows` take."""
    lines = csr_array(table, dtype=float)
    return lines.nnz, lines.indptr[:-1].astype(np.int32), lines.indices.astype(np.int32), lines.data


def add_columns(highs: highspy.Highs, costs: np.ndarray, table: Coefficients) -> None:
    """Add variables from 0 up, one for each row of `table`."""
    count = len(costs)
    _insist(highs.addCols(count, costs, np.zeros(count), np.full(count, np.inf), *packed(table)))


def add_rows(highs: highspy.Highs, lower: np.ndarray, upper: np.ndarray, table: np.ndarray) -> None:
    _insist(highs.addRows(len(table), lower.astype(float), upper.astype(float), *packed(table)))


def _insist(status: highspy.HighsStatus) -> None:
    """A row or column that is silently left out would put every later index off."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a row or a column of the LP over routes")
