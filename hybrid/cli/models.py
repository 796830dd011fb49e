"""`export` and `solvers`: the model as a file, and what can solve it."""

from pathlib import Path
from typing import Annotated

import typer

from hybrid.cli.app import command
from hybrid.cli.options import AsJson, Source, Strengthen
from hybrid.cli.reading_options import Reading

_PANEL = "The model"


@command(_PANEL, "hvrp export original model.lp", "hvrp export original small.mps --first 7")
def export(
    source: Source,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An .lp or .mps file to write.")],
    reading: Reading,
    strengthen: Strengthen = True,
) -> None:
    """Write the paper's big-M model for any MIP solver to read."""
    from hvrp_exact.arcs import export_model
    from instances.formats.files import check_writable

    check_writable(file, reading.files(source))
    export_model(reading.load(source), file, strengthen=strengthen)
    typer.echo(f"Wrote {file}", err=True)


@command(_PANEL, "hvrp solvers")
def solvers(as_json: AsJson = False) -> None:
    """List the MIP solvers that are installed, and how to get the others."""
    from hvrp_exact.solvers import DIALECTS, installed_version
    from hybrid.reports.exports.json_record import to_json
    from hybrid.studies.report import Column, Table, print_table

    versions = {name: installed_version(name) for name in DIALECTS}
    if as_json:
        typer.echo(to_json({"solvers": versions}))
        return
    headers = ("solver", "version", "warm start", "non-linear", "to install")
    rows = [
        (
            name,
            versions[name] or "not installed",
            dialect.warm_start,
            dialect.nonlinear,
            "" if versions[name] else dialect.install,
        )
        for name, dialect in DIALECTS.items()
    ]
    note = "Choose one with --solver. Any other MIP solver in Pyomo's SolverFactory works too."
    print_table(Table("Solvers", list(map(Column, headers)), rows, [note]))
