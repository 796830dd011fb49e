"""What each solver calls the settings that we make. A new solver needs one more entry."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Dialect:
    """One solver's names for its options; None where it has no such option, or we leave it."""

    interface: str  # its name in Pyomo's solver factory
    backend: str = "factory"  # the module of this package that calls it
    install: str = "install it as Pyomo's documentation describes"
    time_limit: str | None = None
    gap: str | None = None
    threads: str | None = None
    seed: str | None = None
    warm_start: bool = True
    nonlinear: bool = False
    whole_seconds: bool = False
    reports_bound: bool = True  # in full, when it stops at a gap; if not, it is asked for no gap
    always: Mapping[str, Any] = field(default_factory=dict)
    no_presolve: Mapping[str, Any] = field(default_factory=dict)


DIALECTS = {
    # HiGHS stays on one thread, as the other cores search and bound meanwhile.
    "highs": Dialect(
        interface="highs",
        backend="highs",
        install="pip install highspy",
        time_limit="time_limit",
        gap="mip_rel_gap",
        seed="random_seed",
        always={"threads": 1, "mip_abs_gap": 0.0},
        no_presolve={"presolve": "off"},
    ),
    "scip": Dialect(
        interface="scip_direct",
        backend="scip",
        install="pip install pyscipopt",
        time_limit="limits/time",
        gap="limits/gap",
        threads="lp/threads",
        seed="randomization/randomseedshift",
        nonlinear=True,
        always={"misc/catchctrlc": False},
        no_presolve={"presolving/maxrounds": 0},
    ),
    "cbc": Dialect(
        interface="cbc",
        install="install the program cbc (on Debian: apt install coinor-cbc)",
        time_limit="seconds",
        gap="ratioGap",
        threads="threads",
        seed="randomCbcSeed",
        reports_bound=False,
        always={"timeMode": "elapsed"},
        no_presolve={"presolve": "off", "preprocess": "off"},
    ),
    "glpk": Dialect(
        interface="glpk",
        install="install the program glpsol (on Debian: apt install glpk-utils)",
        time_limit="tmlim",
        gap="mipgap",
        seed="seed",
        warm_start=False,
        whole_seconds=True,
        reports_bound=False,
        no_presolve={"nointopt": "", "nopresol": ""},
    ),
    "gurobi": Dialect(
        interface="gurobi_direct",
        install="pip install gurobipy",
        time_limit="TimeLimit",
        gap="MIPGap",
        threads="Threads",
        seed="Seed",
        no_presolve={"Presolve": 0},
    ),
    "cplex": Dialect(
        interface="cplex_direct",
        install="pip install cplex",
        time_limit="timelimit",
        gap="mip_tolerances_mipgap",
        threads="threads",
        seed="randomseed",
        no_presolve={"preprocessing_presolve": 0},
    ),
}
