"""What a day that was opened teaches its setup, so that tomorrow the orders alone are enough."""

import datetime as dt
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from hybrid.server.setups.setup_store import KeptSetup, SetupStore
from instances import fields, limits
from instances.checking.draft import Draft
from instances.checking.notation import Notation, clock_text
from instances.checking.units import Quantity
from instances.fields import Field
from instances.formats.tables.cells.id_matching import cell_text
from instances.formats.tables.depots.infer_depot import as_pair
from instances.formats.tables.headings.column_report import ColumnReport
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.table_defaults import SetupGrid
from instances.formats.tables.vocabulary.synonyms import column_letter, is_everyday
from instances.setup.setup_file import Setup

_WHOLE = re.compile(r"0|-?[1-9]\d{0,8}")
_NUMERAL = re.compile(r"-?\d[\d.,]{0,20}")
_NUMBER = Field("Any number")


def learn(folder: Path, id: str | None, today: Setup, report: ColumnReport) -> KeptSetup:
    """Add to a kept setup what the planner chose `today`, and what the day's files held.

    `report` is the `recording` of a `load` with `kept.updated(today)` that succeeded. A day that
    was no table teaches nothing.
    """
    store = SetupStore(folder)
    if (draft := report.draft) is None:
        return store.get(id)
    tables = {role: table for role, (table, _) in report.tables.items()}
    columns = {
        role: by_heading(chosen, tables[role]) if role in tables else chosen
        for role, chosen in today.columns.items()
    }
    dropped: dict[str, Any] = {
        role: _rows(*report.tables[role])
        for role in ("vehicles", "products")
        if _is_dropped(tables.get(role))
    }
    if "vehicles" not in tables:  # it was JSON
        fleet = draft.entries("vehicle_types")
        dropped["vehicles"] = [dict(_written(each.values, fields.VEHICLE_TYPE)) for each in fleet]
        # Headings such as `weight` are read as fields only by choice.
        names = {name for row in dropped["vehicles"] for name in row} & fields.VEHICLE_TYPE.keys()
        columns["vehicles"] = {k: k for k in sorted(names) if is_everyday(fields.VEHICLE_TYPE[k])}
    kept = store.get(id).setup
    depots = _depots(draft, {**kept.fill, **today.fill})
    # A day that uses only some of the setup's depots does not close the others.
    has_more = {row["id"] for row in depots} < {row.get("id") for row in kept.depots}
    if _is_dropped(tables.get("depots")) or ("depots" not in tables and not has_more):
        dropped["depots"] = depots or today.depots
    if "positions" in draft.tables:
        dropped["places"] = [*_positions(draft), *today.places]
    if _is_dropped(draft.shops):
        dropped["shops"] = _shops(draft.shops, tables.get("depots"))
    settings = {**today.settings, **dict(_stated_settings(draft))}
    lesson = replace(today, columns=columns, settings=settings, **dropped)
    if as_pair(today.reading.get("depot")) and not _is_a_row(today.reading["depot"], draft):
        lesson = replace(lesson, depots=depots, reading={**today.reading, "depot": None})
    # A table of positions alone is the successor of the table of shops.
    emptied: dict[str, Any] = {"shops": ()} if "positions" in draft.tables else {}
    return store.change(id, lambda setup: replace(setup, **emptied).updated(lesson))


def by_heading(chosen: Mapping[str, str], table: HeadedTable) -> dict[str, str]:
    """Choices by letter follow their heading instead, as tomorrow's columns may have moved."""
    called = {f"#{column_letter(k)}": _heading(table, k) for k in range(len(table.header.cells))}
    return {
        "+".join(called.get(part, part) for part in heading.split("+")): name
        for heading, name in chosen.items()
    }


def _is_dropped(table: HeadedTable | None) -> bool:
    return table is not None and not isinstance(table.grid, SetupGrid)


def _heading(table: HeadedTable, position: int) -> str:
    letter = column_letter(position)
    return f"Column {letter}" if (name := table.called(position)) == f"#{letter}" else name


def _is_a_row(named: str, draft: Draft) -> bool:
    """`3,4` may be two ids, and not a position."""
    return named.partition(",")[0].strip() in (depot.values.get("id") for depot in draft.depots)


def _rows(table: HeadedTable, specs: Mapping[str, Field]) -> list[dict[str, Any]]:
    """The table as the planner keeps it."""
    rows: list[dict[str, Any]] = [{} for _ in table.body]
    for k in table.filled_columns():
        heading, spec = _heading(table, k), specs.get((table.meaning(k) or "").partition(".")[0])
        is_numeric = spec is not None and spec.item.kind in ("number", "whole")
        mark = table.grid.decimal_marks.get(str(table.header.cell(k)))
        for row, cells in zip(table.body, rows, strict=True):
            cells[heading] = _cell(row.cell(k), Notation(mark) if is_numeric else None)
    return rows


def _shops(table: HeadedTable, depots: HeadedTable | None) -> list[dict[str, Any]]:
    """The table of places, less the depots that were taken from it, which are kept apart."""
    taken = (
        {row.number for row in depots.body}
        if depots and depots.grid.name == table.grid.name
        else ()
    )
    rows = zip(table.body, _rows(table, fields.STORE), strict=True)
    return [cells for row, cells in rows if row.number not in taken]


def _cell(cell: Any, numbers: Notation | None) -> Any:
    """A cell in JSON. A number is written as one, since `1,200` needs its file to be understood."""
    if isinstance(cell, Quantity):
        return f"{cell:.12g} {cell.unit}"
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        return cell_text(cell)
    if not isinstance(cell, str):
        return cell
    if _WHOLE.fullmatch(cell):
        return int(cell)
    number = numbers.read(_NUMBER, cell) if numbers and _NUMERAL.fullmatch(cell) else None
    return _typed(number, _NUMBER) if isinstance(number, float) else cell[: limits.TEXT_LENGTH]


def _depots(draft: Draft, fill: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The depots as they were read, from whichever table. One without a position is of no use.

    Their cells stay empty where the setup filled them, so that it can fill them otherwise.
    """
    filled = {k: Notation().read(spec, fill[k]) for k, spec in fields.DEPOT.items() if k in fill}
    stated = ({k: v for k, v in d.values.items() if filled.get(k) != v} for d in draft.depots)
    rows = [dict(_written(values, fields.DEPOT)) for values in stated]
    return rows if all("lat" in row or "x" in row for row in rows) else []


def _positions(draft: Draft) -> Iterator[dict[str, Any]]:
    """What a table of places gave. An address that was looked up is looked up again."""
    looked_up = {place.id for place in draft.located}
    for node in draft.nodes:
        if "lat" in node.values and node.values["id"] not in looked_up:
            address = {"address": text} if (text := draft.address_of(node)) else {}
            yield {"id": node.values["id"], **address} | {k: node.values[k] for k in ("lat", "lon")}


def _stated_settings(draft: Draft) -> Iterator[tuple[str, Any]]:
    """What a sheet of settings states for the whole day, and for its only product."""
    owners = [(draft.settings, fields.SETTINGS)]
    owners += [(product, fields.PRODUCT) for product in draft.entries("product")]
    for entry, specs in owners:
        stated = {"decay_rate" if name == "shelf_life" else name for name in entry.places}
        for name, spec in specs.items():
            if name in stated - {"name"} and name in entry.values:
                yield name, _typed(entry.values[name], spec)


def _written(values: Mapping[str, Any], specs: Mapping[str, Field]) -> Iterator[tuple[str, Any]]:
    for name, spec in specs.items():
        value = values.get(name, spec.blank)
        if spec.by_name:
            yield from ((f"{name}.{key}", each) for key, each in value.items())
        elif spec.kind == "names" and value:
            yield name, "; ".join(value)
        elif value != spec.blank or name == "id":
            yield name, _typed(value, spec)


def _typed(value: Any, spec: Field) -> Any:
    """A value as a planner would type it: a time as on a clock, and 40 for 40.0."""
    if not isinstance(value, float):
        return value
    if math.isinf(value):
        return None
    if spec.in_hours and value:
        return clock_text(value) if round(value * 3600, 6).is_integer() else f"{value} h"
    return int(value) if value.is_integer() else value
