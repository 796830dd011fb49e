"""What each solver calls the settings that we make. A new solver needs one more entry."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from hvrp_exact.solvers.choice import RELATIVE_GAP, Solver

_LARGEST_SEED = 2_000_000_000


@dataclass(frozen=True)
class Dialect:
    """One solver's names for its options; None where it has no such option, or we leave it."""

    interface: str  # its name in Pyomo's solver factory
    install: str = "install it and put it on the PATH"
    time_limit: str | None = None
    gap: str | None = None
    threads: str | None = None
    seed: str | None = None
    warm_start: bool = False
    nonlinear: bool = False
    whole_seconds: bool = False
    always: Mapping[str, Any] = field(default_factory=dict)
    no_presolve: Mapping[str, Any] = field(default_factory=dict)


DIALECTS = {
    # HiGHS stays on one thread, as the other cores search and bound meanwhile.
    "highs": Dialect(
        interface="highs",
        install="pip install highspy",
        time_limit="time_limit",
        gap="mip_rel_gap",
        seed="random_seed",
        warm_start=True,
        always={"threads": 1, "mip_abs_gap": 0.0},
        no_presolve={"presolve": "off"},
    ),
    "scip": Dialect(
        interface="scip_direct",
        install="pip install pyscipopt",
        time_limit="limits/time",
        gap="limits/gap",
        threads="lp/threads",
        seed="randomization/randomseedshift",
        warm_start=True,
        nonlinear=True,
        always={"misc/catchctrlc": False},
        no_presolve={"presolving/maxrounds": 0},
    ),
    "cbc": Dialect(
        interface="cbc",
        install="install the program cbc (on Debian, apt install coinor-cbc)",
        time_limit="seconds",
        gap="ratioGap",
        threads="threads",
        seed="randomCbcSeed",
        warm_start=True,
        always={"timeMode": "elapsed"},
        no_presolve={"presolve": "off", "preprocess": "off"},
    ),
    # GLPK reports no bound when it stops at a gap, so it keeps its own gap of zero.
    "glpk": Dialect(
        interface="glpk",
        install="install the program glpsol (on Debian, apt install glpk-utils)",
        time_limit="tmlim",
        seed="seed",
        whole_seconds=True,
        no_presolve={"nointopt": "", "nopresol": ""},
    ),
    "gurobi": Dialect(
        interface="gurobi_direct",
        install="pip install gurobipy",
        time_limit="TimeLimit",
        gap="MIPGap",
        threads="Threads",
        seed="Seed",
        warm_start=True,
        no_presolve={"Presolve": 0},
    ),
    "cplex": Dialect(
        interface="cplex_direct",
        install="pip install cplex",
        time_limit="timelimit",
        gap="mip_tolerances_mipgap",
        threads="threads",
        seed="randomseed",
        warm_start=True,
        no_presolve={"preprocessing_presolve": 0},
    ),
}


def dialect_of(solver: Solver) -> Dialect:
    """The solver's entry. One that has none gets Pyomo's own time limit and the user's options."""
    return DIALECTS.get(solver.name, Dialect(interface=solver.name, nonlinear=True))


def options_for(solver: Solver, seconds: float, *, presolve: bool = True) -> dict[str, Any]:
    """Our settings in the solver's names, then the user's."""
    dialect = dialect_of(solver)
    ours: dict[str | None, Any] = {
        dialect.gap: RELATIVE_GAP,
        dialect.threads: solver.threads if solver.threads > 1 else None,
        # To CBC a seed of 0 means the time of day.
        dialect.seed: solver.seed % _LARGEST_SEED + 1,
    }
    if seconds < _LARGEST_SEED:
        ours[dialect.time_limit] = math.ceil(seconds) if dialect.whole_seconds else seconds
    named = {name: value for name, value in ours.items() if name and value is not None}
    return {
        **named,
        **dialect.always,
        **solver.options,
        **({} if presolve else dialect.no_presolve),
    }
