"""Options that several commands share: singly as annotated types, or as a whole group."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer


def panel_option(panel: str, text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel)


def _solving(text: str, *names: str, metavar: str | None = None) -> Any:
    return panel_option("Solving", text, *names, metavar=metavar)


def _modelling(text: str, *names: str, metavar: str | None = None) -> Any:
    return panel_option("The model and its solver", text, *names, metavar=metavar)


Source = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A JSON, CSV, Excel or benchmark file, or a case of the paper: original, A, B, C.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE",
        help="Write a report: .html, .xlsx, .csv, .json, .png, .svg, .geojson or .sol. Repeatable.",
    ),
]
Against = Annotated[
    Path | None,
    typer.Option(metavar="PLAN", help="Today's tours, or another plan, to show what is saved."),
]

Method = Annotated[
    Literal["hybrid", "exact", "ga"],
    _solving("hybrid, exact (no GA) or ga (no bound).", metavar="NAME"),
]
Ga = Annotated[Literal["memetic", "paper"], _solving("The GA: memetic or paper.", metavar="NAME")]
TimeLimit = Annotated[
    float, _solving("Seconds for a whole solve; a proof ends it sooner.", metavar="S")
]
Gap = Annotated[
    float, _solving("Stop once the certified gap is this small: 0.01 is 1%.", metavar="SHARE")
]
Seed = Annotated[int, _solving("The seed of the search.", metavar="N")]
Iterations = Annotated[
    int | None,
    _solving("Stop the search after N iterations, which makes it repeatable.", metavar="N"),
]
Threads = Annotated[int | None, _solving("Threads to use; every core by default.", metavar="N")]
Start = Annotated[
    Path | None, _solving("Start from this plan, and never return a worse one.", metavar="PLAN")
]
Lock = Annotated[
    str | None, _solving("With --start: keep these routes as they are.", metavar="N,N,...")
]
MoveCost = Annotated[
    float,
    _solving(
        "Count C against each store that leaves its route in --start, or else its usual driver"
        " in --setup.",
        metavar="C",
    ),
]
Now = Annotated[
    str | None, _solving("With --start: plan the rest of the day from this time.", metavar="TIME")
]
OutOfService = Annotated[
    str | None, _solving("With --now: these routes' vehicles have broken down.", metavar="N,N,...")
]
Progress = Annotated[
    Path | None,
    _solving("With --now: a table of id, done and perhaps outcome.", metavar="FILE"),
]
AllowUnserved = Annotated[
    bool, _solving("Plan the stores that can be served, and list the rest.", "--allow-unserved")
]

Model = Annotated[
    Literal["auto", "arcs", "routes"],
    _modelling("The final MIP: arcs (big-M), routes (set partitioning) or auto.", metavar="NAME"),
]
Screen = Annotated[bool, _modelling("Drop the routes and arcs that no better plan can use.")]
Strengthen = Annotated[bool, _modelling("Add valid inequalities to the big-M model.")]
Nonlinear = Annotated[
    bool, _modelling("Keep the true q^beta term, for solvers that take it.", "--nonlinear")
]
Solver = Annotated[str, _modelling("Any MIP solver that Pyomo knows.", metavar="NAME")]
SolverOption = Annotated[
    list[str] | None, _modelling("An option in the solver's own words. Repeatable.", metavar="K=V")
]


@dataclass(frozen=True)
class Solving:
    """How to solve: the keyword arguments of `hybrid.solve`."""

    method: Method = "hybrid"
    ga: Ga = "memetic"
    time_limit: TimeLimit = 60
    gap: Gap = 0
    seed: Seed = 0
    iterations: Iterations = None
    threads: Threads = None
    start: Start = None
    lock: Lock = None
    move_cost: MoveCost = 0
    allow_unserved: AllowUnserved = False
    model: Model = "auto"
    screen: Screen = True
    strengthen: Strengthen = True
    nonlinear: Nonlinear = False
    solver: Solver = "highs"
    solver_option: SolverOption = None

    def keywords(self) -> dict[str, Any]:
        values = asdict(self)
        values["solver_options"] = parse_solver_options(values.pop("solver_option"))
        values["lock"] = _parse_routes("--lock", self.lock or "")
        return values


@dataclass(frozen=True)
class DayUnderWay:
    """The keyword arguments of `hybrid.solve` for a day that has begun."""

    now: Now = None
    out_of_service: OutOfService = None
    progress: Progress = None

    def keywords(self) -> dict[str, Any]:
        broken = _parse_routes("--out-of-service", self.out_of_service or "")
        return asdict(self) | {"out_of_service": broken}


def _parse_routes(option: str, text: str) -> tuple[int, ...]:
    from instances import InputError

    try:
        return tuple(map(int, text.replace(",", " ").split()))
    except ValueError:
        raise InputError(f"{option} is '{text}'; give the numbers of routes, such as 1,3") from None


def parse_pairs(option: str, pairs: Iterable[str]) -> dict[str, str]:
    """Split each `KEY=VALUE` given to an option."""
    from instances import InputError

    values: dict[str, str] = {}
    for pair in pairs:
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not (key and equals):
            raise InputError(f"{option}: '{pair}' is not of the form KEY=VALUE")
        if values.setdefault(key, value) != value:
            raise InputError(f"{option}: '{key}' is given twice; keep one value")
    return values


def parse_solver_options(pairs: Iterable[str] | None) -> dict[str, Any]:
    """The solver's options, with numbers and truth values converted, as solvers insist on types."""
    return {key: _typed(text) for key, text in parse_pairs("--solver-option", pairs or ()).items()}


def _typed(text: str) -> bool | int | float | str:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return {"true": True, "false": False}.get(text.lower(), text)
