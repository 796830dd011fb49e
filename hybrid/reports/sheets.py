"""Run sheets, one row for each stop, which `check` and `--start` read back."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any

from hybrid.findings import Findings
from hybrid.reports import cargo, rows, wording
from hybrid.reports.rows import Row
from instances import Instance
from instances.formats.cells import guard_csv, xlsx_cell

_TIMES = {
    *("departs", "arrival", "start", "until", "ready", "due", "latest", "late"),
    *("break_start", "break_end", "back", "duty"),
}
_NUMBER_FORMATS = {"km": "0.0", **dict.fromkeys(("cost", "loss", "demand_sd", "shortage"), "0.00")}
_SHARES = re.compile(r"quality(_.*)?|(mean|lowest|min)_quality|fit_chance", re.DOTALL)


def _sheet(result: Findings) -> tuple[tuple[str, ...], list[Row]]:
    """The columns and the rows.

    `planned` tells the reader whether `departs` was edited, and what it was before rounding. Its
    unit makes it text, of which a spreadsheet keeps every digit.
    """
    columns, stops = rows.stop_columns(result.instance), list(rows.stop_rows(result))
    if "departs" not in columns:
        return columns, stops
    for row in stops:
        row["planned"] = None if row["departs"] is None else f"{float(row['departs'])!r} h"
    return (*columns, "planned"), stops


def write_csv(result: Findings, path: Path) -> None:
    columns, stops = _sheet(result)
    # The byte-order mark is what makes Excel read the file as UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        for row in stops:
            writer.writerow(_csv_value(result.instance, *item) for item in row.items())


def _csv_value(instance: Instance, name: str, value: Any) -> Any:
    if not isinstance(value, float):
        return guard_csv(value)
    if math.isinf(value):
        return ""
    return wording.clock(value) if name in _TIMES and instance.clock_times else f"{value:.10g}"


def write_xlsx(result: Findings, path: Path) -> None:
    from openpyxl import Workbook

    book, instance = Workbook(), result.instance
    book.remove(book.active)
    columns, stops = _sheet(result)
    sheet = _add_table(book, "stops", instance, columns, stops)
    _separate_routes(sheet, stops)
    _add_table(book, "routes", instance, rows.route_columns(instance), rows.route_rows(result))
    if instance.format > 1:
        sheet.page_setup.orientation = "landscape"
        sheet.freeze_panes = sheet.cell(2, columns.index("id") + 2).coordinate
        sheet.column_dimensions[sheet.cell(1, len(columns)).column_letter].hidden = True  # planned
        _add_table(book, "trips", instance, rows.trip_columns(instance), rows.trip_rows(result))
    if products := cargo.by_product(instance, result.routes):
        _add_table(book, "quality", instance, list(products[0]), products)
    _add_table(book, "summary", instance, ("item", "value"), _summary_rows(result))
    book.save(path)


def _summary_rows(result: Findings) -> Iterator[Row]:
    items = [
        ("instance", result.instance.name),
        ("status", result.status),
        ("cost", result.cost),
        *(wording.cost_terms(result.instance, result.pricing).items() if result.pricing else ()),
        ("lower bound", result.lower_bound),
        ("gap", result.gap),
        *(("reason", reason) for reason in result.reasons),
        *(("not served", line) for line in wording.left_out(result.unserved)),
    ]
    return ({"item": item, "value": value} for item, value in items)


def _add_table(
    book: Any, title: str, instance: Instance, columns: Sequence[str], body: Iterable[Row]
) -> Any:
    from openpyxl.styles import Alignment, Font

    sheet = book.create_sheet(title)
    sheet.append([xlsx_cell(sheet, name) for name in columns])
    for row in body:
        sheet.append([_xlsx_value(sheet, instance, name, row[name]) for name in columns])
    for heading, *cells in sheet.columns:
        texts = [cell.value for cell in cells if isinstance(cell.value, str)]
        heading.font = Font(bold=True)
        heading.alignment = Alignment(horizontal="left" if texts else "right")
        longest = max(map(len, [heading.value, *texts]))
        sheet.column_dimensions[heading.column_letter].width = min(max(longest + 2, 9), 60)
    sheet.freeze_panes = "A2"
    return sheet


def _xlsx_value(sheet: Any, instance: Instance, name: str, value: Any) -> Any:
    if value is None or value == math.inf:
        return None
    if name in _TIMES and instance.clock_times:
        cell = xlsx_cell(sheet, timedelta(minutes=round(60 * value)))
        cell.number_format = "[hh]:mm"
    else:
        cell = xlsx_cell(sheet, value)
        plain = "@" if isinstance(value, str) else "0.00" if name in _TIMES else "General"
        cell.number_format = "0.0%" if _SHARES.fullmatch(name) else _NUMBER_FORMATS.get(name, plain)
    return cell


def _separate_routes(sheet: Any, stops: list[Row]) -> None:
    """Rule off each route, and print it on a page of its own under the column names."""
    from openpyxl.styles import Border, Side
    from openpyxl.worksheet.pagebreak import Break

    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    for number, (row, following) in enumerate(pairwise(stops), start=2):
        if row["route"] != following["route"]:
            sheet.row_breaks.append(Break(id=number))
            for column in range(1, len(row) + 1):
                sheet.cell(number, column).border = Border(bottom=Side("thin"))
