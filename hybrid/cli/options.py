"""Options that several commands share: singly as annotated types, or as a whole group."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

if TYPE_CHECKING:
    from instances import Instance


def _option(panel: str, text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel)


def _reading(text: str, *names: str, metavar: str | None = None) -> Any:
    return _option("Reading the instance", text, *names, metavar=metavar)


def _solving(text: str, *names: str, metavar: str | None = None) -> Any:
    return _option("Solving", text, *names, metavar=metavar)


def _modelling(text: str, *names: str, metavar: str | None = None) -> Any:
    return _option("The model and its solver", text, *names, metavar=metavar)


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
class Reading:
    """How to read an instance: the keyword arguments of `instances.load`."""

    set: Annotated[
        list[str] | None,
        _reading(
            "Override a setting, or a field of every store or type, or of one: van.count=3."
            " Repeatable.",
            metavar="KEY=VALUE",
        ),
    ] = None
    vehicles: Annotated[Path | None, _reading("A table of vehicle types.", metavar="FILE")] = None
    distances: Annotated[Path | None, _reading("A table of distances.", metavar="FILE")] = None
    depot: Annotated[
        str | None, _reading("The id of the depot's row, or of several: a,b.", metavar="ID")
    ] = None
    columns: Annotated[
        list[str] | None, _reading("Which column holds which field.", metavar="FIELD=HEADER,...")
    ] = None
    time_unit: Annotated[
        Literal["h", "min", "s"] | None,
        _reading("The unit of times in tables: h (default), min or s.", metavar="UNIT"),
    ] = None
    round: Annotated[
        Literal["none", "nearest", "trunc1", "round3"] | None,
        _reading(
            "Round distances: none, nearest, trunc1 or round3; the file's by default.",
            metavar="RULE",
        ),
    ] = None
    first: Annotated[int | None, _reading("Keep only the first N stores.", metavar="N")] = None

    def keywords(self) -> dict[str, Any]:
        """The options that were given, as `instances.load` takes them."""
        columns = (pair for listed in self.columns or () for pair in listed.split(","))
        values = asdict(self)
        values["set"] = parse_pairs("--set", self.set or ()) or None
        values["columns"] = parse_pairs("--columns", columns) or None
        return {name: value for name, value in values.items() if value is not None}

    def load(self, source: str) -> "Instance":
        from instances import load

        return load(source, **self.keywords())

    def files(self, source: str) -> list[Path]:
        """The files that are read, which no output may replace."""
        return [Path(name) for name in (source, self.vehicles, self.distances) if name]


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
        return values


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
    """Solvers are strict about types, so numbers and truth values must not stay text."""
    return {key: _typed(text) for key, text in parse_pairs("--solver-option", pairs or ()).items()}


def _typed(text: str) -> bool | int | float | str:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return {"true": True, "false": False}.get(text.lower(), text)
