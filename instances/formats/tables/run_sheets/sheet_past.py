"""The column `past`, by which the run sheet of a day under way holds all that its result does.

Each row has `now` and its own times unrounded, in JSON. The first row of a route adds that route's
past, and every row says how many pasts there are, so that a lost one is noticed.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from instances.errors import InputError
from instances.formats.past_record import StatedTimes, read_underway, underway_record
from instances.formats.tables.cells.id_matching import cell_name
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.vocabulary.synonyms import plain
from instances.messages import Fault
from instances.problem.past import Underway

_LOST = "this run sheet is of a day under way, and its column 'past' lacks some of what happened"
_REMEDY = "put back what was deleted, or delete the column 'now' to plan from the morning"


def past_cells(underway: Underway, rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """The cell of each row. The first row of all also has the pasts of routes without a row."""
    record = underway_record(underway)
    firsts = {row.get("route"): k for k, row in reversed(list(enumerate(rows)))}
    cells = []
    for k, row in enumerate(rows):
        cell: dict[str, Any] = {"now": underway.now, "pasts": len(underway.pasts)}
        if row.get("demand") is not None and row.get("start") is not None:
            cell["times"] = {row["id"]: (row["arrival"], row["start"])}
        if own := [past for past in record["past"] if firsts.get(past["route"], 0) == k]:
            cell["past"] = own
        cells.append(json.dumps(cell, separators=(",", ":")))
    return cells


def read_past(table: HeadedTable) -> tuple[Underway | None, StatedTimes]:
    """`Plan.underway` and `Plan.stated_times`. Neither, unless the day is under way."""
    columns = {plain(cell_name(cell)): k for k, cell in enumerate(table.header.cells)}
    if not (table.body and {"state", "now"} <= columns.keys()):
        return None, {}
    try:
        cells = [json.loads(cell) for cell in table.filled(columns["past"])]
        pasts = {past["route"]: past for cell in cells for past in cell.get("past", ())}
        ((now, count),) = {(cell["now"], cell["pasts"]) for cell in cells}
        stated = (each for cell in cells for each in cell.get("times", {}).items())
        times = {id: (arrival, start) for id, (arrival, start) in stated}
        record = {"now": now, "past": [pasts[number] for number in sorted(pasts)]}
        if len(pasts) == count:
            return read_underway(record, table.grid.name), times
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
        pass
    raise InputError(Fault(table.grid.name, _LOST, _REMEDY))
