"""The position of each place in a table, which need not make a whole instance."""

from dataclasses import replace
from typing import Any

from instances.addresses.locating import locate_places
from instances.checking.draft import Draft, Entry
from instances.errors import InputError, listed, refuse
from instances.fields import is_number
from instances.fields.located import Located
from instances.formats.tables.headings.column_report import recording
from instances.loading import load
from instances.messages import Cell, Fault, Option, as_fault, options_in, say
from instances.roads import Progress, is_url
from instances.setup.applying import DayDefaults

_OF_ROWS = ("where", "places")
"""The options whose faults change which places there are."""


def list_places(
    source: str, progress: Progress, geocoder: str | None = None, **keywords: Any
) -> tuple[list[Located], list[str]]:
    """Each depot and store, and the warnings about them. The keywords are those of `load`.

    A position that the table gives counts as a `house`.
    """
    roads = keywords.pop("roads", None)
    if setup := keywords.get("setup"):
        usual = DayDefaults.of(setup, None)
        roads = roads or usual.roads(Draft.empty(source))
        keywords["setup"] = replace(usual.setup, roads=None)
    if geocoder is None and (roads is None or is_url(roads)):
        remedy = say(
            "give an extract with {}, or {}", Option("--roads FILE"), Option("--geocoder URL")
        )
        raise InputError(Fault("", "there is nothing to look addresses up in", remedy))
    read = _draft_of(source, keywords)
    parts: dict[str, list[Entry] | None] = {"depots": read.depots, "stores": read.entries("stores")}
    draft = Draft(read.source, read.settings, parts, address_columns=read.address_columns)
    locate_places(draft, roads, geocoder, progress)
    if draft.addressed and not draft.located:
        raise InputError(*draft.faults)
    found = dict(zip(map(id, draft.addressed), draft.located, strict=True))
    places = [found.get(id(node)) or _as_given(node) for node in draft.nodes]
    if bare := [place.id for place in places if place.match == "none" and not place.address]:
        if not found:
            remedy = say("name its column with {}", Option("--columns address=HEADER", "address"))
            raise InputError(Fault(draft.source, f"no address for {listed(bare)}", remedy))
        draft.warnings.append(f"{draft.source}: no address for {listed(bare)}")
    return places, draft.warnings + draft.faults


def _draft_of(source: str, keywords: dict[str, Any]) -> Draft:
    """What `load` reads, whatever it then finds lacking for a plan."""
    faults: tuple[Fault, ...] = ()
    with recording() as report:
        try:
            load(source, **keywords)
        except InputError as error:
            faults = error.faults
    if report.draft is None or not report.draft.nodes:
        refuse(fault for fault in faults if not _names(fault, "vehicles"))
        raise InputError(
            Fault(source, "this is no table of orders", "give a CSV file or a workbook")
        )
    refuse(f for f in map(as_fault, report.draft.faults) if _spoils_rows(f, report.draft))
    return report.draft


def _spoils_rows(fault: Fault, draft: Draft) -> bool:
    """Whether it is about which rows there are, or about a row whose cells have shifted."""
    rows = (Cell.of(*node.origin[:2]) for node in draft.nodes if node.origin)
    is_of_cells = fault.cell is not None and fault.record_id is None
    return _names(fault, *_OF_ROWS) or (is_of_cells and any(fault.cell == row for row in rows))


def _names(fault: Fault, *options: str) -> bool:
    return any(option.name in options for option in options_in(fault))


def _as_given(node: Entry) -> Located:
    name, lat, lon = (node.values.get(key) for key in ("id", "lat", "lon"))
    if is_number(lat) and is_number(lon):
        return Located(str(name or ""), "", "house", lat, lon, "as given")
    return Located(str(name or ""), "", "none")
