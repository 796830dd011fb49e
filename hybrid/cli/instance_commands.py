"""The commands that write an instance: `convert`, `generate` and `template`."""

import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hybrid.cli.app import command
from hybrid.cli.options import Source
from hybrid.cli.outputs import echo_warnings
from hybrid.cli.reading_options import Reading, RoadSteps

if TYPE_CHECKING:
    from instances import Instance

_FORMATS = "A .json, .xlsx or .csv file. Other tables are written beside a .csv file."
Target = Annotated[Path, typer.Argument(metavar="FILE", help=_FORMATS)]


@command(
    "Instances",
    "hvrp convert original paper.xlsx",
    "hvrp convert stores.csv monday.json --vehicles fleet.csv",
    "hvrp convert C101.txt small.json --first 25",
)
def convert(source: Source, target: Target, reading: Reading) -> None:
    """Write an instance in another format."""
    instance = reading.load(source)
    for note in instance.notes:
        typer.echo(f"note: {note}", err=True)
    echo_warnings(instance.warnings)
    _write(instance, target, inputs=reading.files(source))


@command(
    "Instances",
    "hvrp generate big.json --stores 1000 --seed 7",
    "hvrp generate morning.xlsx --stores 40 --style W",
    "hvrp generate day.json --stores 72 --style wholesaler --roads town.osm.pbf",
)
def generate(
    target: Annotated[
        Path | None, typer.Argument(metavar="FILE", help=f"{_FORMATS} Without it, JSON is printed.")
    ] = None,
    stores: Annotated[int, typer.Option(metavar="N", help="How many stores.")] = 50,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed, the same instance.")] = 0,
    style: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="P: the paper's fleet and product. W: morning windows and limited trucks. "
            "T: a town's shops, with wide windows. "
            "D: a whole day, with two depots, breaks, reloads and optional orders. "
            "F: traffic, products, pickups and uncertain demand. X: D and F together. "
            "wholesaler, pharmacy, bakery: a day of that trade in one town.",
        ),
    ] = "P",
    roads: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Place a trade's shops on the streets of this OpenStreetMap extract.",
        ),
    ] = None,
) -> None:
    """Write a random perishable instance that has a plan."""
    import instances
    from instances.formats.json_instance import json_lines

    instance = instances.generate(stores, seed=seed, style=style, roads=roads, progress=RoadSteps())
    if target is None:
        sys.stdout.writelines(json_lines(instance))
    else:
        _write(instance, target)


@command("Instances", "hvrp template orders.xlsx", "hvrp template day.csv --rules")
def template(
    target: Target = Path("orders.xlsx"),
    rules: Annotated[
        bool,
        typer.Option(
            "--rules",
            help="A second example, with the optional rules: shifts, breaks, reloads, a further"
            " capacity, pickups and orders that may be left out.",
        ),
    ] = False,
) -> None:
    """Write a filled-in example, to replace with your own stores and vehicles."""
    from instances import InputError
    from instances.cases.template import save_template
    from instances.formats.files import companions

    # A file of that name is most likely an earlier template that someone has filled in.
    for path in (target, *companions(target).values()):
        if path.is_file():
            raise InputError(f"{path}: already exists; remove it, or use another name")
    typer.echo(f"Wrote an example to {', '.join(map(str, save_template(target, rules)))}")
    typer.echo(f"Fill it in, then: hvrp run {shlex.quote(str(target))}")
    if not rules:
        typer.echo(
            "For shifts, breaks and the other optional rules: hvrp template day.xlsx --rules"
        )


def _write(instance: "Instance", target: Path, inputs: list[Path] | None = None) -> None:
    from instances import save

    written = save(instance, target, inputs=inputs or ())
    typer.echo(f"Wrote {len(instance.stores):,} stores to {', '.join(map(str, written))}")
