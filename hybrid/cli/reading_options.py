"""The options that say how to read an instance."""

import re
import sys
import time
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from hybrid.cli.options import panel_option, parse_pairs

if TYPE_CHECKING:
    from instances import Instance

_SECONDS_A_LINE = 2.0


def _reading(text: str, *names: str, metavar: str | None = None) -> Any:
    return panel_option("Reading the instance", text, *names, metavar=metavar)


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
    setup: Annotated[
        Path | None,
        _reading(
            "A saved setup: columns, depot, fleet, products, settings and places. The day's files"
            " and other options win over it.",
            metavar="FILE",
        ),
    ] = None
    fill: Annotated[
        list[str] | None,
        _reading("As --set, but only where no value is given. Repeatable.", metavar="KEY=VALUE"),
    ] = None
    where: Annotated[
        list[str] | None,
        _reading(
            "Take only the rows with this value: Day=Mon. Repeatable.", metavar="HEADER=VALUE"
        ),
    ] = None
    vehicles: Annotated[Path | None, _reading("A table of vehicle types.", metavar="FILE")] = None
    products: Annotated[Path | None, _reading("A table of products.", metavar="FILE")] = None
    places: Annotated[
        Path | None, _reading("A table of places by id, to join to the orders.", metavar="FILE")
    ] = None
    distances: Annotated[Path | None, _reading("A table of distances.", metavar="FILE")] = None
    durations: Annotated[Path | None, _reading("A table of driving times.", metavar="FILE")] = None
    roads: Annotated[
        str | None,
        _reading(
            "Drive along roads: an OpenStreetMap extract, or the URL of an OSRM server.",
            metavar="FILE|URL",
        ),
    ] = None
    geocoder: Annotated[
        str | None,
        _reading("Send addresses to this Nominatim or Photon server.", metavar="URL"),
    ] = None
    depot: Annotated[
        str | None,
        _reading(
            "The id of the depot's row, or of several (a,b); a table of depots; a position;"
            " or an address.",
            metavar="ID|FILE|LAT,LON",
        ),
    ] = None
    sheet: Annotated[
        str | None, _reading("The workbook's sheet that holds the stores.", metavar="NAME")
    ] = None
    columns: Annotated[
        list[str] | None, _reading("Which column holds which field.", metavar="FIELD=HEADER,...")
    ] = None
    time_unit: Annotated[
        Literal["h", "min", "s", "24h", "12h"] | None,
        _reading(
            "The unit of times in tables: h (default), min or s."
            " With 24h or 12h, 6.30 is on that clock.",
            metavar="UNIT",
        ),
    ] = None
    distance_unit: Annotated[
        Literal["km", "m", "mi"] | None,
        _reading("The unit of distances in tables: km (default), m or mi.", metavar="UNIT"),
    ] = None
    encoding: Annotated[
        str | None,
        _reading("The encoding of text files, such as cp1251; guessed by default.", metavar="NAME"),
    ] = None
    round: Annotated[
        Literal["none", "nearest", "trunc1", "round3"] | None,
        _reading(
            "Round distances: none, nearest, trunc1 or round3; the file's by default.",
            metavar="RULE",
        ),
    ] = None
    split: Annotated[
        bool, _reading("An order that fits no vehicle becomes several stops.", "--split")
    ] = False
    first: Annotated[int | None, _reading("Keep only the first N stores.", metavar="N")] = None

    def keywords(self) -> dict[str, Any]:
        """The options that were given, as `instances.load` takes them."""
        values = asdict(self)
        values["set"] = parse_pairs("--set", self.set or ()) or None
        values["fill"] = parse_pairs("--fill", self.fill or ()) or None
        values["where"] = self.where or None
        values["split"] = self.split or None
        values["columns"] = _headings(self.columns or ()) or None
        return {name: value for name, value in values.items() if value is not None}

    def load(self, source: str) -> "Instance":
        from instances import load

        return load(source, **self.keywords(), progress=RoadSteps())

    def files(self, source: str) -> list[Path]:
        """The files that are read, which no output may replace."""
        named = (
            source,
            self.vehicles,
            self.distances,
            self.durations,
            self.places,
            self.products,
            self.depot,
            self.roads,
        )
        return [Path(name) for name in (*named, self.setup) if name]


def _headings(given: Iterable[str]) -> dict[str, str | list[str]]:
    """The headings by field. One may hold a comma, and `ignore` and `info` take several."""
    once: list[str] = []
    several: dict[str, list[str]] = {}
    for pair in (pair for text in given for pair in re.split(",(?=[^,]*=)", text)):
        key, _, heading = (part.strip() for part in pair.partition("="))
        if heading and key.lower().rpartition(":")[2] in ("ignore", "info"):
            several.setdefault(key, []).append(heading)
        else:
            once.append(pair)
    return {**parse_pairs("--columns", once), **several}


class RoadSteps:
    """Shows on standard error each step of measuring roads, and how far a long one has come."""

    def __init__(self) -> None:
        self._step, self._shown = "", 0.0

    def __call__(self, step: str, share: float | None) -> None:
        now = time.monotonic()
        if step != self._step or (share and now - self._shown > _SECONDS_A_LINE):
            self._step, self._shown = step, now
            print(f"{step}: {share:.0%}" if share else step, file=sys.stderr, flush=True)
