"""An interior-point method for the restricted master, which stops short of the optimum on purpose.

The simplex method answers with a corner of the dual polyhedron, and when routes are long those
jump about for hundreds of rounds. Prices from the middle of it, held near a centre, settle in a
few dozen. This is primal-dual column generation (Gondzio, González-Brevis and Munari, 2013) with a
proximal term. No bound depends on the prices' accuracy.

    maximise  b'y - sum_i pull_i (y_i - centre_i)^2 / 2   subject to  A'y + z = c,  z >= 0
"""

import ctypes
from typing import NamedTuple

import numpy as np
from numba.extending import get_cython_function_address
from scipy.linalg import lapack
from scipy.sparse import csc_array, csr_array

from instances.compiled.deadline import Deadline
from instances.compiled.jit import as_index, kernel

_MOST_STEPS = 40
_TO_BOUNDARY = 0.99
_WARM_GAP = 3
_NEAR_START, _SAFE_START = 0.03, 0.05  # the least z at first: of the gap, and of a route's cost
_POTRF = ctypes.CFUNCTYPE(None, ctypes.c_char_p, *4 * [ctypes.c_void_p])(
    get_cython_function_address("scipy.linalg.cython_lapack", "dpotrf")
)


class ProximalLp(NamedTuple):
    columns: csr_array  # A', with sorted entries
    matrix: csc_array  # A
    costs: np.ndarray
    limits: np.ndarray
    centre: np.ndarray
    pull: np.ndarray


class PrimalDual(NamedTuple):
    amounts: np.ndarray  # x
    prices: np.ndarray  # y
    reduced: np.ndarray  # z


@kernel
def add_products(
    starts: np.ndarray, rows: np.ndarray, values: np.ndarray, weights: np.ndarray, out: np.ndarray
) -> None:
    """Add the lower triangle of `A diag(weights) A'`, for columns of A with sorted rows."""
    for column in range(len(weights)):
        first = starts[column]
        for one in range(first, starts[column + 1]):
            line, factor = out[as_index(rows[one])], weights[column] * values[one]
            for other in range(as_index(first), as_index(one + 1)):
                line[as_index(rows[other])] += factor * values[other]


def _factorize(lower: np.ndarray) -> bool:
    """Cholesky factorization in place. SciPy's own call would hold the GIL meanwhile."""
    size, failure = ctypes.byref(ctypes.c_int(len(lower))), ctypes.c_int()
    _POTRF(b"U", size, lower.ctypes.data, size, ctypes.byref(failure))
    return not failure.value


class _Newton:
    """The Newton system: the optimality conditions, linearized at one point."""

    def __init__(
        self, lp: ProximalLp, at: PrimalDual, unmet: np.ndarray, unpaid: np.ndarray
    ) -> None:
        self._lp, self._at, self._unmet, self._unpaid = lp, at, unmet, unpaid
        starts, rows = (
            np.asarray(each, np.int32) for each in (lp.matrix.indptr, lp.matrix.indices)
        )
        normal = np.diag(lp.pull)
        add_products(starts, rows, lp.matrix.data, at.amounts / at.reduced, normal)
        self._factor, self.failed = normal.T, not _factorize(normal)

    def step(self, change: np.ndarray) -> tuple[PrimalDual, np.ndarray]:
        """Move so as to change each `x z` by so much. Also gives the second-order error."""
        x, y, z = self._at
        wanted = self._unmet - self._lp.matrix @ ((change - x * self._unpaid) / z)
        dy = lapack.dpotrs(self._factor, wanted)[0]
        dz = self._unpaid - self._lp.columns @ dy
        dx = (change - x * dz) / z
        primal, dual = _longest(x, dx), _longest(z, dz)
        return PrimalDual(x + primal * dx, y + dual * dy, z + dual * dz), dx * dz


def solve_centrally(
    lp: ProximalLp, gap: float, earlier: PrimalDual | None, deadline: Deadline
) -> PrimalDual | None:
    """The point of the central path with `x'z = gap`, by Mehrotra's predictor and corrector.

    The amounts and prices of an `earlier` point, of a similar problem, save over half the steps.
    Returns None at the deadline, or if the numbers are too much for it.
    """
    if not len(lp.costs):
        return None
    # A start near the boundary saves steps while the centre is nearly right, but may get stuck.
    near = _inside(lp, min(_NEAR_START * gap, _SAFE_START))
    if earlier:
        near = _beside(lp, (earlier.amounts + near.amounts) / 2, earlier.prices, _WARM_GAP * gap)
    return _follow(lp, near, gap, deadline) or _follow(lp, _inside(lp, _SAFE_START), gap, deadline)


def _beside(lp: ProximalLp, amounts: np.ndarray, prices: np.ndarray, gap: float) -> PrimalDual:
    """A start in which each `x z` is at least its share of the gap."""
    least = gap / len(amounts) / amounts
    return PrimalDual(amounts, prices, np.maximum(abs(lp.costs - lp.columns @ prices), least))


def _inside(lp: ProximalLp, least: float) -> PrimalDual:
    z = np.maximum(lp.costs - lp.columns @ lp.centre, 0.0) + least
    return PrimalDual(len(lp.limits) / (np.diff(lp.columns.indptr) / z).sum() / z, lp.centre, z)


def _follow(lp: ProximalLp, point: PrimalDual, gap: float, deadline: Deadline) -> PrimalDual | None:
    goal = gap / len(lp.costs)
    for _ in range(_MOST_STEPS):
        x, y, z = point
        unmet = lp.limits - lp.matrix @ x - lp.pull * (y - lp.centre)
        unpaid, mean = lp.costs - lp.columns @ y - z, x @ z / len(x)
        if mean < 1.5 * goal and abs(unmet).max() < 0.005 and abs(unpaid).max() < 1e-8:
            return point
        if deadline.passed or not np.isfinite(mean):
            break
        newton = _Newton(lp, point, unmet, unpaid)
        if newton.failed:
            break
        if mean < 3 * goal:
            point = newton.step(goal - x * z)[0]
        else:
            bold, error = newton.step(-x * z)
            share = (bold.amounts @ bold.reduced / (x @ z)) ** 3
            point = newton.step(max(share * mean, goal) - x * z - error)[0]
    return None


def _longest(values: np.ndarray, change: np.ndarray) -> float:
    """The share of a step that keeps the values positive."""
    return _TO_BOUNDARY / max(_TO_BOUNDARY, -(change / values).min())
