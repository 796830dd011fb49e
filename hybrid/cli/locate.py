"""`locate`: the positions of a table's addresses, as a table of places."""

import csv
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

from hybrid.cli.app import command
from hybrid.cli.reading_options import Reading, RoadSteps

if TYPE_CHECKING:
    from instances.fields.located import Located

Orders = Annotated[str, typer.Argument(metavar="ORDERS", help="A table with addresses.")]
Out = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="The .csv file for --places. Without it, rows are printed."),
]


@command(
    "Instances",
    "hvrp locate orders.csv --roads town.osm.pbf --out places.csv",
    "hvrp locate orders.xlsx --geocoder http://localhost:8080 --columns street=Anfahrt",
)
def locate(source: Orders, reading: Reading, out: Out = None) -> None:
    """Look up addresses in a map or with a geocoder. No fleet, depot or demand is needed."""
    from instances import InputError
    from instances.formats.files import check_writable, write_whole
    from instances.place_list import list_places

    if out is not None:
        if out.suffix.lower() != ".csv":
            raise InputError(f"{out}: places are written as CSV; end the name with .csv")
        check_writable(out, reading.files(source))
    places, warnings = list_places(source, RoadSteps(), **reading.keywords())
    if out is None:
        _write(places, sys.stdout)
    else:
        with write_whole(out) as path, path.open("w", encoding="utf-8", newline="") as file:
            _write(places, file)
    for warning in warnings:
        typer.echo(f"warning: {warning}", err=True)
    counts = Counter(place.match for place in places)
    tally = ", ".join(f"{count:,} {match}" for match, count in counts.most_common())
    typer.echo(f"Wrote {len(places):,} places to {out}: {tally}" if out else tally, err=not out)


def _write(places: "list[Located]", file: TextIO) -> None:
    from instances.formats.cell_escaping import guard_csv

    columns = ("id", "lat", "lon", "match", "found")
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([guard_csv(getattr(place, name)) for name in columns] for place in places)
