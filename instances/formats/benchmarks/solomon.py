"""Solomon's time-window files, and Gehring and Homberger's larger ones in the same layout."""

from itertools import islice

from instances import limits
from instances.checking.draft import Draft
from instances.errors import InputError
from instances.formats.benchmarks.lines import Lines, depot_and_stores, vehicle_type
from instances.formats.source import Source

_COLUMNS = ("id", "x", "y", "demand", "ready", "latest", "service")


def read_solomon(source: Source) -> Draft:
    """The "due date" is a hard limit, so it becomes `latest`."""
    lines, draft = Lines(source), Draft.empty(source.name)
    while (line := lines.take("VEHICLE")).text.upper() != "VEHICLE":
        draft.settings.values.setdefault("name", line.text)
    lines.take("the heading of the fleet")
    fleet = lines.take("the fleet")
    draft.parts["vehicle_types"] = [vehicle_type(fleet.where, 1, fleet.words("count", "capacity"))]
    while (line := lines.take("the depot")).text.upper().startswith("CUST"):
        continue
    rows = [line, *islice(lines, limits.STORES + 1)]
    limits.at_most(limits.STORES, len(rows) - 1, "stores or more", source.name)
    nodes = [(row.where, row.words(*_COLUMNS)) for row in rows]
    if nodes[0][1]["demand"].strip("0."):
        raise InputError(f"{line.where}: the first row has a demand; the depot must come first")
    draft.parts |= depot_and_stores(nodes)
    draft.notes.append("read as a Solomon file")
    draft.rounding = "trunc1"
    return draft
