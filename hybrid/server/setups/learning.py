"""What a day that was opened teaches its setup, so that tomorrow the orders alone are enough."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from hybrid.server.setups.setup_store import KeptSetup, SetupStore
from instances import fields
from instances.checking.draft import Draft
from instances.checking.units import Quantity
from instances.fields import Field
from instances.formats.tables.cells.id_matching import cell_name, cell_text
from instances.formats.tables.headings.column_report import ColumnReport
from instances.formats.tables.headings.headed_table import HeadedTable
from instances.formats.tables.table_defaults import SetupGrid
from instances.formats.tables.vocabulary.synonyms import column_letter, plain
from instances.setup import Setup
from instances.setup.applying import TABLES

_WHOLE = re.compile(r"0|-?[1-9]\d{0,8}")


def learn(folder: Path, id: str | None, today: Setup, report: ColumnReport) -> KeptSetup:
    """Add to a kept setup what the planner chose `today`, and what the day's files held.

    `report` is the `recording` of a `load` with `kept.updated(today)` that succeeded. A day that
    was no table teaches nothing.
    """
    store = SetupStore(folder)
    if report.draft is None:
        return store.get(id)
    tables = {role: table for role, (table, _) in report.tables.items()}
    columns = {
        role: _by_heading(chosen, tables[role]) if role in tables else chosen
        for role, chosen in today.columns.items()
    }
    dropped: dict[str, Any] = {
        role: _rows(tables[role])
        for role in TABLES
        if role in tables and not isinstance(tables[role].grid, SetupGrid)
    }
    if "depots" not in tables:
        dropped["depots"] = _depots(report.draft) or today.depots
    lesson = replace(today, columns=columns, roads=None, **dropped)
    return store.change(id, lambda setup: setup.updated(lesson))


def _headings(table: HeadedTable) -> dict[int, str]:
    """The heading of each column that has one. The second `Time` is `Time#2`."""
    headings, seen = {}, []
    for position, cell in enumerate(table.header.cells):
        if heading := cell_name(cell):
            seen.append(plain(heading) or heading)
            times = seen.count(seen[-1])
            headings[position] = f"{heading}#{times}" if times > 1 else heading
    return headings


def _by_heading(chosen: Mapping[str, str], table: HeadedTable) -> dict[str, str]:
    """Choices by letter follow their heading instead, as tomorrow's columns may have moved."""
    called = {f"#{column_letter(k)}": heading for k, heading in _headings(table).items()}
    return {
        "+".join(called.get(part, part) for part in heading.split("+")): name
        for heading, name in chosen.items()
    }


def _rows(table: HeadedTable) -> list[dict[str, Any]]:
    """The table as the planner keeps it. A column without a heading gets that of its field."""
    headings = _headings(table)
    called = {
        k: headings.get(k) or table.meaning(k) or column_letter(k) for k in table.filled_columns()
    }
    return [{heading: _cell(row.cell(k)) for k, heading in called.items()} for row in table.body]


def _cell(cell: Any) -> Any:
    if isinstance(cell, Quantity):
        return f"{cell:.12g} {cell.unit}"
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        return cell_text(cell)
    return int(cell) if isinstance(cell, str) and _WHOLE.fullmatch(cell) else cell


def _depots(draft: Draft) -> list[dict[str, Any]]:
    """The depots that were rows of the orders, or positions. One without a place is of no use."""
    rows = [dict(_written(depot.values, fields.DEPOT)) for depot in draft.depots]
    return rows if all("lat" in row or "x" in row for row in rows) else []


def _written(values: Mapping[str, Any], specs: Mapping[str, Field]) -> Iterator[tuple[str, Any]]:
    """The values as a planner would type them: times as on a clock."""
    for name, spec in specs.items():
        value = values.get(name, spec.blank)
        if value == spec.blank and name != "id":
            continue
        if spec.kind == "texts":
            yield from ((f"{name}.{key}", text) for key, text in value.items())
        elif spec.in_hours:
            yield name, cell_text(dt.timedelta(hours=value))
        else:
            yield name, value
