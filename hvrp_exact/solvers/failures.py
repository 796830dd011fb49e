"""Whatever a solver raises, as one sentence that says what to do."""

from collections.abc import Iterator
from contextlib import contextmanager

from hvrp_exact.solvers.choice import Solver, SolverFailure
from instances import InputError

_SIZE_LIMIT_SIGNS = ("size-limited", "size limits", "community edition")
_GUROBI_SIZE_LIMIT = 10010  # an error number that may come without any text


@contextmanager
def failures_explained(solver: Solver) -> Iterator[None]:
    """Turn any exception into a `SolverFailure`."""
    try:
        yield
    except InputError as error:
        raise SolverFailure(str(error)) from error
    except Exception as error:  # solvers share no type of exception
        raise SolverFailure(_explanation(solver.name, error)) from error


def _explanation(name: str, error: Exception) -> str:
    cause, number = " ".join(str(error).split()), getattr(error, "errno", None)
    if number == _GUROBI_SIZE_LIMIT or any(sign in cause.lower() for sign in _SIZE_LIMIT_SIGNS):
        return (
            f"the model is too large for the size-limited licence of solver '{name}';"
            " install a full licence, take fewer stores with --first, or use --solver highs"
        )
    cause = cause or type(error).__name__ + ("" if number is None else f" {number}")
    other = "another --solver" if name == "highs" else "--solver highs"
    return f"solver '{name}' failed: {cause}; check its options, or use {other}"
